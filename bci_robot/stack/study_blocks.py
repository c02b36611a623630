"""The settings under which each block of a study runs, live or as a rehearsal."""

import math
from collections.abc import Callable
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.config.yaml_files import YamlFile
from bci_robot.decoders.model import Model, calibrate, load_model
from bci_robot.decoders.paradigm.lookup import models_needed
from bci_robot.home.home import load_home
from bci_robot.home.schema import walk
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile
from bci_robot.setup.stored_models import fingerprint, has_failed
from bci_robot.sim.person.calibrating import simulated_calibration
from bci_robot.sim.person.recorded import person_recording
from bci_robot.stack.checks import check_settings
from bci_robot.stack.demo import demo_settings
from bci_robot.study.log_reader import Session
from bci_robot.study.logged_recordings import logged_calibration
from bci_robot.study.plan import Block
from bci_robot.study.redecoding import settings_of
from bci_robot.study.study_file import Study, settings_under


def check_study(study: Study, file: YamlFile, base: Settings) -> None:
    """Finds a mistake in the last condition before the first one has begun."""
    for condition in study.conditions:
        settings = settings_under(study, file, condition, base)
        try:
            check_settings(settings)
        except BciRobotError as error:
            raise file.error(["conditions", condition], str(error)) from None
        if (settings.eeg.board, settings.robot.kind) == ("simulated", "nav2"):
            raise BciRobotError("A simulated person must not drive a real robot. Use --robot mock.")
        icons = {icon.id: icon for icon in walk(load_home(settings.home).menu)}
        for index, request in enumerate(study.errands):
            try:
                check_settings(
                    changed(settings, {"simulation.ask": [request], "robot.kind": "mock"})
                )
            except BciRobotError as error:
                raise file.error(["errands", index], str(error)) from None
            name, _, detail = request.partition(":")
            icon = icons.get(name)
            if name != "say" and (not icon or detail == "help" or (detail and not icon.task)):
                fix = "Use an icon of the home, an errand with :no or :stop, or say:TEXT."
                raise file.error(["errands", index], f"{request} cannot be cued. {fix}")


def block_settings(settings: Settings, block: Block) -> Settings:
    """The log is a study's data and its bookmark, so it is always kept."""
    fixed = {"user": block.participant, "record": True, "storage.keep_days": 0}
    return changed(settings, fixed | {"study_block": block.model_dump_json()})


def rehearsal_settings(settings: Settings, person: str, seed: int) -> Settings:
    """Nothing real is used, and the mock keeps to the robot's pace unless the study says not."""
    stand_ins: dict[str, object] = {
        "robot.kind": "mock",
        "leds.port": "",
        "alarm.command": (),
        "alarm.webhook": "",
    }
    stand_ins |= {"eeg.lsl_markers": False, "simulation.person": person, "simulation.seed": seed}
    headless = demo_settings(changed(settings, stand_ins), headless=True, over_ros=False)
    return changed(headless, {"simulation.ask": (), "robot.speed_up": settings.robot.speed_up})


def with_conditions_method(
    settings: Settings, folder: Path, tell: Callable[[str], None]
) -> Settings:
    """Where the profile's model is of another method, fits this one to the same calibration.

    With no model yet, the page calibrates, and does so with the condition's method.
    """
    profile = Profile.of(settings.user).wearing(settings.eeg.board)
    paths = []
    for paradigm in models_needed(settings):
        stored = profile.model_path(paradigm)
        if stored.exists() and load_model(stored).method != settings.method:
            if has_failed(profile, fingerprint(stored)):
                raise BciRobotError(
                    f"{profile.name}'s calibration failed its check, so no method may be fitted to "
                    "it. Calibrate again with `bci-robot start`."
                )
            tell(f"Fitting {settings.method} to {profile.name}'s last calibration.")
            model = calibrate([logged_calibration(profile, paradigm, math.inf)], settings.method)
            if not model.quality.usable:
                raise BciRobotError(f"{settings.method} is not usable: {model.quality.cause}")
            paths.append(folder / f"{paradigm}.model")
            model.save(paths[-1])
    return changed(settings, {"models": [str(path) for path in paths]})


def refitted(session: Session, paradigm: str, method: str) -> Model:
    """`method`, fitted to the calibration on which a logged session ran."""
    settings = settings_of(session)
    if settings.simulation.person:
        recording = person_recording(settings.simulation.person, "train")
    elif settings.stimulus.timing != "page":
        recording = simulated_calibration(paradigm, settings)
    else:
        menus = (event for event in session.of("round") if event["purpose"])
        recording = logged_calibration(
            session.profile, paradigm, next(menus, session.header)["unix_s"]
        )
    return calibrate([recording], method)
