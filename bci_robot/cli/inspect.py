"""`bci-robot inspect`, and the options of every command that reads a recording."""

import argparse
import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_robot.errors import BciRobotError
from bci_robot.terminal import tell

if TYPE_CHECKING:
    from bci_robot.eeg.recording import Recording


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
        "--file-board", default="", metavar="BOARD", help="the board behind a BrainFlow file"
    )


def read_from_arguments(
    path: str | Path, args: argparse.Namespace, need_trials: bool = True, quiet: bool = False
) -> "Recording":
    """Read `path` as the options of `add_file_arguments` say. Notes go to standard error."""
    from bci_robot.eeg.events import mapping_hint
    from bci_robot.eeg.files import read_recording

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
    )
    if need_trials and not recording.trials:
        raise BciRobotError(f"{path} has no trials. {mapping_hint(recording.events)}")
    for note in () if quiet else recording.notes:
        tell(f"{path}: {note}")
    return recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording in any supported format")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from bci_robot.eeg.events import mapping_hint

    recording = read_from_arguments(args.file, args, need_trials=False, quiet=True)
    facts = _describe(recording)
    if args.json:
        print(json.dumps(facts))
        return 0
    lines = [
        f"{facts['channels']} channels at {facts['rate']:g} Hz, {facts['samples']} samples "
        f"({facts['seconds']:g} s), {facts['lost_samples']} lost",
        f"{facts['events']} events: {facts['trials']} trials, {facts['flashes']} flashes",
        *(f"  {count:6}  {name}" for name, count in list(facts["event_counts"].items())[:30]),
        "Signal quality (RMS from 1 to 40 Hz):",
        *(f"  {q['name']:12} {q['state']:8} {q['rms_uv']:9.1f} µV" for q in facts["quality"]),
        *(f"  {name:12} not EEG" for name in recording.other_channels),
        *recording.notes,
    ]
    if not recording.trials:
        lines.append(f"The file has no trials. {mapping_hint(recording.events)}")
    for line in lines:  # names come from the file, and must not drive the terminal
        print("".join(letter if letter.isprintable() else " " for letter in line))
    return 0


def _describe(recording: "Recording") -> dict[str, Any]:
    import numpy as np

    from bci_robot.eeg.quality import judge_recording

    n_lost = int(np.isnan(recording.data_uv).all(axis=0).sum())
    names = [f"trial/{trial.target}" for trial in recording.trials]
    names += [event.name for event in recording.events]
    return {
        "rate": recording.info.rate_hz,
        "channels": len(recording.info.channels) + len(recording.other_channels),
        "samples": recording.data_uv.shape[1] - n_lost,
        "events": len(names) + len(recording.flashes),
        "seconds": round(recording.duration_s, 3),
        "lost_samples": n_lost,
        "trials": len(recording.trials),
        "flashes": len(recording.flashes),
        "event_counts": dict(Counter(names).most_common()),
        "quality": [
            {"name": each.name, "state": each.state, "rms_uv": round(each.rms_uv, 2)}
            for each in judge_recording(recording.data_uv, recording.info)
        ],
        "other_channels": recording.other_channels,
        "notes": recording.notes,
    }
