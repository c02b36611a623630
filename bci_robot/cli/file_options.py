"""The options of every command that reads a recording."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell

if TYPE_CHECKING:
    from bci_robot.recordings.recording import Recording


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading other programs' recordings")
    group.add_argument(
        "--event",
        action="append",
        default=[],
        metavar="NAME=MEANING",
        help="what one of the file's events means: trial/<target>, flash/<items>, target or "
        "nontarget; repeat it for each, with * as a wildcard",
    )
    for flag, unit, text in (
        ("--trial-seconds", "S", "the length of those trials"),
        ("--trial-delay", "S", "from such an event to its trial's start"),
        ("--rate", "HZ", "the sampling rate of a text file that does not tell it"),
    ):
        group.add_argument(flag, type=float, default=0.0, metavar=unit, help=text)
    group.add_argument(
        "--file-channels",
        default="",
        metavar="NAMES",
        help="names for the file's EEG channels, in order, with commas; - leaves one out",
    )
    group.add_argument(
        "--take-channel",
        action="append",
        default=[],
        metavar="NAME",
        help="take a channel as EEG that `inspect` lists as not EEG; repeat it for each",
    )
    group.add_argument(
        "--file-board", default="", metavar="BOARD", help="the board behind a BrainFlow file"
    )


def read_from_arguments(
    path: str | Path, args: argparse.Namespace, need_trials: bool = True, quiet: bool = False
) -> "Recording":
    """Read `path` as the options of `add_file_arguments` say. Notes go to standard error."""
    from bci_robot.recordings.events import mapping_hint
    from bci_robot.recordings.files import read_recording

    events = {}
    for pair in args.event:
        name, _, meaning = pair.rpartition("=")
        if not name:
            raise BciRobotError(f"--event {pair!r} is not NAME=MEANING. Write as in T1=trial/left.")
        events[name] = meaning
    recording = read_recording(
        path,
        events,
        trial_s=args.trial_seconds,
        delay_s=args.trial_delay,
        channels=args.file_channels.split(",") if args.file_channels else (),
        rate_hz=args.rate,
        board=args.file_board,
        take=args.take_channel,
    )
    if need_trials and not recording.trials:
        raise BciRobotError(f"{path} has no trials. {mapping_hint(recording.events)}")
    for note in () if quiet else recording.notes:
        tell(f"{path}: {note}")
    return recording
