"""The causal path with no calibration, which also tests whether it reads the person."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bci_robot.decoders.cvep.blind import BlindReader
from bci_robot.decoders.cvep.noise import Whitened
from bci_robot.decoders.cvep.reader import Reader, TemplateReader
from bci_robot.decoders.cvep.response import packed
from bci_robot.decoders.cvep.selector import CodeSelector
from bci_robot.decoders.learning import LearningSelector
from bci_robot.decoders.proof import Proof, agreement
from bci_robot.messages.stimulus import Code, Frames

FEWEST_ROUNDS = 4
"""That must agree with a response found in earlier ones. Codes are not drawn at random, as the
order of flashes is, so one round is trusted less."""
PIECE_POINTS = 30
PATIENCE = 12
"""After this many rounds with no progress, what it took for a response is forgotten."""


class ProvingSelector(CodeSelector, LearningSelector):
    def __init__(
        self,
        reader: Reader,
        rows: Sequence[int],
        rate_hz: float,
        noise: np.ndarray | None,
        proven: bool,
    ) -> None:
        super().__init__(reader, rows, rate_hz, noise)
        self._proof = Proof(FEWEST_ROUNDS)
        self._proof.progress = float(proven)
        self._n_in_vain = 0
        self._has_news = False

    @property
    def progress(self) -> float:
        return self._proof.progress

    def take_learned(self) -> dict[str, Any] | None:
        has_news, self._has_news = self._has_news, False
        return self.learned() if has_news and self.progress >= 1 else None

    def learned(self) -> dict[str, Any]:
        sums = packed(self.reader.sums) if isinstance(self.reader, TemplateReader) else None
        return {"sums_": sums, "noise_": self.noise, "proven_": self.progress >= 1}

    def _learn(
        self, trial: Whitened, codes: Sequence[Code], frames: Frames, chances: np.ndarray
    ) -> None:
        before = self.reader.sums if isinstance(self.reader, TemplateReader) else None
        if isinstance(self.reader, TemplateReader) and self.progress < 1:
            scores = self.reader.piece_scores(trial, codes, frames, PIECE_POINTS)
            shown = np.arange(scores.shape[1]) < len(codes)
            self._proof.add(agreement(scores, shown.astype(float)))
            self._n_in_vain = self._n_in_vain + 1 if self.progress < 1 / FEWEST_ROUNDS / 2 else 0
            self._has_news = self.progress >= 1
        super()._learn(trial, codes, frames, chances)
        if self._n_in_vain >= PATIENCE:
            self.reader, self._n_in_vain = BlindReader(trial.live.size), 0
        self._has_news |= isinstance(self.reader, TemplateReader) and self.reader.sums is not before
