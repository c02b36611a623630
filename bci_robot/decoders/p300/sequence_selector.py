"""The default decoder's causal path."""

import math
from collections import deque

import numpy as np

from bci_robot.decoders.base import Selector
from bci_robot.decoders.p300.blocks import BlockStream
from bci_robot.decoders.p300.likelihood import (
    LAG_PRIOR,
    NEWS_S,
    TAIL_S,
    FlashLikelihood,
    Sums,
    by_gain_and_lag,
    joint_prior,
    likelihoods,
)
from bci_robot.decoders.p300.noise import NoiseTracker, WhiteBlock
from bci_robot.decoders.p300.response import ResponseModel, damping
from bci_robot.decoders.p300.score_noise import LEAST_VARIANCE, ScoreNoise, expected_variance
from bci_robot.decoders.p300.stopping import IDLE_PRIOR, Posterior
from bci_robot.decoders.recent_rounds import RecentRounds, Ways
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash

HISTORY_BLOCKS = 12
"""Kept for news that comes late: over two seconds."""
STALE_S = 2.0
"""Evidence is dropped after this long without usable EEG."""
LAG_MEMORY = 0.7
"""How much of the belief about the display's lag comes from the last sure selection."""
SURE = 0.95


class SequenceSelector(Selector):
    """Looks at the evidence after each block, about five times a second."""

    def __init__(self, info: StreamInfo, model: ResponseModel, confidence: float) -> None:
        self._sample_s = 1 / info.rate_hz
        self._most_confidence = damping(model) / LEAST_VARIANCE
        self._scores = ScoreNoise(expected_variance(confidence))
        self._rounds = RecentRounds(IDLE_PRIOR)
        self._blocks = BlockStream(len(info.channels), info.rate_hz)
        self._noise = NoiseTracker(model)
        self._history: deque[tuple[float, WhiteBlock | None]] = deque(maxlen=HISTORY_BLOCKS)
        """Each block's end, and the block unless it is unusable."""
        self._n_waiting = 0
        """How many of the newest blocks the open question has yet to weigh."""
        self._before: deque[tuple[Sums, float, float]] = deque(maxlen=HISTORY_BLOCKS)
        """The sums, what is explained and the last usable time, before each block was weighed."""
        self._lag_prior = LAG_PRIOR
        self._open: Posterior | None = None

    def begin(self, question: Question) -> None:
        prior = self._rounds.prior(question)
        self._open = Posterior(question, self._sample_s, 1 - prior.attending)
        self._distracted_share = prior.distracted / (1 - prior.attending)
        self._joint_prior = joint_prior(self._lag_prior)
        confidence, lag = self._confidence(0.0, 0), int(self._lag_prior.argmax())
        self._likelihood = FlashLikelihood(len(question.targets), confidence, lag)
        self._explained = 0.0
        """How much of the scores' sum of squares the leading item accounts for."""
        self._distracted_odds = 1.0
        """The likelihood of being distracted over that of being idle in any way."""
        self._usable_s = question.onset_s
        self._before.clear()
        self._n_waiting = sum(end_s > question.onset_s for end_s, _ in self._history)

    def cancel(self) -> None:
        self._open = None

    def flash(self, flash: Flash) -> None:
        if self._open is None or (lit := self._open.positions(flash)) is None:
            return
        self._likelihood.add(flash.onset_s, lit)
        # Late news: take back the blocks that should have heeded it.
        while (
            self._before
            and self._n_waiting < len(self._history)
            and self._history[-self._n_waiting - 1][0] - NEWS_S >= flash.onset_s
        ):
            self._likelihood.sums, self._explained, self._usable_s = self._before.pop()
            self._n_waiting += 1

    def push(self, chunk: Chunk) -> Decision | None:
        decision = self._catch_up() if self._open and self._n_waiting else None
        for block in self._blocks.push(chunk):
            end_s = block.times_s.item(-1)
            if self._history and end_s <= self._history[-1][0]:
                decision = self._clock_stepped_back(end_s) or decision
            self._history.append((end_s, self._noise(block)))
            if self._open:
                self._n_waiting += 1
                decision = self._catch_up()
        return decision

    def finish(self) -> Decision | None:
        decision = self._catch_up()
        if self._open:
            last_s = self._history[-1][0] if self._history else -math.inf
            decision = self._answer(self._open, max(last_s, self._open.question.onset_s), True)
        return decision

    def evidence(self) -> Evidence | None:
        return self._open.evidence() if self._open else None

    def carry_on_from(self, other: "SequenceSelector") -> None:
        """Keep what the selector of an earlier model has learned in use."""
        self._scores, self._rounds, self._lag_prior = other._scores, other._rounds, other._lag_prior

    def fits(self) -> bool:
        return not (self._rounds.misread or self._scores.drowns_responses)

    def _clock_stepped_back(self, time_s: float) -> Decision | None:
        self._history.clear()
        if self._open is None:
            return None
        self._open.clear()
        return self._answer(self._open, time_s, ended=True)

    def _catch_up(self) -> Decision | None:
        decision = None
        while self._open and self._n_waiting:
            end_s, block = self._history[-self._n_waiting]
            self._n_waiting -= 1
            decision = self._look(self._open, end_s, block)
        return decision

    def _look(
        self, posterior: Posterior, end_s: float, block: WhiteBlock | None
    ) -> Decision | None:
        self._before.append((self._likelihood.sums, self._explained, self._usable_s))
        if end_s - self._usable_s > STALE_S and not posterior.question.forced:
            self._likelihood.clear()
            posterior.clear()
            self._explained, self._distracted_odds = 0.0, 1.0
        if block and end_s > posterior.question.onset_s:
            self._usable_s = end_s
            if self._likelihood.weigh(block):
                self._update(posterior)
        onsets_s = self._likelihood.onsets_s
        ended = end_s >= posterior.end_s + NEWS_S and not (
            onsets_s and end_s < onsets_s[-1] + TAIL_S
        )
        return self._answer(posterior, end_s, ended)

    def _update(self, posterior: Posterior) -> None:
        totals, _, _, squares, n_scored = self._likelihood.sums
        confidence = self._confidence(squares - self._explained, n_scored)
        items, watching, unresponsive, distracted = likelihoods(
            totals, confidence, self._joint_prior
        )
        share = self._distracted_share
        idle = (1 - share) * (watching + unresponsive) / 2 + share * distracted
        posterior.update_likelihoods(items, idle)
        self._distracted_odds = distracted / idle
        self._explained = max(0.0, 2 * math.log(max(items) / watching) / confidence)

    def _confidence(self, squares: float, n_scored: int) -> float:
        """The factor on log-likelihoods."""
        return min(1 / self._scores.variance(squares, n_scored), self._most_confidence)

    def _answer(self, posterior: Posterior, time_s: float, ended: bool) -> Decision | None:
        decision = posterior.decide(time_s, ended)
        if decision:
            self._open = None
            self._learn(posterior, decision)
        return decision

    def _learn(self, posterior: Posterior, decision: Decision) -> None:
        totals, _, _, squares, n_scored = self._likelihood.sums
        chosen, question = bool(decision.choice), posterior.question
        if chosen and decision.probability >= SURE:
            logs = by_gain_and_lag(totals, self._confidence(squares - self._explained, n_scored))
            joint = logs[:, question.targets.index(decision.choice)] + np.log(self._joint_prior)
            belief = np.exp(joint - np.logaddexp.reduce(joint)).reshape(-1, len(LAG_PRIOR))
            self._lag_prior = LAG_MEMORY * belief.sum(0) + (1 - LAG_MEMORY) * LAG_PRIOR
        if n_scored:
            loudness = self._noise.usual_loudness
            self._scores.note(squares - self._explained, n_scored, chosen, loudness)
        attending, idle = posterior.relative_likelihoods()
        share, odds = self._distracted_share, self._distracted_odds
        calm = max(0.0, 1 - share * odds) / (1 - share)
        self._rounds.note(question, chosen, Ways(attending, idle * calm, idle * odds))
