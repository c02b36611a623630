"""Reads the session log. A file's name gives its day and its first line its session, so that no
more is read than is asked for.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NoReturn

from pydantic import ValidationError

from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell
from bci_robot.setup.profiles import LOG_SUFFIX, SIMULATED, Profile, users_folder
from bci_robot.study.plan import Block

FORMAT, VERSION, SUFFIX = "bci-robot log", 1, LOG_SUFFIX
_LONGEST_HEADER_BYTES = 1 << 20

LogEvent = dict[str, Any]
"""`event`, `time_s` on the EEG's clock, `unix_s`, and the fields of its kind."""

FIELDS = {
    "file": "session user command",
    "context": "bci_robot settings",
    "home": "path sha256 text",
    "model": "paradigm method",
    "recording": "path",
    "setup": "step",
    "verdict": "paradigm usable",
    "menu": "purpose cells",
    "round": "id paradigm purpose wanted",
    "selection": "choice label probability purpose n_cells seconds step wanted verdict",
    "abstention": "probability purpose n_cells seconds step wanted verdict",
    "speech": "text urgent",
    "errand_start": "id icon kind target",
    "errand": "id icon kind target outcome reason stopped_by seconds metres",
    "pose": "id x_m y_m",
    "stop": "source",
    "pause": "paused cause",
    "signal": "fault",
    "electrodes": "poor lost_samples",
    "alarm": "causes on_break",
    "note": "text",
    "cue": "step kind request words",
    "cue_end": "step kind request outcome seconds goal_s stop_s false_selections answer",
    "training": "activity",
    "end": "",
}
"""What each kind of event is sure to hold. Other kinds and fields are passed on as they are."""
_NEEDED = {kind: {"time_s", "unix_s", *names.split()} for kind, names in FIELDS.items()}
_NUMBER, _NULL = (int, float), type(None)
_TYPES: dict[str, tuple[type, ...]] = {
    field: types
    for types, fields in {
        (str,): "session user command path text paradigm method purpose choice label verdict icon "
        "kind target outcome reason stopped_by source cause fault request answer activity",
        _NUMBER: "time_s unix_s n_cells false_selections game score",
        (*_NUMBER, _NULL): "probability seconds metres goal_s stop_s x_m y_m accuracy",
        (str, int): "id",
        (str, int, _NULL): "step",
        (bool, _NULL): "hit",
        (list, _NULL): "cells wanted causes",
        (dict,): "settings poor",
    }.items()
    for field in fields.split()
}


@dataclass(frozen=True)
class LogFile:
    path: Path
    header: LogEvent


@dataclass(frozen=True)
class Session:
    """One run of a command for one person; or its part on the day that was asked for."""

    files: tuple[LogFile, ...]

    @property
    def header(self) -> LogEvent:
        return self.files[0].header

    @property
    def id(self) -> str:
        return self.header["session"]

    @property
    def user(self) -> str:
        """As the profile is named today."""
        folder = self.files[0].path.parent.parent
        return Profile.at(folder).name if folder.parent == users_folder() else self.header["user"]

    @property
    def profile(self) -> Profile:
        return Profile(self.user, self.files[0].path.parent.parent)

    @property
    def is_rehearsal(self) -> bool:
        return self.user.endswith(SIMULATED)

    @property
    def block(self) -> dict[str, Any]:
        """The block of a study that it ran; empty for any other session."""
        return self.header.get("study") or {}

    @cached_property
    def events(self) -> list[LogEvent]:
        return [event for file in self.files for event in read_events(file.path)]

    def of(self, *kinds: str) -> list[LogEvent]:
        return [event for event in self.events if event["event"] in kinds]

    def last(self, kind: str) -> LogEvent:
        return next((each for each in reversed(self.events) if each["event"] == kind), {})

    @property
    def errands(self) -> list[LogEvent]:
        """With those that a crash cut short, or that are still under way."""
        unknown = dict.fromkeys(("seconds", "metres")) | {"reason": "", "stopped_by": ""}
        return list(
            {
                event["id"]: {**event, **unknown, "outcome": "unfinished"} | event
                for event in self.of("errand_start", "errand")
            }.values()
        )

    @property
    def recordings(self) -> list[Path]:
        """Some may have been deleted since."""
        folder = self.profile.folder
        return list(dict.fromkeys(folder / event["path"] for event in self.of("recording")))


def read_sessions(
    folders: Iterable[Path],
    day: date | None = None,
    wanted: Callable[[LogEvent], bool] = bool,
) -> list[Session]:
    """The sessions in these logs whose first line is `wanted`, oldest first."""
    found: dict[tuple[Path, str], list[LogFile]] = {}
    for folder in folders:
        for path in sorted(folder.glob(f"{day or ''}*{SUFFIX}")):
            if (header := _header_of(path)) and wanted(header):
                found.setdefault((folder, header["session"]), []).append(LogFile(path, header))
    sessions = [Session(tuple(sorted(files, key=_begun_s))) for files in found.values()]
    return sorted(sessions, key=lambda session: _begun_s(session.files[0]))


def log_folders(user: str | None) -> list[Path]:
    """The logs of a person and of their rehearsals; with None, everybody's."""
    if user is None:
        return sorted(users_folder().glob(f"*/{Profile.of('').log.name}"))
    named = Profile.of(user)
    return list(dict.fromkeys([named.log, named.wearing("simulated").log]))


def read_events(path: Path, kinds: Iterable[str] = ()) -> Iterator[LogEvent]:
    """A line that is cut short or damaged is passed over, and costs no other."""
    kinds = set(kinds)
    marks = [f'"{kind}"'.encode() for kind in kinds]
    damaged = []
    with path.open("rb") as file:
        file.readline()
        for number, line in enumerate(file, 2):
            if marks and not any(map(line.__contains__, marks)):
                continue
            if (event := _parsed(line)) and (not kinds or event["event"] in kinds):
                yield event
            elif not (event or kinds) and line.endswith(b"\n") and line.strip():
                damaged.append(number)
    if damaged:
        tell(f"{path}, line {damaged[0]}: damaged, and passed over ({len(damaged)} in all).")


def local_time(event: LogEvent) -> datetime:
    return datetime.fromtimestamp(event["unix_s"]).astimezone()


def _begun_s(file: LogFile) -> float:
    return file.header["unix_s"]


def _header_of(path: Path) -> LogEvent | None:
    with path.open("rb") as file:
        line = file.readline(_LONGEST_HEADER_BYTES)
    header = _loaded(line)
    version = header.get("version") if header.get("format") == FORMAT else None
    if isinstance(version, int) and version > VERSION:
        raise BciRobotError(f"{path} is from a newer bci-robot. Update bci-robot.")
    if version == VERSION and header.get("event") == "file" and _is_whole(header):
        return header
    # A line with no end is being written now, or was when the power went.
    if b"\n" in line or b"\r" in line:
        tell(f"{path} is not a session log, and is passed over.")
    return None


def _no_number(text: str) -> NoReturn:
    raise ValueError(text)


_DECODER = json.JSONDecoder(parse_constant=_no_number)


def _loaded(line: bytes) -> LogEvent:
    try:
        value = _DECODER.decode(line.decode().removeprefix("\ufeff"))
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def _parsed(line: bytes) -> LogEvent | None:
    event = _loaded(line)
    return event if _is_whole(event) else None


def _is_whole(event: LogEvent) -> bool:
    """So that no reader need check an event again. Of an unknown kind, only the times count."""
    kind = event.get("event")
    if not (isinstance(kind, str) and _fits(kind, tuple(event), tuple(map(type, event.values())))):
        return False
    if kind == "file" and event.get("study"):
        try:
            Block.model_validate(event["study"])
        except ValidationError:
            return False
    return bool(0 <= event["unix_s"] < 1e11)


@lru_cache(maxsize=1024)
def _fits(kind: str, fields: tuple[str, ...], types: tuple[type, ...]) -> bool:
    """A day has tens of thousands of events, but few shapes of them."""
    found = dict(zip(fields, types, strict=True))
    needed = _NEEDED.get(kind, {"time_s", "unix_s"})
    if kind == "training" and "score" in found:
        needed = needed | {"game"}
    checked = _TYPES.keys() & (found if kind in FIELDS else needed)
    return found.keys() >= needed and all(found[field] in _TYPES[field] for field in checked)
