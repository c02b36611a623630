"""The bookkeeping of selectors that weigh one epoch per flash."""

import math
from abc import abstractmethod
from bisect import insort

import numpy as np

from bci_robot.decoders.base import Selector
from bci_robot.decoders.p300.epochs import join
from bci_robot.decoders.p300.stopping import IDLE_PRIOR, Posterior
from bci_robot.decoders.recent_rounds import IdlePrior
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.stimulus import Flash

BACKLOG_S = 2.0
"""Samples wait, unfiltered, until a flash needs them or this long."""
LAST_NEWS_S = 0.15
"""How long after the end of a question the news of a last flash is awaited."""
STALE_S = 1.5


class FlashSelector(Selector):
    """Looks at the evidence once per flash, just over `wait_s` after its onset.

    A subclass is given the samples up to then and no further, so that neither the chunks'
    size nor anything later can change a decision.
    """

    adapts = False
    """Whether it heeds what came before a question. A published method stays as published."""

    def __init__(self, rate_hz: float, wait_s: float) -> None:
        self._sample_s = 1 / rate_hz
        # On a board that runs slow, an epoch's last sample comes a little late.
        self._wait_s = 1.02 * wait_s
        self._backlog: list[Chunk] = []
        self._taken_s = -math.inf
        self._latest_s = -math.inf
        self._open: Posterior | None = None
        self._waiting: list[tuple[float, tuple[int, ...]]] = []
        """Onset and targets (by position) of the flashes not yet weighed, earliest first."""
        self._due_s = math.inf
        self._idle_prior = IdlePrior(IDLE_PRIOR)

    @abstractmethod
    def _take(self, data_uv: np.ndarray, times_s: np.ndarray) -> None:
        """Take the next samples. There may be gaps among them."""

    @abstractmethod
    def _start(self, question: Question) -> None:
        """Forget the evidence."""

    @abstractmethod
    def _weigh(self, onset_s: float, lit: tuple[int, ...]) -> np.ndarray:
        """Add a flash; return each target's log-likelihood ratio against idle so far."""

    def begin(self, question: Question) -> None:
        idle_prior = self._idle_prior(question) if self.adapts else IDLE_PRIOR
        self._open = Posterior(question, self._sample_s, idle_prior)
        self._waiting = []
        self._start(question)
        self._schedule(self._open)

    def cancel(self) -> None:
        self._open = None

    def flash(self, flash: Flash) -> None:
        if self._open and (lit := self._open.positions(flash)) is not None:
            insort(self._waiting, (flash.onset_s, lit))
            self._schedule(self._open)

    def push(self, chunk: Chunk) -> Decision | None:
        if not len(chunk.times_s):
            return None
        self._backlog.append(chunk)
        self._latest_s = chunk.times_s[-1]
        decision = None
        while self._open and self._latest_s >= self._due_s:
            if decision := self._look(self._open):
                self._idle_prior.note(self._open.question, decision)
                self.cancel()
        if self._latest_s - self._taken_s > BACKLOG_S:
            self._advance(self._latest_s - BACKLOG_S / 2)
        return decision

    def finish(self) -> Decision | None:
        posterior, self._open = self._open, None
        if posterior is None:
            return None
        if decision := posterior.decide(max(self._latest_s, posterior.question.onset_s), True):
            self._idle_prior.note(posterior.question, decision)
        return decision

    def evidence(self) -> Evidence | None:
        return self._open.evidence() if self._open else None

    def _schedule(self, posterior: Posterior) -> None:
        if self._waiting:
            self._due_s = self._waiting[0][0] + self._wait_s - self._sample_s / 2
        else:
            self._due_s = posterior.end_s + LAST_NEWS_S

    def _look(self, posterior: Posterior) -> Decision | None:
        time_s = self._advance(self._due_s)
        on_time = time_s < self._due_s + STALE_S or posterior.question.forced
        if not self._waiting:
            return posterior.decide(time_s, ended=True)
        log_ratios = self._weigh(*self._waiting.pop(0))
        if on_time:
            posterior.update(log_ratios)
        else:  # the stream was silent: what came before is stale
            self._start(posterior.question)
            posterior.clear()
        self._schedule(posterior)
        return posterior.decide(time_s, ended=not self._waiting and time_s >= self._due_s)

    def _advance(self, until_s: float) -> float:
        """Hand over the samples up to the first at or after `until_s`, and return its time."""
        if until_s > self._taken_s:
            data_uv, times_s = join(self._backlog)
            end = int(times_s.searchsorted(until_s)) + 1
            self._take(data_uv[:, :end], times_s[:end])
            self._backlog = [Chunk(data_uv[:, end:], times_s[end:])]
            self._taken_s = float(times_s[end - 1])
        return self._taken_s
