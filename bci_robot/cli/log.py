"""`bci-robot log`: what happened in each session."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import aligned, printable, tell

if TYPE_CHECKING:
    from bci_robot.study.log_reader import LogEvent, Session

LONGEST_NOTE = 2000
_LISTS = {
    "models": "model",
    "menus": "menu",
    "selections": "selection",
    "abstentions": "abstention",
    "stops": "stop",
    "pauses": "pause",
    "alarms": "alarm",
    "signal": "signal",
    "electrodes": "electrodes",
    "verdicts": "verdict",
    "speech": "speech",
    "notes": "note",
    "cues": "cue_end",
    "training": "training",
}


def add_filters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--user", metavar="NAME", help="one person, with their rehearsals")
    parser.add_argument("--session", metavar="ID", help="one session, or `last`")
    parser.add_argument("--day", metavar="YYYY-MM-DD", help="one day, or `today`")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_filters(parser)
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the sessions as JSON")
    output.add_argument(
        "--csv",
        nargs="?",
        const="-",
        metavar="FILE",
        help="print every event as a row of CSV, or write that to FILE",
    )
    output.add_argument("--training", action="store_true", help="print training day by day")
    output.add_argument("--note", metavar="TEXT", help="add a note to the last of these sessions")


def chosen_sessions(args: argparse.Namespace) -> list[Session]:
    from bci_robot.study.history import day_of
    from bci_robot.study.log_reader import log_folders, read_sessions

    try:
        day = day_of(args.day) if args.day else None
    except ValueError:
        raise BciRobotError(f"{args.day!r} is no day. Write YYYY-MM-DD, or today.") from None
    sessions = read_sessions(log_folders(args.user), day)
    if args.session:
        named = [each for each in sessions if each.id == args.session]
        sessions = sessions[-1:] if args.session == "last" else named
        if not sessions:
            raise BciRobotError(
                f"There is no session {args.session!r}. `bci-robot log` lists them."
            )
    return sessions


def run(args: argparse.Namespace) -> None:
    sessions = chosen_sessions(args)
    if args.note is not None:
        _add_note(sessions, args.note)
    elif args.json:
        print(json.dumps({"sessions": [_as_json(session) for session in sessions]}))
    elif args.csv:
        _write_events(sessions, args.csv)
    elif not sessions:
        tell("No session is logged for that. `demo` logs only with --set record=true.")
    elif args.training:
        _print_training(sessions)
    elif args.day or args.session:
        for session in sessions:
            _print_events(session)
    else:
        print(
            aligned(
                [
                    ["session", "started", "user", "command", "selections", "errands"],
                    *map(_row, sessions),
                ]
            )
        )
        tell("Add --session ID or --day to see what happened.")


def _as_json(session: Session) -> dict[str, Any]:
    from bci_robot.study.log_reader import local_time

    def bare(event: LogEvent) -> LogEvent:
        return {key: value for key, value in event.items() if key != "event"}

    context = session.last("context")
    return {
        "id": session.id,
        "user": session.user,
        "command": session.header["command"],
        "started": local_time(session.header).isoformat(timespec="seconds"),
        "closed": bool(session.last("end")),
        "version": context.get("bci_robot"),
        "settings": context.get("settings"),
        "home": bare(session.last("home")),
        "study": session.block or None,
        "recordings": [str(path) for path in session.recordings],
        "errands": [bare(each) for each in session.errands],
        **{key: [bare(each) for each in session.of(kind)] for key, kind in _LISTS.items()},
    }


def _write_events(sessions: list[Session], where: str) -> None:
    from bci_robot.config.csv_files import csv_text, write_csv
    from bci_robot.study.tables import event_table

    if where == "-":
        print(csv_text(*event_table(sessions)), end="")
    elif Path(where).exists() and Path(where).suffix.lower() != ".csv":
        raise BciRobotError(f"{where} exists and is not a .csv file. Choose another name.")
    else:
        write_csv(where, *event_table(sessions))


def _row(session: Session) -> list[str]:
    from bci_robot.study.log_reader import local_time, read_events

    kinds = ("selection", "errand_start")
    found = [event["event"] for file in session.files for event in read_events(file.path, kinds)]
    block, started = session.block, f"{local_time(session.header):%Y-%m-%d %H:%M}"
    command = f"{block['study']}, block {block['number']}" if block else session.header["command"]
    return [session.id, started, session.user, command, *(str(found.count(k)) for k in kinds)]


def _print_events(session: Session) -> None:
    from bci_robot.study.history import describe
    from bci_robot.study.log_reader import local_time

    started = f"{local_time(session.header):%Y-%m-%d %H:%M}"
    print(printable(f"{session.id}: {session.header['command']} for {session.user}, {started}"))
    for event in session.events:
        if words := describe(event):
            print(printable(f"  {local_time(event):%H:%M:%S}  {words}"))
    if not session.last("end"):
        print("  No end is logged here: it went on, or was cut off.")


def _print_training(sessions: list[Session]) -> None:
    from bci_robot.study.history import training_days

    rows = [["user", "day", "hits", "", "scores", "spelled"]]
    for day in training_days(sessions):
        share = day["hits"] / day["trials"] if day["trials"] else 0.0
        hits = f"{day['hits']}/{day['trials']} {share:.0%}" if day["trials"] else "-"
        scores = " ".join(map(str, day["scores"]))
        rows.append(
            [
                day["user"],
                day["day"],
                hits,
                "#" * round(20 * share),
                scores,
                " | ".join(day["texts"]),
            ]
        )
    print(aligned(rows))


def _add_note(sessions: list[Session], text: str) -> None:
    from bci_robot.study.log_writer import LogWriter

    if not sessions:
        raise BciRobotError("There is no session to add the note to. `bci-robot log` lists them.")
    if not 0 < len(text.strip()) <= LONGEST_NOTE:
        raise BciRobotError(f"A note has 1 to {LONGEST_NOTE} characters. Write it again.")
    session, log = sessions[-1], LogWriter(at_once=True)
    named = ("session", "user", "command", "study")
    log.open(session.files[0].path.parent, {k: v for k, v in session.header.items() if k in named})
    time_s = max(event["time_s"] for event in (session.header, *session.events))
    log.add("note", time_s, text=text.strip(), afterwards=True)
    log.flush(time_s)
    problem = log.problem
    log.close(time_s, wait_s=5.0)
    if problem:
        raise BciRobotError(problem)
    print(printable(f"Added to {session.id} of {session.user}."))
