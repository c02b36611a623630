"""Knows whether the decoder can read the person, by their signal and by what rounds yield."""

from itertools import pairwise
from typing import Any

import numpy as np

from bci_robot.decoders.adapting import StreamAdapter
from bci_robot.decoders.model import Model
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.eeg.baseline import spread_rows
from bci_robot.eeg.watch import SignalWatch
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.dialogue import Selection
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.setup import Readability
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Component, Messages
from bci_robot.selection.decoding import FreshStart
from bci_robot.selection.learning import Learned

GOOD_TIME_S = 8.0
"""For a round to tell a choice from none. A slower person has `SLOWER` times their usual."""
SLOWER = 1.5
TOLD_APART = 0.9
PROOF_SELECTIONS = 2


class ReadabilityJudge:
    """Judges one model's stream and rounds. `cause` is empty while the person can be read."""

    def __init__(self, model: Model) -> None:
        self._model = model
        band_hz = paradigm_named(model.paradigm).signal_band_hz
        rows = spread_rows(model.decoder.used_rows(len(model.info.channels)))
        self._watch = SignalWatch(
            model.info.rate_hz, rows, band_hz, model.decoder.baseline(band_hz)
        )
        self._good_s = max(GOOD_TIME_S, SLOWER * model.quality.seconds)
        self._question: Question | None = None
        self._forced = False
        self._evidence: Evidence | None = None
        self._blank_s = 0.0
        """Of asking, since the evidence last moved."""
        self._vague_s = 0.0
        """Of asking on a doubtful signal, since a round last told anything apart."""
        self._asked_s, self._n_choices, self._n_proofs = 0.0, 0, 0

    @property
    def cause(self) -> str:
        yields_nothing = self._blank_s >= GOOD_TIME_S or self._vague_s >= self._good_s
        return self._watch.trouble or ("no_evidence" if yields_nothing else "")

    def listen_to(self, info: StreamInfo) -> None:
        self.info, self._sample_s = info, 1 / info.rate_hz
        self._adapter = StreamAdapter(self._model.info, info, self._model.paradigm, bridged=True)

    def push(self, chunk: Chunk) -> None:
        for adapted in self._adapter(chunk):
            self._watch.push(adapted)
        seconds = chunk.times_s.size * self._sample_s
        if self._question:
            self._blank_s += seconds
            self._asked_s += seconds
        if not self._watch.doubtful:
            self._vague_s = max(0.0, self._vague_s - seconds)
        elif self._question:
            self._vague_s = min(self._vague_s + seconds, 2 * self._good_s)
        if not self._watch.trouble:
            self._asked_s, self._n_choices, self._n_proofs = 0.0, 0, 0

    def note(self, message: Round | Question | Evidence | Decision | Selection) -> None:
        match message:
            case Round():
                self._question = None
            case Question(paradigm=self._model.paradigm):
                self._question, self._evidence = message, None
            case Evidence() if self._question:
                self._weigh(message)
            case Decision() if self._question:
                self._weigh(message.evidence)
                self._n_choices += bool(message.choice)
                self._forced, self._question = self._question.forced, None
            case Selection(supplied=False) if self._asked_s:
                self._count(message)

    def _weigh(self, evidence: Evidence) -> None:
        before, self._evidence = self._evidence or evidence, evidence
        if max(*evidence.probabilities, evidence.idle) >= TOLD_APART:
            self._blank_s = self._vague_s = 0.0
        elif evidence.probabilities != before.probabilities:
            self._blank_s = 0.0

    def _count(self, selection: Selection) -> None:
        """Menus answered in a row and in good time prove the person readable, as the signal is."""
        answered = selection.cell and self._asked_s <= self._n_choices * self._good_s
        self._n_proofs = self._n_proofs + 1 if answered else 0
        self._asked_s, self._n_choices = 0.0, 0
        # Forced rounds choose even from noise, and a headset that seems off most likely is.
        if self._n_proofs >= PROOF_SELECTIONS + self._forced + (self._watch.trouble == "off"):
            self._watch.accept()


class ReadabilityMonitor(Component):
    """Publishes whether every model in use can read the person. It never holds up a round."""

    subscribes = (FreshStart, Learned, Chunk, Round, Question, Evidence, Decision, Selection)
    publishes = (Readability,)
    period_s = 0.5

    def __init__(self) -> None:
        self._judges: dict[Model, ReadabilityJudge] = {}
        self._n_channels = 0
        self._chunks: list[Chunk] = []
        self._status = Readability(True)

    def start(self, now_s: float) -> Messages:
        return (self._status,)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Chunk):
            if self._judges and len(message.data_uv) == self._n_channels and message.times_s.size:
                self._chunks.append(message)
        elif isinstance(message, FreshStart):
            self._begin(message)
        elif isinstance(message, Learned):
            self._renew(message)
        else:
            if not isinstance(message, Evidence):
                self._catch_up()
            for judge in self._judges.values():
                judge.note(message)
        return ()

    def tick(self, now_s: float) -> Messages:
        self._catch_up()
        cause = next(filter(None, (judge.cause for judge in self._judges.values())), "")
        before, self._status = self._status, Readability(not cause, cause)
        return () if self._status == before else (self._status,)

    def _begin(self, start: FreshStart) -> None:
        """A new recording file is no reason to forget that the headset is off."""
        self._chunks, self._n_channels = [], len(start.info.channels)
        self._judges = {
            model: self._judges.get(model) or ReadabilityJudge(model) for model in start.models
        }
        for judge in self._judges.values():
            judge.listen_to(start.info)

    def _renew(self, learned: Learned) -> None:
        """A person who has just been shown readable is judged by the signal in which they were."""
        if judge := self._judges.pop(learned.before, None):
            if not learned.before.quality.usable:
                info, judge = judge.info, ReadabilityJudge(learned.model)
                judge.listen_to(info)
            self._judges[learned.model] = judge

    def _catch_up(self) -> None:
        chunks, self._chunks = _joined(self._chunks), []
        for judge in self._judges.values():
            for chunk in chunks:
                judge.push(chunk)


def _joined(chunks: list[Chunk]) -> list[Chunk]:
    """The same samples in as few chunks as their gaps allow."""
    edges = [index for index, chunk in enumerate(chunks) if chunk.lost_before or not index]
    return [
        Chunk(
            np.hstack([each.data_uv for each in chunks[first:end]]),
            np.concatenate([each.times_s for each in chunks[first:end]]),
            chunks[first].lost_before,
        )
        for first, end in pairwise([*edges, len(chunks)])
    ]
