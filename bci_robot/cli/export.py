"""`bci-robot export`."""

import argparse
from pathlib import Path

from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording in any supported format")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, help="the file to write: .fif or .edf"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace it if it exists")
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from bci_robot.recordings.export import write_recording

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
