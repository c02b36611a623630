"""Wires parts together in one process, in simulated time or against a clock."""

import heapq
import math
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from bci_robot.parts import Messages, Part


class Loop:
    """Delivers messages in order and ticks each part at its period.

    Without a `clock`, time jumps from tick to tick and a run is repeatable. With one, `speed` says
    how many of its seconds pass in a real second.
    """

    def __init__(
        self, parts: Iterable[Part], clock: Callable[[], float] | None = None, speed: float = 1.0
    ) -> None:
        self.parts = list(parts)
        self.now_s = clock() if clock else 0.0
        self._clock = clock
        self._speed = speed
        self._listeners: dict[type, list[Part]] = defaultdict(list)
        self._due: list[tuple[float, int]] = []
        self._closing = ExitStack()

    def __enter__(self) -> "Loop":
        with ExitStack() as closing:
            first: list[Any] = []
            for index, part in enumerate(self.parts):
                first += _declared(part, part.start(self.now_s))
                closing.callback(self._close, part)
                for kind in part.subscribes:
                    self._listeners[kind].append(part)
                if part.period_s:
                    heapq.heappush(self._due, (self.now_s, index))
            self.publish(*first)
            self._closing = closing.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def publish(self, *messages: Any) -> None:
        """Deliver `messages`, and all that follows from them, now."""
        waiting = deque(messages)
        while waiting:
            message = waiting.popleft()
            for part in self._listeners[type(message)]:
                if replies := part.handle(message, self.now_s):
                    waiting.extend(_declared(part, replies))

    def run(self, seconds: float = math.inf, until: Callable[[], bool] | None = None) -> bool:
        """Run until `until` holds or a part has finished (True), or for `seconds` (False)."""
        end_s = self.now_s + seconds
        while self._due and self._due[0][0] <= end_s:
            if until and until():
                return True
            due_s, index = self._due[0]
            part = self.parts[index]
            self._wait_for(due_s)
            heapq.heapreplace(self._due, (max(due_s + (part.period_s or 0), self.now_s), index))
            if messages := part.tick(self.now_s):
                self.publish(*_declared(part, messages))
            if part.finished:
                return True
        if math.isfinite(end_s):
            self._wait_for(end_s)
        return bool(until and until())

    def _wait_for(self, time_s: float) -> None:
        if self._clock is None:
            self.now_s = max(self.now_s, time_s)
            return
        time.sleep(max(0.0, time_s - self._clock()) / self._speed)
        self.now_s = self._clock()

    def _close(self, part: Part) -> None:
        for kind in part.subscribes:
            if part in self._listeners[kind]:
                self._listeners[kind].remove(part)
        self.publish(*part.close(self.now_s))


def _declared(part: Part, messages: Messages) -> Messages:
    # Over ROS an undeclared type has no publisher, so it must not work here either.
    for message in messages:
        if type(message) not in part.publishes:
            raise TypeError(f"{type(part).__name__} does not declare {type(message).__name__}")
    return messages
