"""Cued trials, as calibration, the daily check and experiments run them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bci_robot.messages.decoding import Question
from bci_robot.messages.setup import InputStatus
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.recordings.recording import IDLE
from bci_robot.runtime.component import Component, Messages

LAST_RESPONSE_S = 0.9
"""Recorded after a trial's end, to hold the response to its last flash."""
ONSET_DEADLINE_S = 5.0


def question_for(round_: Round, onset_s: float, forced: bool) -> Question:
    """What a round asks of the decoder, once it has really begun."""
    targets = tuple(option.target for option in round_.options)
    question = Question(onset_s, targets, round_.max_s, forced=forced, paradigm=round_.paradigm)
    return replace(question, round_id=round_.id, codes=round_.codes)


def cued_trials(template: Round, n_trials: int, idle: bool, seed: int | None) -> list[Round]:
    """Trials in blocks that cue every target once (and idling, with `idle`) in random order."""
    random = np.random.default_rng(seed)
    cues = [option.target for option in template.options] + [IDLE] * idle
    n_blocks = -(-n_trials // len(cues))
    order = [cues[index] for _ in range(n_blocks) for index in random.permutation(len(cues))]
    return [replace(template, cue=cue) for cue in order[:n_trials]]


class CuedRun(Component):
    """Presents trials one after another. One that is interrupted or never starts is repeated."""

    subscribes = (Onset, InputStatus)
    publishes = (Round,)
    period_s = 0.1

    def __init__(self, trials: Sequence[Round], round_ids: Iterator[int]) -> None:
        self.trials = trials
        self.n_done = 0
        self.current: Round | None = None
        self._round_ids = round_ids
        self._ready = True
        self._began = False
        self._deadline_s = 0.0

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, InputStatus):
            self._ready = message.ready or message.problem == "model"
            if not self._ready:
                return self.close(now_s)
        elif self.current and message.round_id == self.current.id:
            self._began = True
            self._deadline_s = message.time_s + self.current.max_s + LAST_RESPONSE_S
        return ()

    def tick(self, now_s: float) -> Messages:
        if self.current and now_s >= self._deadline_s:
            return self.end_trial(now_s)
        if self.current or not self._ready:
            return ()
        if self.n_done >= len(self.trials):
            self.finished = True
            return ()
        self.current = replace(self.trials[self.n_done], id=next(self._round_ids))
        self._began, self._deadline_s = False, now_s + self.current.lead_s + ONSET_DEADLINE_S
        return (self.current,)

    def end_trial(self, now_s: float) -> Messages:
        self.n_done += self._began
        return self.close(now_s)

    def close(self, now_s: float) -> Messages:
        was_showing, self.current = self.current, None
        return (Round(next(self._round_ids)),) if was_showing else ()
