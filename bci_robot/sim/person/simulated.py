"""A simulated person: looks at what they want, and their EEG shows it."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.messages.stimulus import Code, Flash, Onset, Round
from bci_robot.recordings.recording import IDLE
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.person.eeg import SimulatedEeg

MEAN_DWELL_S = 4.0
GLANCE_NOTICE_S = 0.25
_BY_GAZE = ("flicker", "codes")
"""The stimuli that a mere look answers."""

Intent = Callable[[Round], str]
"""The target that a person attends to in a round; "" for none."""


def follow_cues(round_: Round) -> str:
    return "" if round_.cue == IDLE else round_.cue


def _from_step(code: Code, step: int) -> Code:
    step %= len(code.bits)
    return replace(code, bits=code.bits[step:] + code.bits[:step])


class SimulatedPerson(Component):
    """Responds to the onsets that a display reports, except during lapses of attention."""

    subscribes = (Round, Onset, Flash)

    def __init__(
        self,
        eeg: SimulatedEeg,
        intent: Intent = follow_cues,
        lapse_share: float = 0.04,
        seed: int = 0,
        wandering: bool = False,
    ) -> None:
        self._eeg = eeg
        self._wandering = wandering
        self.period_s = GLANCE_NOTICE_S if wandering else None
        self._glances: deque[tuple[float, Round, str]] = deque()
        self._intent = intent
        self._lapse_share = lapse_share
        self._random = np.random.default_rng(seed)
        self._round = Round(0)
        self._target: str | None = None
        self._lapse = (-math.inf, False)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Round):
            self._round, self._target = message, None
            self._eeg.rest(now_s)
            self._glances.clear()
        elif message.round_id == self._round.id:
            if self._target is None:
                self._target = self._intent(self._round)
            paradigm = paradigm_named(self._round.paradigm)
            if isinstance(message, Flash):
                lit = self._target in map(str, message.items)
                if lit and not self._is_lapsing(message.onset_s):
                    paradigm.respond_to_flash(self._eeg, message.onset_s)
            elif self._target and not self._is_lapsing(message.time_s):
                paradigm.respond_to_round(self._eeg, self._round, self._target, message.time_s)
            elif self._wandering and not self._target and self._round.stimulus in _BY_GAZE:
                self._wander(message.time_s)
        return ()

    def _wander(self, onset_s: float) -> None:
        """The gaze rests on one light after another, or between them."""
        options = self._round.options
        began_s, end_s = onset_s, onset_s + self._round.max_s
        while onset_s < end_s:
            dwell = replace(self._round, max_s=self._random.exponential(MEAN_DWELL_S))
            if dwell.codes:  # a glance finds them under way
                rate_hz = dwell.codes[0].rate_hz
                step = round((onset_s - began_s) * rate_hz)
                onset_s = began_s + step / rate_hz
                dwell = replace(dwell, codes=tuple(_from_step(c, step) for c in dwell.codes))
            if (index := self._random.integers(len(options) + 1)) < len(options):
                self._glances.append((onset_s, dwell, options[index].target))
            onset_s += dwell.max_s

    def tick(self, now_s: float) -> Messages:
        while self._glances and self._glances[0][0] <= now_s + GLANCE_NOTICE_S:
            onset_s, dwell, target = self._glances.popleft()
            paradigm_named(dwell.paradigm).respond_to_round(self._eeg, dwell, target, onset_s)
        return ()

    def _is_lapsing(self, time_s: float) -> bool:
        """Attention comes and goes in spells of two seconds."""
        if time_s >= self._lapse[0]:
            self._lapse = (time_s + 2.0, self._random.random() < self._lapse_share)
        return self._lapse[1]
