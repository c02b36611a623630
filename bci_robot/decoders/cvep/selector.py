"""The causal path of c-VEP: gathers a trial, and stops as soon as its reader is sure."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from bci_robot.decoders.cvep import posterior
from bci_robot.decoders.cvep.codes import GRID_HZ
from bci_robot.decoders.cvep.noise import Whitened, remember, whiten
from bci_robot.decoders.cvep.reader import Reader
from bci_robot.decoders.cvep.sampling import last_sample, n_points, on_grid
from bci_robot.decoders.selector import Selector
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.stimulus import Code, Frames

FIRST_POINTS = 60
LONGEST_S = 30.0
REPORTED_WITHIN_S = 0.15
"""Newer frames are taken to be on time, so that no decision depends on when a report came."""
_KEPT_S = 3.0
_SLOWER_FROM = 480
_SEEMS_IDLE, _IDLE_PACE = 0.9, 3


def next_look(n: int, every: int) -> int:
    """When to weigh a trial of `n` points again. Long ones are weighed less often."""
    return max(FIRST_POINTS, n + every * (1 + n // _SLOWER_FROM))


class CodeSelector(Selector):
    def __init__(
        self, reader: Reader, rows: Sequence[int], rate_hz: float, noise: np.ndarray | None
    ) -> None:
        self.reader = reader
        self.noise = noise
        self._rows = list(rows)
        self._rate_hz = rate_hz
        self.forget_stream()
        self._question: Question | None = None
        self._lesson: tuple[Whitened, Sequence[Code], Frames, np.ndarray] | None = None

    def forget_stream(self) -> None:
        """The next samples are on another clock."""
        self._data_uv, self._times_s = np.empty((len(self._rows), 0)), np.empty(0)

    def begin(self, question: Question) -> None:
        self.settle()
        self._question, self._frames = question, Frames()
        by_target = {code.target: code for code in question.codes}
        self._coded = [index for index, each in enumerate(question.targets) if each in by_target]
        self._codes = tuple(by_target[question.targets[index]] for index in self._coded)
        self._n_most = n_points(min(question.max_s, LONGEST_S), self._rate_hz)
        self._grid_uv = np.empty((0, len(self._rows)))
        self._used_s = question.onset_s
        self._weighed: tuple[Whitened, Sequence[Code], Frames] | None = None
        self._chances = posterior.probabilities(np.zeros(len(question.targets)), question.prior)

    def settle(self) -> None:
        """Learn from the last trial. It is put off until now so that its answer is not."""
        if self._lesson:
            lesson, self._lesson = self._lesson, None
            self._learn(*lesson)

    def _learn(
        self, trial: Whitened, codes: Sequence[Code], frames: Frames, chances: np.ndarray
    ) -> None:
        self.noise = remember(self.noise, trial)
        self.reader = self.reader.learn(trial, codes, frames, chances)

    def cancel(self) -> None:
        self._question = None

    def frames(self, frames: Frames) -> None:
        if self._question:
            self._frames = self._frames.followed_by(frames)

    def push(self, chunk: Chunk) -> Decision | None:
        if not chunk.times_s.size:
            return None
        self._data_uv = np.hstack([self._data_uv, chunk.data_uv[self._rows]])
        self._times_s = np.concatenate([self._times_s, chunk.times_s])
        decision = self._advance(self._question) if self._question else None
        waiting_s = self._used_s if self._question else np.inf
        first = np.searchsorted(self._times_s, min(waiting_s, self._times_s[-1]) - _KEPT_S)
        self._data_uv, self._times_s = self._data_uv[:, first:], self._times_s[first:]
        return decision

    def finish(self) -> Decision | None:
        if not (question := self._question):
            return None
        if decision := self._advance(question):
            return decision
        seconds = self._times_s[-1] - question.onset_s if self._times_s.size else 0.0
        for n in range(min(round(seconds * GRID_HZ), self._n_most), len(self._grid_uv), -1):
            if self._extend(question, n):
                self._weigh(question)
                break
        return self._decide(question)

    def evidence(self) -> Evidence | None:
        return self._evidence() if self._question else None

    def _advance(self, question: Question) -> Decision | None:
        while True:
            every = self.reader.every * (_IDLE_PACE if self._chances[-1] > _SEEMS_IDLE else 1)
            n = min(next_look(len(self._grid_uv), every), self._n_most)
            if question.forced:
                n = self._n_most
            if not self._extend(question, n):
                return None
            self._weigh(question)
            if n == self._n_most or self._is_sure(question):
                return self._decide(question)

    def _extend(self, question: Question, n: int) -> bool:
        """Make the grid `n` points long, if the samples for that have come."""
        first = int(np.searchsorted(self._times_s, question.onset_s - 0.25 / self._rate_hz))
        after_s = self._times_s[first:] - question.onset_s
        if (last := last_sample(after_s, self._rate_hz, n)) >= after_s.size:
            return False
        more_uv = on_grid(self._data_uv[:, first:], after_s, self._rate_hz, len(self._grid_uv), n)
        self._grid_uv = np.vstack([self._grid_uv, more_uv])
        self._used_s = float(self._times_s[first + last])
        return True

    def _weigh(self, question: Question) -> None:
        if not self._codes or not (trial := whiten(self._grid_uv, self.noise)):
            return
        n = bisect_right(self._frames.after_s, len(self._grid_uv) / GRID_HZ - REPORTED_WITHIN_S)
        frames = Frames(self._frames.steps[:n], self._frames.after_s[:n])
        self._weighed = (trial, self._codes, frames)
        ratios = np.full(len(question.targets), -np.inf)
        ratios[self._coded] = self.reader.weigh(*self._weighed)
        self._chances = posterior.probabilities(ratios, question.prior)

    def _is_sure(self, question: Question) -> bool:
        certainty = question.certainty or posterior.CERTAINTY
        return self._chances[:-1].max(initial=0.0) >= certainty

    def _decide(self, question: Question) -> Decision:
        self._question, chances = None, self._chances[:-1]
        if self._weighed:
            self._lesson = (*self._weighed, chances[self._coded])
        if not chances.size or not (question.forced or self._is_sure(question)):
            return Decision("", float(self._chances[-1]), self._used_s, self._evidence())
        best = int(chances.argmax())
        chance = chances[best] / (max(chances.sum(), 1e-300) if question.forced else 1.0)
        return Decision(question.targets[best], float(chance), self._used_s, self._evidence())

    def _evidence(self) -> Evidence:
        return Evidence(tuple(self._chances[:-1].tolist()), float(self._chances[-1]))
