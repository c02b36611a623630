"""`bci-robot inspect`: describe a recording and its signal quality."""

import argparse
import json
from collections import Counter
from typing import TYPE_CHECKING, Any

from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.runtime.terminal import printable

if TYPE_CHECKING:
    from bci_robot.recordings.recording import Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording in any supported format")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from bci_robot.recordings.events import mapping_hint

    recording = read_from_arguments(args.file, args, need_trials=False, quiet=True)
    facts = _describe(recording)
    if args.json:
        print(json.dumps(facts))
        return 0
    lines = [
        f"{facts['eeg_channels']} EEG channels at {facts['rate']:g} Hz, {facts['samples']} samples "
        f"({facts['seconds']:g} s), {facts['lost_samples']} lost",
        f"{facts['events']} events: {facts['trials']} trials, {facts['flashes']} flashes",
        *(f"  {count:6}  {name}" for name, count in list(facts["event_counts"].items())[:30]),
        "Signal quality (RMS from 1 to 40 Hz):",
        *(f"  {q['name']:12} {q['state']:8} {q['rms_uv']:9.1f} µV" for q in facts["quality"]),
        *(f"  {name:12} not EEG" for name in recording.other_channels),
        *["--take-channel NAME takes such a channel as EEG."] * bool(recording.other_channels),
        *recording.notes,
    ]
    if not recording.trials:
        lines.append(f"The file has no trials. {mapping_hint(recording.events)}")
    print("\n".join(map(printable, lines)))
    return 0


def _describe(recording: "Recording") -> dict[str, Any]:
    import numpy as np

    from bci_robot.eeg.quality import judge_recording

    n_lost = int(np.isnan(recording.data_uv).all(axis=0).sum())
    names = [f"trial/{trial.target}" for trial in recording.trials]
    names += [event.name for event in recording.events]
    return {
        "rate": recording.info.rate_hz,
        "channels": len(recording.info.channels) + recording.n_declared_others,
        "eeg_channels": len(recording.info.channels),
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
