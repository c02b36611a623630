"""The mailboxes between the component's thread and the server's. Every one of them is bounded."""

import dataclasses
import itertools
import json
import math
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from typing import Any

from bci_robot.display.page.requests import PageMessage

MAX_WAITING = 1000
MAX_PAGES = 16


class Outbox:
    """What one page has yet to be sent. A message with a key replaces an unsent one of that key."""

    def __init__(self, wake: Callable[[], object]) -> None:
        self.waiting: dict[Hashable, Any] = {}
        self.overflowed = False
        self.wake = wake

    def put(self, key: Hashable, message: Any) -> None:
        if self.overflowed:
            return
        was_empty = not self.waiting
        self.waiting.pop(key, None)
        self.waiting[key] = message
        if len(self.waiting) > MAX_WAITING:
            self.waiting.clear()
            self.overflowed = True
        if was_empty or self.overflowed:
            self.wake()


class Hub:
    """Messages to pages are dataclasses; a page sees their fields, and their name as `type`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._serial = itertools.count(1)
        self._outboxes: dict[int, Outbox] = {}
        self._state: dict[Hashable, Any] = {}
        self._inbox: deque[tuple[int, PageMessage | None]] = deque(maxlen=10 * MAX_WAITING)

    def keep(self, message: Any, slot: Hashable = None) -> None:
        """State: pages get the latest of its type and `slot`, and so do pages that come later."""
        key = (type(message).__name__, slot)
        with self._lock:
            self._state.pop(key, None)
            self._state[key] = message
            for outbox in self._outboxes.values():
                outbox.put(key, message)

    def forget(self, stale: Callable[[Any], bool]) -> None:
        with self._lock:
            self._state = {key: kept for key, kept in self._state.items() if not stale(kept)}

    def send(self, message: Any, page: int | None = None, latest_only: bool = False) -> None:
        """An event, for one page or for all that are open now."""
        with self._lock:
            key = type(message).__name__ if latest_only else next(self._serial)
            for number, outbox in self._outboxes.items():
                if page in (None, number):
                    outbox.put(key, message)

    def received(self) -> Iterator[tuple[int, PageMessage | None]]:
        """Each page's messages in order; None says that the page has gone."""
        for _ in range(len(self._inbox)):
            yield self._inbox.popleft()

    def join(self, wake: Callable[[], object]) -> int | None:
        """A new page's number, or None if there are too many."""
        with self._lock:
            if len(self._outboxes) >= MAX_PAGES:
                return None
            page = next(self._serial)
            self._outboxes[page] = Outbox(wake)
            for key, message in self._state.items():
                self._outboxes[page].put(key, message)
            return page

    def leave(self, page: int) -> None:
        with self._lock:
            del self._outboxes[page]
        self._inbox.append((page, None))

    def deliver(self, page: int, message: PageMessage) -> None:
        self._inbox.append((page, message))

    def take(self, page: int) -> list[Any] | None:
        """What waits for a page, or None if it has fallen too far behind."""
        with self._lock:
            outbox = self._outboxes[page]
            waiting, outbox.waiting = outbox.waiting, {}
            return None if outbox.overflowed else list(waiting.values())


def encode(messages: list[Any]) -> str:
    named = [{"type": type(message).__name__, **plain(message)} for message in messages]
    return json.dumps(named, separators=(",", ":"))


def plain(value: Any) -> Any:
    """`value` as what JSON can hold."""
    if dataclasses.is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [plain(each) for each in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
