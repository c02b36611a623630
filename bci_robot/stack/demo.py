"""Sets the stack up for a person who is simulated or recorded."""

from collections.abc import Callable
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.paradigm.lookup import models_needed
from bci_robot.home.home import load_home
from bci_robot.runtime.errors import BciRobotError

HEADLESS_SPEED = 4.0
LINK_TIMEOUT_S = 3.0
"""Nothing real moves, so a busy machine need not end an errand."""


def demo_settings(asked: Settings, headless: bool, over_ros: bool, serve: bool = False) -> Settings:
    """A demo that is watched runs at life's pace; a headless one, as fast as it safely can."""
    if asked.robot.kind == "none" and not asked.simulation.ask:
        raise BciRobotError(
            "With no robot there are no errands to tour. Say what the person will answer, "
            "as in --ask answer.tea."
        )
    gazebo = asked.robot.kind == "gazebo"
    tour = {icon.task: icon.id for icon in reversed(load_home(asked.home).errands.values())}
    for task in ("skill", "bring") if headless else ("skill",):
        if len(tour) > 1:  # A headless tour is kept short, and a lab's skills are the lab's to try.
            tour.pop(task, None)
    changes = {
        "eeg.board": "simulated",
        "record": False,
        "link_timeout_s": LINK_TIMEOUT_S,
        "stimulus.timing": "recorded" if asked.simulation.person else "virtual",
        "simulation.ask": asked.simulation.ask or sorted(tour.values(), reverse=True),
        "simulation.repeat": not (asked.simulation.ask or headless),
        "robot.speed_up": 3.0,
    }
    if headless:
        changes |= {
            "page.serve": serve,
            "page.open_browser": False,
            "page.speak": False,
            "simulation.speed": HEADLESS_SPEED,
            "simulation.unpaced": not (over_ros or gazebo or serve),
        }
    return changed(asked, changes)


def with_models(
    settings: Settings,
    folder: Path,
    tell: Callable[[str], None] = lambda _: None,
    any_paradigm: bool = False,
) -> Settings:
    """Calibrates the person, unless models are given, and keeps the models in `folder`.

    A method that needs no calibration starts from nothing instead.
    With `any_paradigm`, a recorded person's paradigm replaces the one in the settings.
    """
    from bci_robot.decoders.labels import paradigm_of
    from bci_robot.decoders.model import blank_model, calibrate
    from bci_robot.sim.person.calibrating import simulated_calibration
    from bci_robot.sim.person.recorded import person_recording

    if settings.models:
        return settings
    if person := settings.simulation.person:
        recordings = [person_recording(person, "train")]
        recorded = paradigm_of(recordings)
        if recorded != settings.paradigm and not any_paradigm:
            raise BciRobotError(
                f"{person} is a {recorded} recording, not {settings.paradigm}. "
                f"Use --paradigm {recorded}."
            )
        settings = changed(settings, {"paradigm": recorded})
    else:
        recordings = [simulated_calibration(each, settings) for each in models_needed(settings)]
    paths = []
    for recording in recordings:
        blank = blank_model(paradigm_of([recording]), settings.method, recording.info, [recording])
        model = blank or calibrate([recording], settings.method)
        quality = model.quality
        if blank:
            tell("Starting from nothing. The robot stays until the decoder reads the person.")
        elif not quality.usable:
            raise BciRobotError(f"This person's calibration is not usable: {quality.cause}")
        else:
            tell(
                f"Calibrated {model.paradigm} on {quality.n_trials} trials: expect "
                f"{quality.accuracy:.0%} right, {quality.seconds:.1f} s a selection."
            )
        paths.append(folder / f"{model.paradigm}.model")
        model.save(paths[-1])
    return changed(settings, {"models": [str(path) for path in paths]})
