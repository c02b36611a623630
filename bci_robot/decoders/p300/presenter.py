"""Plans the flashes of each P300 round, for whichever device shows them."""

from typing import Any

import numpy as np

from bci_robot.config.sections.stimulus import StimulusSettings
from bci_robot.decoders.p300.schedule import PAUSE, FlashSchedule, Group
from bci_robot.messages.decoding import Evidence
from bci_robot.messages.stimulus import Flash, FlashPlan, Round, Slot
from bci_robot.runtime.component import Component, Messages

SLOTS_IN_FLIGHT = 3
"""Slots after the last reported flash that the device may have shown already."""
UNIFORM_REPETITIONS = 2


class Presenter(Component):
    """Keeps a device one repetition ahead, and redraws that repetition just before it is due."""

    subscribes = (Round, Flash, Evidence)
    publishes = (FlashPlan,)

    def __init__(self, settings: StimulusSettings, seed: int | None = None) -> None:
        self._settings = settings
        self._random = np.random.default_rng(seed)
        self._round = Round(0)
        self._schedule: FlashSchedule | None = None
        self._settled: list[Group] = []
        self._shown = 0
        self._weights: tuple[float, ...] = ()

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Round):
            return self._begin(message)
        if self._schedule is None or message.round_id != self._round.id:
            return ()
        if isinstance(message, Evidence):
            # A cued round stays balanced: calibration needs every item equally often.
            if self._settings.adaptive and not self._round.cue:
                self._weights = message.probabilities
            return ()
        while self._settled[self._shown : self._shown + 1] == [PAUSE]:
            self._shown += 1
        self._shown += 1
        if len(self._settled) - self._shown > SLOTS_IN_FLIGHT:
            return ()
        return self._settle(self._schedule, 1, self._weights)

    def _begin(self, round_: Round) -> Messages:
        self._round, self._settled, self._shown, self._weights = round_, [], 0, ()
        self._schedule = None
        if round_.paradigm != "p300" or not round_.options:
            return ()
        self._schedule = FlashSchedule(
            len(round_.options), round_.columns, self._settings.grouping, self._random
        )
        return self._settle(self._schedule, UNIFORM_REPETITIONS, ())

    def _settle(
        self, schedule: FlashSchedule, repetitions: int, weights: tuple[float, ...]
    ) -> Messages:
        first = len(self._settled)
        for _ in range(repetitions):
            last = self._settled[-1] if self._settled else PAUSE
            self._settled += schedule.repetition(last, weights)
        # The spare repetition is shown only if the next plan comes late.
        slots = self._settled[first:] + schedule.repetition(self._settled[-1])
        plan = FlashPlan(
            self._round.id,
            first,
            tuple(Slot(group) for group in slots),
            self._settings.flash_period_s,
            self._settings.flash_lit_s,
        )
        return (plan,)
