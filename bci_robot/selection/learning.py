"""Follows the decoders that learn in use: how far they have come, and what they now know."""

import math
from collections import deque
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from bci_robot.decoders.adapting import AdaptedSelector, StreamAdapter
from bci_robot.decoders.learning import LearningDecoder, LearningSelector
from bci_robot.decoders.model import Model
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.selector import Selector
from bci_robot.eeg.baseline import measured_baseline, spread_rows
from bci_robot.messages.decoding import Decision, Quality, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.setup import LearningStatus
from bci_robot.runtime.component import Component, Messages
from bci_robot.selection.decoding import FreshStart

BASELINE_S = 30.0
"""Of the EEG in which the person has just been read."""
JUDGED_ROUNDS = 20


@dataclass(frozen=True)
class Learned:
    """`model` has shown that it reads the person, and takes the place of `before`."""

    model: Model
    before: Model


class _Learner:
    """One model's selector, with what is needed to make a model of it again."""

    def __init__(self, model: Model, selector: LearningSelector, info: StreamInfo) -> None:
        self.model, self.selector = model, selector
        self._info = info
        self._chunks: deque[Chunk] = deque()
        self._onset_s: float | None = None
        self._tries: deque[tuple[float, float]] = deque(maxlen=JUDGED_ROUNDS)
        """For each round that seemed attended, the chance that it ended right, and its length."""
        self._n_chosen = 0

    def note(self, message: Chunk | Question | Decision) -> None:
        if isinstance(message, Question):
            self._onset_s = message.onset_s if message.paradigm == self.model.paradigm else None
        elif isinstance(message, Decision):
            if self._onset_s is not None and message.evidence.idle < 0.1:
                chance = message.probability * bool(message.choice)
                self._tries.append((chance, max(message.time_s - self._onset_s, 0.0)))
                self._n_chosen += bool(message.choice)
        elif not self.model.quality.usable and len(message.data_uv) == len(self._info.channels):
            self._chunks.extend([message] if message.times_s.size else [])
            while self._chunks and abs(self._chunks[-1].times_s[0] - self._chunks[0].times_s[0]) > (
                BASELINE_S
            ):
                self._chunks.popleft()

    def renew(self) -> Learned | None:
        if (learned := self.selector.take_learned()) is None:
            return None
        before, decoder = self.model, copy(self.model.decoder)
        decoder.__dict__.update(learned)
        self.model = replace(before, decoder=decoder, quality=self._quality())
        if not before.quality.usable:
            decoder.baseline_ = self._baseline()
        return Learned(self.model, before)

    def _quality(self) -> Quality:
        """With no labels, the share that is right is what the decoder itself expects."""
        stored, n_chosen, self._n_chosen = self.model.quality, self._n_chosen, 0
        accuracy, seconds = stored.accuracy, stored.seconds
        if self._tries and (not stored.usable or 2 * len(self._tries) >= JUDGED_ROUNDS):
            accuracy, seconds = np.mean(self._tries, axis=0).tolist()
        return Quality(True, accuracy, seconds, stored.n_trials + n_chosen)

    def _baseline(self) -> dict[str, Any] | None:
        model = self.model
        adapter = StreamAdapter(model.info, self._info, model.paradigm, bridged=True)
        pieces_uv = [each.data_uv for chunk in self._chunks for each in adapter(chunk)]
        self._chunks.clear()
        if not pieces_uv:
            return None
        rows = spread_rows(model.decoder.used_rows(len(model.info.channels)))
        band_hz = paradigm_named(model.paradigm).signal_band_hz
        baseline = measured_baseline([np.hstack(pieces_uv)], model.info.rate_hz, rows, band_hz)
        return asdict(baseline) if baseline else None


class LearningMonitor(Component):
    """Keeps `models` up to date, so that a fresh start of the selectors forgets nothing proven."""

    subscribes = (FreshStart, Chunk, Question, Decision)
    publishes = (LearningStatus, Learned)
    period_s = 0.5

    def __init__(
        self, models: dict[str, Model], selectors: Callable[[], Mapping[str, Selector]]
    ) -> None:
        self._models = models
        self._selectors = selectors
        self._learners: dict[str, _Learner] = {}
        self._status: LearningStatus | None = None

    def start(self, now_s: float) -> Messages:
        return self.tick(now_s)

    def handle(self, message: Any, now_s: float) -> Messages:
        if not isinstance(message, FreshStart):
            for learner in self._learners.values():
                learner.note(message)
            return ()
        self._learners = {}
        for model in message.models:
            adapted = self._selectors().get(model.paradigm)
            if isinstance(adapted, AdaptedSelector) and isinstance(adapted.inner, LearningSelector):
                self._learners[model.paradigm] = _Learner(model, adapted.inner, message.info)
        return self.tick(now_s)

    def tick(self, now_s: float) -> Messages:
        news: list[Any] = []
        progress = 1.0
        for paradigm, model in self._models.items():
            learner = self._learners.get(paradigm)
            if learner and learner.model is not model:  # the set-up has put another in its place
                learner = None
            if learner and (learned := learner.renew()):
                self._models[paradigm] = model = learned.model
                news.append(learned)
            if isinstance(model.decoder, LearningDecoder) and not model.quality.usable:
                progress = min(progress, learner.selector.progress if learner else 0.0, 0.99)
        status = LearningStatus(progress >= 1, math.floor(100 * progress) / 100)
        before, self._status = self._status, status
        return news if status == before else [status, *news]
