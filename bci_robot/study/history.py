"""The log as lines for people: the page's history, and what `bci-robot log` prints."""

from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path
from typing import Any

from bci_robot.messages.study import stop_words
from bci_robot.study.log_reader import SUFFIX, LogEvent, Session, local_time, read_events

HISTORY_PAGE = 300
_IN_HISTORY = ("selection", "speech", "stop", "note")


def history_before(folder: Path, before_s: float, most: int = HISTORY_PAGE) -> dict[str, Any]:
    """The last entries before a Unix time, oldest first, as the page draws them."""
    last_day = str(date.fromtimestamp(before_s))
    events: list[Any] = []
    days: dict[str, list[Path]] = {}
    for path in folder.glob(f"*{SUFFIX}"):
        days.setdefault(path.name[: len(last_day)], []).append(path)
    earlier = sorted(day for day in days if day <= last_day)
    while earlier and len(events) <= most:
        found = (each for path in days[earlier.pop()] for each in read_events(path, _IN_HISTORY))
        events += [event for event in found if event["unix_s"] < before_s]
    events.sort(key=lambda event: event["unix_s"])
    # Entries of one instant stay together, or the next page would pass over some.
    first_s = events[-most]["unix_s"] if len(events) > most else 0.0
    entries = [_entry(event) for event in events if event["unix_s"] >= first_s]
    return {"entries": entries, "more": len(entries) < len(events) or bool(earlier)}


def _entry(event: LogEvent) -> dict[str, Any]:
    entry = {"clock_time_s": event["unix_s"]}
    if event["event"] == "selection":
        return entry | {"cell": {"label": event["label"]}, "probability": event["probability"]}
    if event["event"] == "speech":
        failed = {"kind": "failure", "detail": event["failure"]} if "failure" in event else {}
        return entry | {"text": event["text"], "urgent": event["urgent"]} | failed
    detail = event["source" if event["event"] == "stop" else "text"]
    return entry | {"text": describe(event), "kind": event["event"], "detail": detail}


def describe(event: LogEvent) -> str:
    """One line, or "" for an event that only programs care for."""
    match event:
        case {"event": "selection", "probability": float() | int() as probability}:
            verdict = f", {event['verdict']}" if event["verdict"] else ""
            return f"Selected {event['label']} ({probability:.0%}{verdict})"
        case {"event": "speech"}:
            return f"Said: {event['text']}"
        case {"event": "stop"}:
            return stop_words(str(event["source"]))
        case {"event": "note"}:
            return f"Note: {event['text']}"
        case {"event": "errand", "seconds": float() | int(), "metres": float() | int()}:
            reason = f" ({event['reason']})" if event["reason"] else ""
            return (
                f"Errand {event['icon'] or event['kind']}: {event['outcome']}{reason} "
                f"after {event['seconds']:.0f} s and {event['metres']:.1f} m"
            )
        case {"event": "pause"}:
            return f"Paused: {event['cause']}" if event["paused"] else "The pause is over"
        case {"event": "signal"}:
            return f"Signal fault: {event['fault']}" if event["fault"] else "The signal is good"
        case {"event": "electrodes", "poor": dict() as poor}:
            named = ", ".join(f"{name} {state}" for name, state in poor.items()) or "all good"
            return f"Electrodes: {named}; {event['lost_samples']} samples lost so far"
        case {"event": "alarm", "causes": list() as causes}:
            quiet = "Planned break" if event["on_break"] else "No alarm"
            return f"Alarm: {', '.join(map(str, causes))}" if causes else quiet
        case {"event": "verdict"}:
            return f"Calibration or check: {'usable' if event['usable'] else 'not usable'}"
        case {"event": "cue_end"}:
            answer = f" ({event['answer']})" if event["answer"] else ""
            named = event["request"] or event["kind"]
            return f"Step {event['step']}, {named}: {event['outcome']}{answer}"
    return ""


def training_days(sessions: Iterable[Session]) -> list[dict[str, Any]]:
    """For each person and day: the practice's hits, the games' scores and the spelled text."""
    days: dict[tuple[str, str], dict[str, Any]] = {}
    for session in sessions:
        if session.header["command"] != "train" or not (events := session.of("training")):
            continue
        key = (session.user, f"{local_time(session.header):%Y-%m-%d}")
        empty = {"user": key[0], "day": key[1], "trials": 0, "hits": 0, "scores": [], "texts": []}
        day = days.setdefault(key, empty)
        judged = [event["hit"] for event in events if event.get("hit") is not None]
        day["trials"] += len(judged)
        day["hits"] += sum(judged)
        day["scores"] += {e["game"]: e["score"] for e in events if "score" in e}.values()
        day["texts"] += {e.get("game"): e["text"] for e in events if "text" in e}.values()
    return list(days.values())


def day_of(text: str) -> date:
    return datetime.now().date() if text == "today" else date.fromisoformat(text)
