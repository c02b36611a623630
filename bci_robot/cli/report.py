"""`bci-robot report`: a session, a participant or a study, as a page and tables."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from bci_robot.cli.log import add_filters, chosen_sessions
from bci_robot.decoders.caution import CERTAINTY
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import printable, tell

if TYPE_CHECKING:
    from bci_robot.decoders.model import Model
    from bci_robot.study.log_reader import Session
    from bci_robot.study.tables import TableRow


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "study",
        nargs="?",
        type=Path,
        metavar="STUDY",
        help="a study file; or choose sessions below",
    )
    add(
        "-o", "--output", type=Path, required=True, metavar="FOLDER", help="for the page and tables"
    )
    add_filters(parser)
    add(
        "--rehearsal",
        action="store_true",
        help="take the rehearsals, though there are real sessions",
    )
    group = parser.add_argument_group("also decode every round again, with")
    other = group.add_mutually_exclusive_group()
    other.add_argument("--method", metavar="NAME", help="this method, on the same calibration")
    other.add_argument("--model", type=Path, metavar="FILE", help="this model")
    group.add_argument("--caution", choices=list(CERTAINTY), help="this caution")


def run(args: argparse.Namespace) -> None:
    from bci_robot.config.private_files import check_writable
    from bci_robot.study.progress import real_or_rehearsed, sessions_by_participant, unfinished
    from bci_robot.study.report import PAGE, write_study_report
    from bci_robot.study.study_file import load_study

    if not (args.study or args.user or args.session or args.day):
        raise BciRobotError("Name what to report on: a study file, --user, --session or --day.")
    check_writable(args.output)
    if any(args.output.glob("*.csv")) and not (args.output / PAGE).exists():
        raise BciRobotError(
            f"{args.output} holds other tables than a report's. Choose a new folder."
        )
    conditions: list[str] = []
    remarks: list[str] = []
    if args.study:
        study, _ = load_study(args.study)
        found = sessions_by_participant(study, args.rehearsal)
        sessions = [session for own in found.values() for session in own]
        title, conditions = f"Study: {study.name}", list(study.conditions)
        if args.user or args.session or args.day:
            chosen = {(each.user, each.id) for each in chosen_sessions(args)}
            sessions = [each for each in sessions if (each.user, each.id) in chosen]
        else:
            remarks = unfinished(study, found)
    else:
        sessions = real_or_rehearsed(chosen_sessions(args), args.rehearsal)
        title = ", ".join(dict.fromkeys(each.user for each in sessions))
        title += f", session {sessions[0].id}" if len(sessions) == 1 else ""
    if not sessions:
        raise BciRobotError("No session is logged for that. `bci-robot log` lists those there are.")
    for remark in remarks:
        tell(remark)
    again = _decoded_again(sessions, args) if args.method or args.model or args.caution else None
    write_study_report(title, sessions, args.output, conditions, remarks, again)
    print(printable(f"Wrote {args.output / PAGE}, with its tables beside it."))


def _decoded_again(sessions: list[Session], args: argparse.Namespace) -> tuple[str, list[TableRow]]:
    from bci_robot.cli.offline import check_methods
    from bci_robot.decoders.model import load_model
    from bci_robot.stack.study_blocks import refitted
    from bci_robot.study.redecoding import decode_again, unfairness

    check_methods([args.method] if args.method else [])
    given = load_model(args.model) if args.model else None
    fitted: dict[tuple[str, str], Model] = {}

    def other_model(session: Session, paradigm: str) -> Model | None:
        if not args.method:
            return given if given and given.paradigm == paradigm else None
        if (key := (session.id, paradigm)) not in fitted:
            fitted[key] = refitted(session, paradigm, args.method)
            if not (quality := fitted[key].quality).usable:
                tell(f"For {session.user}, {args.method} is not usable: {quality.cause}")
        return fitted[key]

    rows = [row for each in sessions for row in decode_again(each, other_model, args.caution or "")]
    if given and not any(row["paradigm"] == given.paradigm for row in rows):
        raise BciRobotError(f"No round was asked in {given.paradigm}. Give another model.")
    for warning in unfairness(rows):
        tell(f"Warning: {warning}")
    named = {"method": args.method, "model": args.model, "caution": args.caution}
    return ", ".join(f"the {name} {value}" for name, value in named.items() if value), rows
