"""`bci-robot calibrate`: fit a model to recordings."""

import argparse
import json
import math
from dataclasses import asdict
from pathlib import Path

from bci_robot.cli import offline
from bci_robot.cli.cued_recording import add_rig_arguments, record_calibration
from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.config.paradigms import DEFAULT_PARADIGM
from bci_robot.config.private_files import write_private
from bci_robot.decoders.methods import all_methods, find_method
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell

_ONLY_WITH_A_BOARD = {
    "eeg.channels": "--channels names a board's inputs. For a recording's, use --file-channels.",
    "stimulus.frequencies_hz": "--frequencies needs --board. A recording's trials name their own.",
    "user": "--user needs --board. To calibrate a profile, write its model with -o.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recordings", nargs="*", type=Path, metavar="RECORDING", help="files with labelled trials"
    )
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="MODEL", help="the model file to write"
    )
    parser.add_argument(
        "--method", default="default", metavar="NAME", help="one of those listed below"
    )
    parser.add_argument("--report", type=Path, metavar="HTML", help="also write a report")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    offline.list_methods_in_help(parser)
    add_file_arguments(parser)
    parser.add_argument(
        "--paradigm",
        dest="set:paradigm",
        choices=tuple(dict.fromkeys(row.paradigm for row in all_methods())),
        help=f"what to record with --board (default: {DEFAULT_PARADIGM})",
    )
    add_rig_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from bci_robot.recordings.files import read_recording

    offline.check_methods([args.method])
    _check_flags(args)
    _check_outputs(args)
    paradigm = vars(args)["set:paradigm"]
    paths = list(args.recordings)
    recordings = [read_from_arguments(path, args) for path in paths]
    if vars(args)["set:eeg.board"]:
        if paradigm:
            find_method(paradigm, args.method)
        paths.append(record_calibration(args))
        recordings.append(read_recording(paths[-1]))
    if not paths:
        raise BciRobotError("There is nothing to calibrate on. Give a recording, or --board NAME.")

    from bci_robot.decoders.labels import paradigm_of
    from bci_robot.decoders.model import calibrate
    from bci_robot.evaluation.summaries import verdict
    from bci_robot.setup.stored_models import profile_holding, store_model

    if paradigm and paradigm != (found := paradigm_of(recordings, unlabelled=True)):
        raise BciRobotError(f"The trials are {found}, not {paradigm}. Leave out --paradigm.")
    model = calibrate(recordings, args.method)
    for path, recording in zip(paths, recordings, strict=True):
        offline.warn_of_missing_channels(model, recording, path)
    if not profile_holding(args.output):
        _keep_if_usable(args.output)
        model.save(args.output)
    elif kept := store_model(model, args.output):
        tell(f"The profile's earlier model is kept as {kept}. The set-up can restore it.")
    if args.report:
        from bci_robot.evaluation.report import write_report

        write_report(model, recordings, args.report)
    if args.json:
        quality = {
            name: None if isinstance(value, float) and math.isnan(value) else value
            for name, value in asdict(model.quality).items()
        }
        print(json.dumps({"paradigm": model.paradigm, "method": model.method, **quality}))
    else:
        print(*verdict(model.quality))
        print(
            f"Saved the {model.paradigm} model ({model.method}; {len(model.info.channels)} "
            f"channels at {model.info.rate_hz:g} Hz) as {args.output}."
        )
        if args.report:
            print(f"The report is {args.report}.")
    if not model.quality.usable:
        until = "" if model.decoder.needs_labels else " until it has learned more in use"
        tell(
            f"WARNING: {args.output} is not usable. It can be studied, but will drive no "
            f"robot{until}."
        )
    return 0


def _keep_if_usable(path: Path) -> None:
    """A bad day, or a slip of the hand, must not cost a person the model that they depend on."""
    from bci_robot.decoders.model import load_model

    try:
        usable = path.is_file() and load_model(path).quality.usable
    except BciRobotError:
        return
    if usable:
        kept = path.with_name(f"{path.name}.last-usable")
        write_private(kept, path.read_bytes())
        tell(f"The usable model that was in {path} is kept as {kept}.")


def _check_flags(args: argparse.Namespace) -> None:
    """A flag that would do nothing must not seem to have worked."""
    if vars(args)["set:eeg.board"]:
        return
    for name, fix in _ONLY_WITH_A_BOARD.items():
        if vars(args)[f"set:{name}"]:
            raise BciRobotError(fix)


def _check_outputs(args: argparse.Namespace) -> None:
    """Before any work, and so that a slip of the hand never replaces a recording."""
    offline.check_output(args.output, args.recordings)
    if args.report:
        offline.check_output(args.report, [*args.recordings, args.output], ".html")
    if args.output.is_file() and not _may_be_a_model(args.output):
        raise BciRobotError(f"{args.output} exists and is not a model. Choose another name for -o.")


def _may_be_a_model(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(40)
    except OSError:
        return False
    return not start or start.endswith(b"model.json")
