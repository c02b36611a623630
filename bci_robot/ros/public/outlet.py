"""Publishes what a reporter makes of its node's messages, if anybody listens."""

import time
from collections.abc import Callable
from typing import Any

from rclpy.duration import Duration
from rclpy.node import Node

from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.geometry import set_seconds
from bci_robot.runtime.component import Component, Messages

Stamp = Callable[[Any, float], None]
"""Sets a header's stamp to a time of the stack's clock."""
LOOK_EVERY_S = 0.5
_DEPTH = 400


def stamper(clock: Callable[[], float], speed: float) -> Stamp:
    """Stamps are on the system's clock, as a bag's are."""

    def stamp(header: Any, time_s: float) -> None:
        set_seconds(header.stamp, time.time() - (clock() - time_s) / speed)

    return stamp


class Echo(Component):
    """The reporter of messages that need no more said about them."""

    def __init__(self, kind: type) -> None:
        self.subscribes = self.publishes = (kind,)

    def handle(self, message: Any, now_s: float) -> Messages:
        return (message,)


class Outlet(Adapter):
    """`convert` turns a report and its time into a message. It adds no traffic between nodes."""

    mirrored = True

    def __init__(
        self,
        node: Node,
        reporter: Component,
        kind: Any,
        topic: str,
        convert: Callable[[Any, float], Any],
        latched: bool = False,
        speed: float = 1.0,
    ) -> None:
        super().__init__(node)
        self.subscribes = reporter.subscribes
        self.period_s = reporter.period_s or (LOOK_EVERY_S * speed if latched else None)
        self._reporter, self._convert, self._latched = reporter, convert, latched
        self._publisher = self.publisher(
            kind, topic, qos(1 if latched else _DEPTH, latched=latched)
        )
        self._unsent: tuple[Any, float] | None = None
        self._holds_a_message = False

    def handle(self, message: Any, now_s: float) -> Messages:
        return self._send(self._reporter.handle(message, now_s), now_s)

    def tick(self, now_s: float) -> Messages:
        if self._unsent and self._is_wanted():
            self._publish(*self._unsent)
        return self._send(self._reporter.tick(now_s), now_s)

    def close(self, now_s: float) -> Messages:
        return self._send(self._reporter.close(now_s), now_s)

    def settled(self) -> bool:
        return bool(self._publisher.wait_for_all_acked(Duration(nanoseconds=1_000_000)))

    def _send(self, reports: Messages, now_s: float) -> Messages:
        for report in reports:
            if self._is_wanted():
                self._publish(report, now_s)
            elif self._latched:
                self._unsent = (report, now_s)
        return ()

    def _is_wanted(self) -> bool:
        # What DDS holds for late subscribers must never be out of date.
        return self._holds_a_message or self._publisher.get_subscription_count() > 0

    def _publish(self, report: Any, time_s: float) -> None:
        self._unsent, self._holds_a_message = None, self._latched
        self._publisher.publish(self._convert(report, time_s))
