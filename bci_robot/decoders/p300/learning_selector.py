"""The causal path with no calibration: blind at first, then the default decoder, refitted."""

import math
from bisect import insort
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bci_robot.decoders.learning import LearningSelector
from bci_robot.decoders.p300.blind import LEAST_SAMPLES
from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES, Block, BlockStream
from bci_robot.decoders.p300.default import P300Decoder
from bci_robot.decoders.p300.likelihood import NEWS_S, TAIL_S
from bci_robot.decoders.p300.seen_round import SeenRound, seen_round
from bci_robot.decoders.p300.self_teaching import SelfTeaching
from bci_robot.decoders.p300.stopping import Posterior, log_prior
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash

LOOK_EVERY = 4
"""In blocks, while it is blind: 0.75 s."""
KEPT_BLOCKS = 320
"""A minute. Of a longer round, the end counts."""
LEAD_S = 5.0
"""A new model first hears this much of the EEG before its question, to judge the noise."""
LATE_S = 3.0
STALE_S = 2.0
STEPS_PER_BLOCK = 3


class SelfTaughtSelector(LearningSelector):
    """Keeps each round's blocks and flashes to learn from, whoever answers it."""

    def __init__(
        self,
        info: StreamInfo,
        rows: Sequence[int],
        rounds: Sequence[SeenRound],
        fitted: P300Decoder | None,
    ) -> None:
        self._rows = list(rows)
        self._info = StreamInfo(tuple(info.channels[row] for row in rows), info.rate_hz)
        self._teaching = SelfTeaching(self._info, rounds, fitted)
        self._inner = fitted.selector() if fitted else None
        self._has_news = False
        self._stream = BlockStream(len(rows), info.rate_hz)
        self._blocks: deque[Block] = deque(maxlen=KEPT_BLOCKS)
        self._chunks: deque[Chunk] = deque()
        self._open: Posterior | None = None

    @property
    def progress(self) -> float:
        return 1.0 if self._inner else min(self._teaching.history.proof.progress, 0.95)

    def take_learned(self) -> dict[str, Any] | None:
        has_news, self._has_news, teaching = self._has_news, False, self._teaching
        return {"rounds_": teaching.rounds, "fitted_": teaching.fitted} if has_news else None

    def begin(self, question: Question) -> None:
        if self._teaching.settle(question.onset_s) and (fitted := self._teaching.fitted):
            before, self._inner, self._has_news = self._inner, fitted.selector(), True
            if before:
                self._inner.carry_on_from(before)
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
                self._teaching.step()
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
            posterior.update(self._teaching.history.log_ratios(seen))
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
            if seen := self._seen(question, decision.time_s):
                self._teaching.note(seen, question, decision)
        return decision


def _from(chunk: Chunk, first: int) -> Chunk:
    return Chunk(chunk.data_uv[:, first:], chunk.times_s[first:])
