"""What the default decoders share as scikit-learn classifiers of epochs that are already cut."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.model import fit_in_place
from bci_robot.messages.decoding import Evidence, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.recording import IDLE, Recording, Trial
from bci_robot.runtime.errors import BciRobotError

_VOLTS_BELOW = 5e-3


class DecoderOnEpochs(ClassifierMixin, BaseEstimator, ABC):
    """Joins the epochs into a recording to calibrate on, then plays each to a fresh selector."""

    rate_hz: float

    @abstractmethod
    def _decoder(self) -> Decoder: ...

    def _targets(self, X: Any, labels: np.ndarray) -> list[str]:
        """Each class's name in a recording."""
        return [f"class {index}" for index in range(len(self.classes_))]

    def fit(self, X: Any, y: Sequence) -> "DecoderOnEpochs":
        epochs_uv = _microvolts(X)
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(labels) != len(epochs_uv) or len(self.classes_) < 2:
            raise BciRobotError("Each epoch needs a label, of two classes or more in all.")
        names = getattr(X, "ch_names", None) or [f"E{n + 1}" for n in range(epochs_uv.shape[1])]
        rate_hz = X.info["sfreq"] if hasattr(X, "info") else self.rate_hz
        self.targets_ = self._targets(X, labels)
        recording = self._recording(StreamInfo(tuple(names), float(rate_hz)), epochs_uv, labels)
        self.model_ = fit_in_place(self._decoder(), [recording], "default")
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Shape (n_epochs, n_classes). No epoch's answer depends on another's."""
        check_is_fitted(self)
        epochs_uv, n_channels = _microvolts(X), len(self.model_.info.channels)
        if epochs_uv.shape[1] != n_channels:
            raise BciRobotError(f"The epochs need the {n_channels} channels that it was fitted on.")
        chances = np.array([self._chances(epoch_uv) for epoch_uv in epochs_uv]).clip(min=1e-300)
        return chances / chances.sum(axis=1, keepdims=True)

    def predict(self, X: Any) -> np.ndarray:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _recording(self, info: StreamInfo, epochs_uv: np.ndarray, labels: np.ndarray) -> Recording:
        length_s = epochs_uv.shape[2] / info.rate_hz
        trials = (Trial(n * length_s, length_s, self.targets_[k]) for n, k in enumerate(labels))
        return Recording(info, np.hstack(list(epochs_uv)), tuple(trials))

    def _chances(self, epoch_uv: np.ndarray) -> list[float]:
        targets = tuple(target for target in self.targets_ if target != IDLE)
        length_s = epoch_uv.shape[1] / self.model_.info.rate_hz
        evidence = self._evidence(epoch_uv, Question(0.0, targets, length_s, forced=True))
        chances = dict(zip(targets, evidence.probabilities, strict=True))
        return [chances.get(target, evidence.idle) for target in self.targets_]

    def _evidence(
        self, data_uv: np.ndarray, question: Question, flashes: Sequence[Flash] = ()
    ) -> Evidence:
        selector = self.model_.decoder.selector()
        selector.begin(question)
        for flash in flashes:
            selector.flash(flash)
        times_s = np.arange(data_uv.shape[1]) / self.model_.info.rate_hz
        decision = selector.push(Chunk(data_uv, times_s)) or selector.finish()
        assert decision
        return decision.evidence


def _microvolts(X: Any) -> np.ndarray:
    epochs = np.asarray(X.get_data() if hasattr(X, "get_data") else X, dtype=float)
    if epochs.ndim != 3 or not epochs.size:
        raise BciRobotError("Give mne.Epochs, or an array of (n_epochs, n_channels, n_times).")
    return epochs * 1e6 if np.nanstd(epochs) < _VOLTS_BELOW else epochs
