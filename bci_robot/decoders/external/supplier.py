"""Watches the node that supplies selections, and stands in for one."""

import math
from collections.abc import Callable
from typing import Any

from bci_robot.messages.asking import SuppliedSelection
from bci_robot.messages.decoding import Decision, Evidence
from bci_robot.messages.setup import Readability
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Component, Messages

DWELL_S = 1.5


class SupplierWatch(Component):
    """A silent supplier could not pass on a Stop, so the person then counts as unreadable.

    It also ends, with an abstention, each round in which nothing was supplied.
    """

    subscribes = (SuppliedSelection, Round)
    publishes = (Readability, Decision)

    def __init__(self, silence_s: float) -> None:
        self.period_s = silence_s / 10
        self._silence_s = silence_s
        self._heard_s = -math.inf
        self._was_heard: bool | None = None
        self._round = Round(0)
        self._round_ends_s = math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Round):
            self._round = message
            self._round_ends_s = now_s + message.max_s if message.options else math.inf
            return ()
        self._heard_s = now_s
        return self._news(now_s)

    def tick(self, now_s: float) -> Messages:
        if now_s < self._round_ends_s:
            return self._news(now_s)
        self._round_ends_s = math.inf
        nothing = Evidence((0.0,) * len(self._round.options), 1.0, self._round.id)
        return (*self._news(now_s), Decision("", 1.0, now_s, nothing, self._round.id))

    def _news(self, now_s: float) -> Messages:
        before, self._was_heard = self._was_heard, now_s - self._heard_s <= self._silence_s
        if before == self._was_heard:
            return ()
        return (Readability(self._was_heard, "" if self._was_heard else "supplier"),)


class SimulatedSupplier(Component):
    """An eye tracker that never errs: it selects the wanted cell after a dwell."""

    subscribes = (Round,)
    publishes = (SuppliedSelection,)
    period_s = 0.25

    def __init__(self, intent: Callable[[Round], str]) -> None:
        self._intent = intent
        self._round = Round(0)
        self._shown_s = 0.0

    def handle(self, message: Round, now_s: float) -> Messages:
        self._round, self._shown_s = message, now_s
        return ()

    def tick(self, now_s: float) -> Messages:
        target = self._intent(self._round) if now_s - self._shown_s >= DWELL_S else ""
        cells = [c for each in self._round.options if each.target == target for c in each.cells]
        return (SuppliedSelection(self._round.offer_id, cells[0] if cells else ""),)
