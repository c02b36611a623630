"""Both ends of an operator's take-over, in which the gate passes goals that no errand sent."""

import math
from typing import Any

from bci_robot.messages.errands import Stop, TakeOver, TakeOverStatus
from bci_robot.runtime.component import Component, Messages

LONGEST_TAKE_OVER_S = 3600.0


class TakeOverLease:
    """The gate's end. A take-over that has ended, for whatever reason, never starts again."""

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._id = ""
        self._ended: dict[str, str] = {}
        self._heard_s = self._until_s = -math.inf

    @property
    def active(self) -> bool:
        return bool(self._id) and self._id not in self._ended

    def hear(self, message: object, now_s: float) -> None:
        self.check(now_s)
        if isinstance(message, Stop):
            self._end("stopped")
        elif isinstance(message, TakeOver) and message.id and message.id not in self._ended:
            if message.id != self._id:
                self._end("replaced")
                self._id = message.id
                self._until_s = now_s + min(message.left_s, LONGEST_TAKE_OVER_S)
                if message.granted:  # by a gate before this one, which may have stopped it since
                    self._end("link_lost")
            self._heard_s = now_s
            if not message.left_s > 0:
                self._end("given_back")

    def check(self, now_s: float) -> None:
        if now_s >= self._until_s:
            self._end("lapsed")
        elif now_s - self._heard_s > self._timeout_s:
            self._end("link_lost")

    def status(self, now_s: float) -> TakeOverStatus:
        left_s = float(math.ceil(self._until_s - now_s)) if self.active else 0.0
        return TakeOverStatus(self._id, left_s, self._ended.get(self._id, ""))

    def _end(self, why: str) -> None:
        if self._id:
            self._ended.setdefault(self._id, why)


class TakeOverRequest(Component):
    """The operator's end. It keeps asking, so the gate shuts if the operator's link is cut."""

    subscribes = (TakeOverStatus,)
    publishes = (TakeOver,)
    period_s = 0.05

    def __init__(self, id: str, seconds: float) -> None:
        self.granted = False
        self.ended = ""
        """Why it is over, as in `TakeOverStatus`."""
        self._id = id
        self._seconds = seconds

    def handle(self, message: Any, now_s: float) -> Messages:
        if message.id == self._id:
            self.granted, self.ended = True, message.ended
        elif self.granted:
            self.ended = self.ended or ("replaced" if message.id else "link_lost")
        self.finished = bool(self.ended)
        return ()

    def tick(self, now_s: float) -> Messages:
        return () if self.ended else (TakeOver(self._id, self._seconds, self.granted),)

    def close(self, now_s: float) -> Messages:
        return () if self.ended else (TakeOver(self._id, 0.0, self.granted),)
