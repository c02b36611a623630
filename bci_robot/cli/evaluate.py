"""`bci-robot evaluate`: score or compare methods on a folder of people."""

import argparse
import json
from pathlib import Path

from bci_robot.cli import offline
from bci_robot.cli.file_options import add_file_arguments, read_from_arguments
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        metavar="FOLDER",
        help="one person's train* and test* recordings, or a folder of such folders",
    )
    parser.add_argument(
        "--method",
        action="append",
        metavar="NAME[,NAME...]",
        help="what to score or compare, of those listed below",
    )
    offline.add_decision_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="also write the figures as CSV")
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="also draw them, as .png, .svg or .pdf"
    )
    offline.list_methods_in_help(parser)
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    names = ",".join(args.method or ["default"]).split(",")
    methods = list(dict.fromkeys(name.strip() for name in names))
    offline.check_methods(methods)
    if args.plot and args.plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise BciRobotError(f"Cannot draw {args.plot}. End its name in .png, .svg or .pdf.")

    from bci_robot.evaluation import summaries
    from bci_robot.evaluation.comparison import compare, find_people

    people = find_people(args.folder)
    recordings = [path for each in people for path in each.train + each.test]
    if args.csv:
        offline.check_output(args.csv, recordings, ".csv")
    if args.plot:
        offline.check_output(args.plot, recordings)
    total = len(people) * len(methods)
    results = []
    for result in compare(
        people, methods, lambda path: read_from_arguments(path, args), args.forced, args.caution
    ):
        if result.problem and total == 1:
            raise BciRobotError(result.problem)
        results.append(result)
        usable = result.quality and result.quality.usable
        news = result.problem or ("done" if usable else "done, but the calibration is not usable")
        tell(f"[{len(results)}/{total}] {result.person}, {result.method}: {news}")
    n_failed = sum(bool(each.problem) for each in results)
    if n_failed < total:
        print(json.dumps(summaries.as_json(results)) if args.json else summaries.table(results))
        if args.csv:
            summaries.write_table(results, args.csv)
        if args.plot:
            summaries.write_plot(results, args.plot)
    if n_failed:
        raise BciRobotError(f"{n_failed} of {total} runs failed, as told above, and are left out.")
    return 0
