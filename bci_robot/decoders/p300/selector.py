"""The bookkeeping that every P300 selector shares: questions, flashes, time and stopping."""

import math
from abc import abstractmethod
from bisect import insort

import numpy as np

from bci_robot.decoders.base import Selector
from bci_robot.decoders.messages import Decision, Evidence, Question
from bci_robot.decoders.p300.epochs import join
from bci_robot.decoders.p300.stopping import log_prior, posterior, rule_for
from bci_robot.eeg.messages import Chunk
from bci_robot.stimulus.messages import Flash

BACKLOG_S = 2.0
"""Samples wait, unfiltered, until a flash needs them or this long."""


class FlashSelector(Selector):
    """Looks at the evidence once per flash, at the first sample `wait_s` or more after its onset.

    A subclass is given the samples up to that one and no further, so that neither the chunks'
    size nor anything later can change a decision.
    """

    def __init__(self, rate_hz: float, wait_s: float) -> None:
        self._half_sample_s = 0.5 / rate_hz
        self._wait_s = wait_s
        self._backlog: list[Chunk] = []
        self._taken_s = -math.inf
        self._latest_s = -math.inf
        self._question: Question | None = None
        self._waiting: list[tuple[float, tuple[int, ...]]] = []
        """Onset and targets (by position) of the flashes not yet weighed, earliest first."""
        self._due_s = math.inf

    @abstractmethod
    def _take(self, data_uv: np.ndarray, times_s: np.ndarray) -> None:
        """Take the next samples. There may be gaps among them."""

    @abstractmethod
    def _start(self, question: Question) -> None:
        """Forget the evidence."""

    @abstractmethod
    def _weigh(self, onset_s: float, lit: tuple[int, ...]) -> np.ndarray:
        """Add a flash; return each target's log-likelihood ratio against idle so far."""

    def _settled(self, choice: int | None, probability: float) -> None:
        """The question has been answered."""

    def begin(self, question: Question) -> None:
        self._question = question
        self._positions = {target: index for index, target in enumerate(question.targets)}
        self._rule = rule_for(question)
        self._log_prior = log_prior(question)
        self._log_ratios = np.zeros(len(question.targets))
        self._probabilities = posterior(self._log_prior)
        self._evidence: Evidence | None = None
        self._waiting = []
        self._end_s = question.onset_s + question.max_s
        self._start(question)
        self._schedule()

    def cancel(self) -> None:
        self._question = None
        self._due_s = math.inf

    def flash(self, flash: Flash) -> None:
        question = self._question
        if (
            question
            and 0 <= flash.onset_s + self._half_sample_s - question.onset_s < question.max_s
        ):
            names = {str(item) for item in flash.items} & self._positions.keys()
            insort(self._waiting, (flash.onset_s, tuple(sorted(self._positions[n] for n in names))))
            self._schedule()

    def push(self, chunk: Chunk) -> Decision | None:
        if not len(chunk.times_s):
            return None
        self._backlog.append(chunk)
        self._latest_s = chunk.times_s[-1]
        decision = None
        while self._latest_s >= self._due_s:
            decision = self._look()
        if self._latest_s - self._taken_s > BACKLOG_S:
            self._advance(self._latest_s - BACKLOG_S / 2)
        return decision

    def finish(self) -> Decision | None:
        if self._question is None:
            return None
        return self._decide(max(float(self._latest_s), self._question.onset_s), ended=True)

    def evidence(self) -> Evidence | None:
        return None if self._question is None else self._standing(self._question)

    def _standing(self, question: Question) -> Evidence:
        if self._evidence is None:
            *targets, idle = self._probabilities.tolist()
            self._evidence = Evidence(tuple(targets), idle, question.round_id)
        return self._evidence

    def _schedule(self) -> None:
        onset_s = self._waiting[0][0] if self._waiting else self._end_s
        # With nothing waiting, the news of a last flash is given a moment to arrive.
        wait_s = self._wait_s if self._waiting else min(self._wait_s, 0.15)
        self._due_s = onset_s + wait_s - self._half_sample_s

    def _look(self) -> Decision | None:
        time_s = self._advance(self._due_s)
        if not self._waiting:
            return self._decide(time_s, ended=True)
        self._log_ratios = self._weigh(*self._waiting.pop(0))
        self._probabilities = posterior(self._log_prior + self._log_ratios)
        self._evidence = None
        self._schedule()
        return self._decide(time_s, ended=not self._waiting and time_s >= self._due_s)

    def _advance(self, until_s: float) -> float:
        """Hand over the samples up to the first at or after `until_s`, and return its time."""
        if until_s > self._taken_s:
            data_uv, times_s = join(self._backlog)
            end = int(times_s.searchsorted(until_s)) + 1
            self._take(data_uv[:, :end], times_s[:end])
            self._backlog = [Chunk(data_uv[:, end:], times_s[end:])]
            self._taken_s = float(times_s[end - 1])
        return self._taken_s

    def _decide(self, time_s: float, ended: bool) -> Decision | None:
        question = self._question
        assert question is not None
        best = int((self._log_prior + self._log_ratios).argmax())
        probability = float(self._probabilities[best])
        chosen = self._rule(probability, ended)
        if not chosen and not ended:
            return None
        evidence = self._standing(question)
        self._settled(best if chosen else None, probability)
        self.cancel()
        choice = question.targets[best] if chosen else ""
        return Decision(choice, probability, time_s, evidence, question.round_id)
