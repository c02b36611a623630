"""`bci-robot electrodes`: which electrodes SSVEP can do without."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.eeg.electrodes import plain_name
from bci_robot.runtime.errors import BciRobotError, require_range
from bci_robot.runtime.terminal import printable, tell

if TYPE_CHECKING:
    from bci_robot.evaluation.electrode_advice import Advice
    from bci_robot.recordings.recording import Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recordings", nargs="+", type=Path, metavar="RECORDING", help="one person's SSVEP trials"
    )
    parser.add_argument(
        "--method",
        default="ants",
        choices=("ants", "particles", "greedy", "random", "exhaustive"),
        help="the search to take advice from (default: ants)",
    )
    parser.add_argument(
        "--criterion",
        default="cca",
        choices=("cca", "msi", "snr"),
        help="the score that the search serves (default: cca)",
    )
    parser.add_argument(
        "--transforms",
        metavar="A,B",
        help="instead, judge the experimental swarm transforms on these two electrodes",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="seeds the swarms")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> None:
    require_range("--seed", args.seed, 0, 2**32 - 1)
    if len({path.resolve() for path in args.recordings}) < len(args.recordings):
        raise BciRobotError("A recording is given twice, so no trial is held out. Give it once.")
    recordings = [read_from_arguments(path, args) for path in args.recordings]

    from bci_robot.decoders.preparing import prepare
    from bci_robot.evaluation.electrode_advice import advise

    recordings = prepare(recordings, recordings[0].info, "ssvep")
    if args.transforms is not None:
        _judge_transforms(recordings, args)
        return
    advice = advise(
        recordings, args.method, args.criterion, args.seed, lambda step: tell(f"Trying {step}...")
    )
    print(json.dumps(asdict(advice)) if args.json else _printable(_in_words(advice)))


def _in_words(advice: Advice) -> list[str]:
    lines = [
        f"Keep:       {', '.join(advice.keep)}",
        f"Leave off:  {', '.join(advice.leave_off) or 'none'}",
        *([f"No signal:  {', '.join(advice.dead)}"] if advice.dead else []),
        *([advice.note] if advice.note else []),
        "",
        f"Forced choices on {advice.n_trials} held-out trials:",
        "electrodes  decoder   number  right %  95 % interval  bit/min",
    ]
    for row in advice.held_out:
        interval = f"{row.low_percent:.0f}-{row.high_percent:.0f}"
        lines.append(
            f"{row.electrodes:12}{row.decoder:9}{row.n_electrodes:7.1f}{row.right_percent:9.1f}"
            f"{interval:>15}{row.bits_per_min:9.1f}"
        )
    shares = ", ".join(f"{name} {share:.0%}" for name, share in advice.fold_shares.items() if share)
    return [*lines, "", f"Share of folds that chose each: {shares}."]


def _judge_transforms(recordings: list[Recording], args: argparse.Namespace) -> None:
    from bci_robot.decoders.ssvep.swarm.ica import score_pairs, transformed
    from bci_robot.decoders.ssvep.swarm.validation import Study

    study = Study(recordings, args.criterion)
    known = {plain_name(name): row for row, name in enumerate(study.channels)}
    rows = [known.get(plain_name(name), -1) for name in args.transforms.split(",")]
    if len(rows) != 2 or rows[0] == rows[1] or -1 in rows:
        raise BciRobotError(
            f"--transforms needs two live electrodes. Choose from {', '.join(study.channels)}."
        )
    names = (study.channels[rows[0]], study.channels[rows[1]])
    signals = transformed(study.epochs_uv[:, rows], names, study.rate_hz, args.seed)
    pairs = score_pairs(signals, args.seed)
    right = {name: 100 * float(study.right_on(each).mean()) for name, each in signals.items()}
    if args.json:
        print(json.dumps({"pairs": [asdict(pair) for pair in pairs], "right_percent": right}))
        return
    lines = [
        "Experimental. A signal made from two electrodes correlates with them whatever they hold,",
        "so compare with the plain average, and by what can be decoded.",
        "",
        f"{'pair':32}{'|r|':>6}{'after ICA':>11}",
        *(f"{', '.join(p.pair):32}{p.original:6.3f}{p.extracted:11.3f}" for p in pairs),
        "",
        f"{'signal':32}right % of {len(study.lights)} trials, by {args.criterion}",
        *(f"{name:32}{percent:6.1f}" for name, percent in right.items()),
    ]
    print(_printable(lines))


def _printable(lines: list[str]) -> str:
    return "\n".join(map(printable, lines))
