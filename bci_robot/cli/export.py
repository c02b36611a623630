"""`bci-robot export`."""

import argparse
from pathlib import Path
from typing import Any

from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording in any supported format")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        help="the file to write, .fif or .edf; with --bids, the folder",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace it if it exists")
    group = parser.add_argument_group("BIDS")
    group.add_argument(
        "--bids", action="store_true", help="write a BIDS-EEG data set, or add to one"
    )
    group.add_argument(
        "--participant", metavar="LABEL", help="a pseudonym (default: the next number)"
    )
    group.add_argument("--session", metavar="LABEL", help="letters and digits (default: none)")
    group.add_argument("--task", metavar="LABEL", help="letters and digits (default: bci)")
    group.add_argument("--run", dest="bids_run", type=int, metavar="N", help="default: 1")
    group.add_argument(
        "--keep-text", action="store_true", help="also write what the person chose or spelled"
    )
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from bci_robot.recordings.export import write_recording

    place = {"participant": args.participant, "session": args.session, "task": args.task}
    place = {
        key: value for key, value in {**place, "run": args.bids_run}.items() if value is not None
    }
    if args.bids:
        return _export_bids(args, place)
    if place or args.keep_text:
        raise BciRobotError(f"--{next(iter(place), 'keep-text')} needs --bids. Add it.")
    recording = read_from_arguments(args.file, args, need_trials=False)
    if args.output.exists():
        if args.output.samefile(args.file):
            raise BciRobotError(f"{args.output} is the recording itself. Choose another name.")
        if not args.overwrite:
            raise BciRobotError(f"{args.output} exists. Choose another name, or add --overwrite.")
    for note in write_recording(recording, args.output):
        tell(note)
    print(f"Wrote {args.output}")
    return 0


def _export_bids(args: argparse.Namespace, place: dict[str, Any]) -> int:
    from bci_robot.recordings.bids_export import BidsRun, next_participant, write_bids

    recording = read_from_arguments(args.file, args, need_trials=False)
    one = BidsRun(recording, **{"participant": next_participant(args.output), **place})
    for note in write_bids([one], args.output, keep_text=args.keep_text, overwrite=args.overwrite):
        tell(note)
    print(f"Wrote participant {one.participant} in {args.output}")
    return 0
