"""Wires components together in one process, in simulated time or against a clock."""

import heapq
import math
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from bci_robot.runtime.component import Component, Messages


class Loop:
    """Delivers messages in order and ticks each component at its period.

    Without a `clock`, time jumps from tick to tick and a run is repeatable. With one, `speed` says
    how many of its seconds pass in a real second.
    """

    def __init__(
        self,
        components: Iterable[Component],
        clock: Callable[[], float] | None = None,
        speed: float = 1.0,
    ) -> None:
        self.components = list(components)
        self.now_s = clock() if clock else 0.0
        self._clock = clock
        self._speed = speed
        self._listeners: dict[type, list[Component]] = defaultdict(list)
        self._due: list[tuple[float, int]] = []
        self._closing = ExitStack()

    def __enter__(self) -> "Loop":
        with ExitStack() as closing:
            first: list[Any] = []
            for index, component in enumerate(self.components):
                first += _declared(component, component.start(self.now_s))
                closing.callback(self._close, component)
                for kind in component.subscribes:
                    self._listeners[kind].append(component)
                if component.period_s:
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
            for component in self._listeners[type(message)]:
                if replies := component.handle(message, self.now_s):
                    waiting.extend(_declared(component, replies))

    def run(self, seconds: float = math.inf, until: Callable[[], bool] | None = None) -> bool:
        """Run until `until` holds or a component has finished (True), or for `seconds` (False)."""
        end_s = self.now_s + seconds
        while self._due and self._due[0][0] <= end_s:
            if until and until():
                return True
            due_s, index = self._due[0]
            component = self.components[index]
            self._wait_for(due_s)
            heapq.heapreplace(
                self._due, (max(due_s + (component.period_s or 0), self.now_s), index)
            )
            if messages := component.tick(self.now_s):
                self.publish(*_declared(component, messages))
            if component.finished:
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

    def _close(self, component: Component) -> None:
        for kind in component.subscribes:
            if component in self._listeners[kind]:
                self._listeners[kind].remove(component)
        self.publish(*component.close(self.now_s))


def _declared(component: Component, messages: Messages) -> Messages:
    # Over ROS an undeclared type has no publisher, so it must not work here either.
    for message in messages:
        if type(message) not in component.publishes:
            raise TypeError(f"{type(component).__name__} does not declare {type(message).__name__}")
    return messages
