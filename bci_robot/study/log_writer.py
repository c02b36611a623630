"""Writes the session log: one JSON object a line, in files that each hold one day at most.

A file's first line names its session. A session is all the files of a profile that name it, so a
node that is restarted begins a file and never reopens one that a crash may have cut short.
"""

import json
import math
import secrets
import time
from collections import deque
from collections.abc import Callable, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Any

from bci_robot.recordings.append_file import AppendFile
from bci_robot.study.log_reader import FORMAT, SUFFIX, VERSION

_KEPT_WITHOUT_A_FOLDER = 500


def new_session_id() -> str:
    return f"{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"


class LogWriter:
    """Only `close` waits for the disk. Events that come before `open` wait for it."""

    def __init__(self, at_once: bool = False, wall_clock: Callable[[], float] = time.time) -> None:
        self._at_once = at_once
        self._wall_clock = wall_clock
        self._folder: Path | None = None
        self._header: Mapping[str, Any] = {}
        self._file: AppendFile | None = None
        self._day = date.min
        self._opening = b""
        self._lines: deque[bytes] = deque()
        self._standing: dict[str, bytes] = {}

    @property
    def is_open(self) -> bool:
        return self._folder is not None

    @property
    def problem(self) -> str:
        return self._file.problem if self._file else ""

    def open(self, folder: Path, header: Mapping[str, Any]) -> None:
        self._folder, self._header = folder, header

    def add(self, event: str, time_s: float, /, **fields: Any) -> None:
        self._lines.append(self._line(event, time_s, fields))
        if not self.is_open and len(self._lines) > _KEPT_WITHOUT_A_FOLDER:
            self._lines.popleft()

    def add_standing(self, key: str, event: str, time_s: float, /, **fields: Any) -> None:
        """An event that holds until the next of its `key`, and is repeated in each later file."""
        self._standing[key] = self._line(event, time_s, fields)
        if self.is_open:
            self._lines.append(self._standing[key])

    def flush(self, now_s: float) -> None:
        if self._folder is None or (self._file and not self._lines):
            return
        today = date.fromtimestamp(self._wall_clock())
        if self._file is None or today != self._day:
            if self._file:
                self._file.close()
            self._file, self._day = AppendFile(self._folder, SUFFIX, self._at_once), today
            head = self._line("file", now_s, {"format": FORMAT, "version": VERSION, **self._header})
            earlier = (line for line in self._standing.values() if line not in self._lines)
            self._opening = head + b"".join(earlier)
        self._file.append(b"".join(self._lines), lambda: self._opening)
        self._lines.clear()

    def close(self, now_s: float, wait_s: float = 0.0) -> None:
        """Nothing of this person's reaches the folder that is opened next."""
        self.flush(now_s)
        if self._file:
            self._file.close(wait_s)
        self._folder = self._file = None
        self._lines.clear()
        self._standing.clear()

    def _line(self, event: str, time_s: float, fields: Mapping[str, Any]) -> bytes:
        stamps = {"time_s": round(time_s, 4), "unix_s": round(self._wall_clock(), 3)}
        return (
            json.dumps(_plain({"event": event, **stamps, **fields}), separators=(",", ":")) + "\n"
        ).encode()


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
