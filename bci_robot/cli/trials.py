"""`bci-robot trials`: a cued SSVEP experiment."""

from __future__ import annotations

import argparse
from pathlib import Path

from bci_robot.cli.cued_recording import (
    RECORDING,
    REPORT,
    add_rig_arguments,
    new_folder,
    order_seed,
    record,
    require_whole,
    rig_settings,
)
from bci_robot.runtime.errors import BciRobotError, require_range
from bci_robot.runtime.terminal import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", type=Path, help="default: in the user's profile"
    )
    parser.add_argument(
        "--repeats", type=int, default=8, metavar="N", help="trials per light (default: 8)"
    )
    parser.add_argument(
        "--seconds", type=float, default=5.0, metavar="S", help="flicker per trial (default: 5)"
    )
    add_rig_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from bci_robot.decoders.ssvep.paradigm import PARADIGM
    from bci_robot.study.trials import Experimenter, plan_trials

    require_range("--repeats", args.repeats, 2, 50)
    require_range("--seconds", args.seconds, 2, 30)
    settings = rig_settings(args, {"paradigm": PARADIGM.name})
    folder = new_folder(args.output, settings)
    template = PARADIGM.cued_trial(settings)
    trials = plan_trials(template, args.repeats, args.seconds, order_seed(args, settings))
    experimenter = Experimenter(trials, tell)
    record(settings, experimenter, folder, args.accept_flicker_risk)
    print(f"Recording: {folder / RECORDING}", flush=True)

    from bci_robot.evaluation.ssvep_report import write_trials_report

    try:
        write_trials_report(experimenter.builder.recording(), folder / REPORT)
    except BciRobotError:
        require_whole(experimenter)  # the likelier cause
        raise
    print(f"Report: {folder / REPORT}")
    require_whole(experimenter)
