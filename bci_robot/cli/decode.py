"""`bci-robot decode`: decide each trial of a recording."""

import argparse
import json
from pathlib import Path

from bci_robot.cli import offline
from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.runtime.terminal import aligned, tell

FEWEST_TO_JUDGE = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="from `bci-robot calibrate`")
    parser.add_argument("recording", type=Path, metavar="RECORDING", help="a file with trials")
    offline.add_decision_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the rows as JSON")
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from bci_robot.decoders.labels import check_paradigm
    from bci_robot.decoders.model import load_model
    from bci_robot.decoders.offline import decode_with_fit
    from bci_robot.evaluation.summaries import verdict

    model = load_model(args.model)
    recording = read_from_arguments(args.recording, args)
    check_paradigm(recording, model.paradigm)
    judged = decode_with_fit(model, recording, args.forced, args.caution)
    rows = [row for row, _ in judged]
    offline.warn_of_missing_channels(model, recording, args.recording)
    if not model.quality.usable:
        tell(" ".join(verdict(model.quality)))
    elif misfits := [row.onset for row, fits in judged if not fits]:
        tell(
            f"The model no longer fits this EEG, as the trials up to the one at {misfits[0]:.0f} s "
            "show. Check the electrodes, or recalibrate with `bci-robot calibrate`."
        )
    elif len(rows) >= FEWEST_TO_JUDGE and not any(row.choice for row in rows):
        tell(
            "No trial ended in a choice. If the person was attending, the model no longer fits: "
            "recalibrate with `bci-robot calibrate`."
        )
    if args.json:
        print(
            json.dumps([{"onset": r.onset, "choice": r.choice, "seconds": r.seconds} for r in rows])
        )
        return 0
    lines = [
        [f"{row.onset:.2f}", row.choice or "none", f"{row.seconds:.2f}", f"{row.probability:.3f}"]
        for row in rows
    ]
    print(aligned([["onset", "choice", "seconds", "probability"], *lines]))
    return 0
