"""Recording cued trials from a board, for `trials` and `calibrate --board`."""

from __future__ import annotations

import argparse
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_robot.cli.stack_options import BOARD_FLAGS, add_setting_flags, flag_changes, settings_from
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell

if TYPE_CHECKING:
    from bci_robot.config.settings import Settings
    from bci_robot.study.trials import Experimenter

RECORDING, REPORT = "trials_raw.fif", "report.html"


def add_rig_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--on",
        dest="set:stimulus.flicker_on",
        choices=("leds", "screen"),
        help="where SSVEP flickers (default: leds)",
    )
    parser.add_argument(
        "--frequencies",
        dest="set:stimulus.frequencies_hz",
        metavar="HZ,HZ,...",
        help="3 to 6 of them; light 1 is the slowest",
    )
    parser.add_argument(
        "--accept-flicker-risk", action="store_true", help="acknowledge the LEDs' seizure warning"
    )
    parser.add_argument(
        "--headless", action="store_true", help="with --board simulated: no page, faster than life"
    )
    others = ("--leds", "--seed", "--port", "--no-browser")
    add_setting_flags(parser, ("--user", *BOARD_FLAGS, *others))


def record_calibration(args: argparse.Namespace) -> Path:
    """Run a full-length calibration session, and give its recording."""
    from bci_robot.decoders.paradigm.lookup import models_needed, paradigm_named
    from bci_robot.setup.calibration import calibration_trials, plan_of
    from bci_robot.study.trials import Experimenter

    settings = rig_settings(args, {})
    if len(needed := models_needed(settings)) != 1:
        fix = " or ".join(f"--paradigm {name}" for name in needed) or "--paradigm"
        raise BciRobotError(f"{settings.paradigm} takes {len(needed)} models, not one. Add {fix}.")
    template = paradigm_named(needed[0]).cued_trial(settings)
    trials = calibration_trials(template, plan_of(template).most, order_seed(args, settings))
    experimenter, folder = Experimenter(trials, tell), new_folder(None, settings)
    record(settings, experimenter, folder, args.accept_flicker_risk, "calibrate")
    tell(f"Recording: {folder / RECORDING}")
    require_whole(experimenter)
    return folder / RECORDING


def rig_settings(args: argparse.Namespace, fixed: dict[str, Any]) -> Settings:
    from bci_robot.config.settings_file import changed
    from bci_robot.decoders.paradigm.lookup import paradigms_of
    from bci_robot.stack.checks import check_settings

    settings = changed(settings_from(args), {**fixed, "method": "default", "robot.kind": "mock"})
    if all(paradigm.device(settings) == "screen" for paradigm in paradigms_of(settings)):
        settings = changed(settings, {"leds.port": ""})
    if not settings.eeg.board:
        raise BciRobotError("No headset is named. Add --board NAME, or --board simulated.")
    check_settings(settings)
    if args.headless or settings.leds.port == "simulated":
        if settings.eeg.board != "simulated" or settings.leds.port not in ("", "simulated"):
            raise BciRobotError(
                "A simulated run cannot use a real headset or real LEDs. "
                "Use --board simulated with --leds simulated, or leave out --headless."
            )
        hurried = {"stimulus.timing": "virtual", "simulation.unpaced": True, "page.serve": False}
        settings = changed(settings, hurried)
    for paradigm in paradigms_of(settings):
        for warning in paradigm.warnings(settings):
            tell(warning)
    return settings


def order_seed(args: argparse.Namespace, settings: Settings) -> int | None:
    repeatable = settings.eeg.board == "simulated" or "simulation.seed" in flag_changes(args)
    return settings.simulation.seed if repeatable else None


def new_folder(chosen: Path | None, settings: Settings) -> Path:
    from bci_robot.config.private_files import check_writable, make_private_folder
    from bci_robot.setup.profiles import Profile

    profile = Profile.of(settings.user).wearing(settings.eeg.board)
    folder = chosen or profile.recordings / f"{datetime.now():%Y-%m-%d_%H-%M-%S}"
    if folder.is_file() or any((folder / name).exists() for name in (RECORDING, REPORT)):
        raise BciRobotError(f"{folder} would be overwritten. Choose a new folder with -o.")
    check_writable(folder)
    return make_private_folder(folder)


def record(
    settings: Settings,
    experimenter: Experimenter,
    folder: Path,
    accepted: bool,
    command: str = "trials",
) -> None:
    """However it ends, the trials that were done are saved."""
    from bci_robot.display.leds.terminal import StopKey, acknowledge_warning
    from bci_robot.messages.stimulus import FlickerConsent
    from bci_robot.recordings.export import write_recording
    from bci_robot.runtime.loop import Loop
    from bci_robot.setup.profiles import Profile
    from bci_robot.stack.nodes import stack_clock
    from bci_robot.stack.session_log import session_logger
    from bci_robot.stack.trials import experiment_components

    components, clock = experiment_components(settings, experimenter, folder), None
    if settings.record:
        profile = Profile.of(settings.user).wearing(settings.eeg.board)
        components.insert(0, session_logger(settings, command, profile))
    if not settings.simulation.unpaced:
        components, clock = [*components, StopKey()], stack_clock(settings)
        if settings.leds.port:  # without a board the page flickers, and asks for itself
            acknowledge_warning(accepted)
    try:
        with Loop(components, clock, settings.simulation.speed) as loop:
            if settings.leds.port:
                loop.publish(FlickerConsent(True))
            loop.run()
    finally:
        if experimenter.run.n_done:
            for note in write_recording(experimenter.builder.recording(), folder / RECORDING):
                tell(note)
    if not experimenter.run.n_done:
        require_whole(experimenter)


def require_whole(experimenter: Experimenter) -> None:
    n_done, n_trials = experimenter.run.n_done, len(experimenter.run.trials)
    if n_done < n_trials:
        raise BciRobotError(f"Stopped after {n_done} of {n_trials} trials.")
