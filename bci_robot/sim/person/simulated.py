"""A simulated person: looks at what they want, and their EEG shows it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.messages.stimulus import Flash, Onset, Round
from bci_robot.recordings.recording import IDLE
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.person.eeg import SimulatedEeg

Intent = Callable[[Round], str]
"""The target that a person attends to in a round; "" for none."""


def follow_cues(round_: Round) -> str:
    return "" if round_.cue == IDLE else round_.cue


class SimulatedPerson(Component):
    """Responds to the onsets that a display reports, except during lapses of attention."""

    subscribes = (Round, Onset, Flash)

    def __init__(
        self,
        eeg: SimulatedEeg,
        intent: Intent = follow_cues,
        lapse_share: float = 0.04,
        seed: int = 0,
    ) -> None:
        self._eeg = eeg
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
        return ()

    def _is_lapsing(self, time_s: float) -> bool:
        """Attention comes and goes in spells of two seconds."""
        if time_s >= self._lapse[0]:
            self._lapse = (time_s + 2.0, self._random.random() < self._lapse_share)
        return self._lapse[1]
