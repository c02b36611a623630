"""The causal path with no calibration: blind at first, then the default decoder, refitted."""

import math
from bisect import insort
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bci_robot.decoders.learning import LearningSelector
from bci_robot.decoders.p300.blind import LEAST_SAMPLES
from bci_robot.decoders.p300.blind_history import BlindHistory
from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES, Block, BlockStream, decimation
from bci_robot.decoders.p300.default import P300Decoder
from bci_robot.decoders.p300.likelihood import NEWS_S, TAIL_S
from bci_robot.decoders.p300.refitting import latest, refit
from bci_robot.decoders.p300.seen_round import SeenRound, seen_round
from bci_robot.decoders.p300.stopping import Posterior, log_prior
from bci_robot.decoders.selector import Selector
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.runtime.steps import finished

LOOK_EVERY = 4
"""In blocks, while it is blind: 0.75 s."""
KEPT_BLOCKS = 320
"""A minute. Of a longer round, the end counts."""
LEAD_S = 5.0
"""A new model first hears this much of the EEG before its question, to judge the noise."""
LATE_S = 3.0
STALE_S = 2.0
SURE = 0.95
STEPS_PER_BLOCK = 3
FIRST_MODEL_ROUNDS = 5
"""With fewer, a reading in which every item is off by one step may still lead."""
REVIEWED_ROUNDS = 10
"""After its first model, it still doubts all its guesses for this many attended rounds."""


class SelfTaughtSelector(LearningSelector):
    """Learns after each round, a few short steps with each block, so that nothing waits for it.

    The next question finishes what is left, so no decision depends on the pace of those steps.
    """

    def __init__(
        self,
        info: StreamInfo,
        rows: Sequence[int],
        rounds: Sequence[SeenRound],
        fitted: P300Decoder | None,
    ) -> None:
        self._rows = list(rows)
        self._info = StreamInfo(tuple(info.channels[row] for row in rows), info.rate_hz)
        self._period_s = decimation(info.rate_hz) / info.rate_hz
        self._rounds, self._fitted = list(rounds), fitted
        self._history = BlindHistory(len(rows), self._period_s)
        if rounds and not fitted:
            self._history.read(rounds)
        self._n_to_review = 0 if fitted else REVIEWED_ROUNDS
        self._inner: Selector | None = fitted.selector() if fitted else None
        self._inner_is_old = self._has_news = False
        self._lesson: Iterator[None] = iter(())
        self._stream = BlockStream(len(rows), info.rate_hz)
        self._blocks: deque[Block] = deque(maxlen=KEPT_BLOCKS)
        self._chunks: deque[Chunk] = deque()
        self._open: Posterior | None = None

    @property
    def progress(self) -> float:
        return 1.0 if self._fitted else min(self._history.proof.progress, 0.99)

    def take_learned(self) -> dict[str, Any] | None:
        has_news, self._has_news = self._has_news, False
        return {"rounds_": list(self._rounds), "fitted_": self._fitted} if has_news else None

    def begin(self, question: Question) -> None:
        finished(self._lesson)
        if self._fitted and self._inner_is_old:
            self._inner, self._inner_is_old = self._fitted.selector(), False
            for chunk in self._chunks:
                first = int(chunk.times_s.searchsorted(question.onset_s - LEAD_S))
                self._inner.push(_from(chunk, first) if first else chunk)
        self._open = Posterior(question, 1 / self._info.rate_hz)
        self._flashes: list[tuple[float, tuple[int, ...]]] = []
        self._looked_s = self._usable_s = self._from_s = question.onset_s
        self._n_looks = 0
        if self._inner:
            self._inner.begin(question)

    def cancel(self) -> None:
        self._open = None
        if self._inner:
            self._inner.cancel()

    def flash(self, flash: Flash) -> None:
        if self._open and (lit := self._open.positions(flash)) is not None:
            insort(self._flashes, (flash.onset_s, lit))
        if self._inner:
            self._inner.flash(flash)

    def push(self, chunk: Chunk) -> Decision | None:
        if not chunk.times_s.size:
            return None
        chunk = replace(chunk, data_uv=chunk.data_uv[self._rows])
        stepped_back = bool(self._chunks) and chunk.times_s[0] < self._chunks[-1].times_s[0]
        if stepped_back:
            self._chunks.clear()
            self._blocks.clear()
        self._chunks.append(chunk)
        while self._chunks[0].times_s[-1] < chunk.times_s[0] - LEAD_S - LATE_S:
            self._chunks.popleft()
        for block in self._stream.push(chunk):
            self._blocks.append(block)
            for _ in range(STEPS_PER_BLOCK):
                next(self._lesson, None)
        if self._inner:
            return self._close(self._inner.push(chunk))
        if self._open and stepped_back:
            self._open.clear()
            return self._close(self._open.decide(chunk.times_s[0], ended=True))
        return self._close(self._catch_up(self._open)) if self._open else None

    def finish(self) -> Decision | None:
        if self._inner:
            return self._close(self._inner.finish())
        if not (posterior := self._open):
            return None
        decision = self._catch_up(posterior) or self._look(posterior, self._looked_s, ended=True)
        return self._close(decision)

    def evidence(self) -> Evidence | None:
        if self._inner:
            return self._inner.evidence()
        return self._open.evidence() if self._open else None

    def fits(self) -> bool:
        return self._inner.fits() if self._inner else True

    def _catch_up(self, posterior: Posterior) -> Decision | None:
        if not self._blocks or self._blocks[-1].times_s[-1] <= self._looked_s:
            return None
        for block in [each for each in self._blocks if each.times_s[-1] > self._looked_s]:
            self._looked_s = end_s = block.times_s.item(-1)
            if end_s - self._usable_s > STALE_S and not posterior.question.forced:
                self._from_s = end_s
                posterior.clear()
            self._usable_s = end_s if block.live else self._usable_s
            self._n_looks += 1
            last_s = self._flashes[-1][0] if self._flashes else -math.inf
            ended = end_s >= max(posterior.end_s + NEWS_S, last_s + TAIL_S)
            due = self._n_looks % LOOK_EVERY == 0
            if (ended or due) and (decision := self._look(posterior, end_s, ended)):
                return decision
        return None

    def _look(self, posterior: Posterior, end_s: float, ended: bool) -> Decision | None:
        if seen := self._seen(posterior.question, end_s):
            posterior.update(self._history.log_ratios(seen))
        return posterior.decide(end_s, ended)

    def _seen(self, question: Question, end_s: float) -> SeenRound | None:
        blocks = [each for each in self._blocks if self._from_s < each.times_s[-1] <= end_s]
        flashes = [each for each in self._flashes if each[0] <= end_s - NEWS_S]
        seen = seen_round(blocks, question.onset_s, flashes, np.exp(log_prior(question)))
        least = 1 if self._inner else LEAST_SAMPLES
        return seen if seen and BLOCK_SAMPLES * len(seen.ends_s) >= least else None

    def _close(self, decision: Decision | None) -> Decision | None:
        if decision and self._open:
            question, self._open = self._open.question, None
            self._lesson = self._learn(question, decision, self._seen(question, decision.time_s))
        return decision

    def _learn(
        self, question: Question, decision: Decision, seen: SeenRound | None
    ) -> Iterator[None]:
        if seen is None:
            return
        if self._fitted and self._n_to_review <= 0:
            if not decision.choice or decision.probability < SURE:
                return
            rounds = [*self._rounds, replace(seen, target=question.targets.index(decision.choice))]
        else:
            if self._fitted and decision.evidence.idle > 0.5:
                return
            self._n_to_review -= bool(self._fitted)
            yield from self._history.add(seen)
            if self._history.proof.progress < 1:
                return
            rounds = [each for each in (yield from self._history.believed()) if each.target >= 0]
            if len(rounds) < FIRST_MODEL_ROUNDS:
                return
        rounds = latest(rounds, self._period_s)
        if fitted := (yield from refit(self._fitted, self._info, rounds)):
            self._rounds, self._fitted = rounds, fitted
            self._inner_is_old = self._has_news = True


def _from(chunk: Chunk, first: int) -> Chunk:
    return Chunk(chunk.data_uv[:, first:], chunk.times_s[first:])
