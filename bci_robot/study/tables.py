"""Sessions as tidy tables: one row for each observation, one column for each variable."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from bci_robot.study.log_reader import LogEvent, Session, local_time

TableRow = dict[str, Any]

WHOSE = ("participant", "condition", "block", "session")
_SOURCES: dict[str, tuple[Callable[[Session], list[LogEvent]], str]] = {
    "selections": (
        lambda session: session.of("selection", "abstention"),
        "time_s step purpose n_cells wanted choice verdict probability seconds",
    ),
    "cues": (
        lambda session: [e for e in session.of("cue_end") if e["kind"] in ("ask", "idle")],
        "time_s step kind request outcome seconds goal_s stop_s false_selections answer",
    ),
    "answers": (
        lambda session: [
            {**event, "question": event["request"]}
            for event in session.of("cue_end")
            if event["kind"] == "question"
        ],
        "question answer",
    ),
    "errands": (
        lambda session: session.errands,
        "time_s id icon kind outcome reason stopped_by seconds metres",
    ),
    "tracks": (lambda session: session.of("pose"), "time_s id x_m y_m"),
}
COLUMNS = {name: (*WHOSE, *columns.split()) for name, (_, columns) in _SOURCES.items()}
_EVENT_COLUMNS = (
    *("choice", "probability", "purpose", "verdict", "icon", "outcome", "reason"),
    *("seconds", "metres", "source", "text"),
)


def whose(session: Session) -> TableRow:
    """Outside a study, the paradigm, the method and the caution make the condition."""
    if block := session.block:
        names = (block["participant"], block["condition"], block["number"])
    else:
        settings = session.last("context").get("settings", {})
        method = session.last("model").get("method") or settings.get("method", "")
        condition = f"{settings.get('paradigm', '')}, {method}, {settings.get('caution', '')}"
        names = (session.user, condition, None)
    return dict(zip(WHOSE, (*names, session.id), strict=True))


def tidy_tables(sessions: Iterable[Session]) -> dict[str, list[TableRow]]:
    tables: dict[str, list[TableRow]] = {name: [] for name in _SOURCES}
    for session in sessions:
        names = whose(session)
        for name, (events_of, columns) in _SOURCES.items():
            tables[name] += [
                names | {column: _cell(event.get(column)) for column in columns.split()}
                for event in events_of(session)
            ]
    return tables


def event_table(sessions: Iterable[Session]) -> tuple[Sequence[str], list[list[Any]]]:
    """Every event. The fields that have no column of their own are JSON, in the last."""
    rows = []
    for session in sessions:
        for event in session.events:
            shown = ("event", "time_s", "unix_s", *_EVENT_COLUMNS)
            rest = {key: value for key, value in event.items() if key not in shown}
            when = local_time(event).isoformat(timespec="milliseconds")
            rows.append(
                [
                    *(session.user, session.id, when, event["time_s"], event["event"]),
                    *(event.get(column) for column in _EVENT_COLUMNS),
                    json.dumps(rest, ensure_ascii=False) if rest else "",
                ]
            )
    return ("user", "session", "time", "time_s", "event", *_EVENT_COLUMNS, "details"), rows


def _cell(value: Any) -> Any:
    return "|".join(map(str, value)) if isinstance(value, list) else value
