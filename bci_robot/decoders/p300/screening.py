"""Keeps blinks and clenches from selecting, in published methods whose sources reject nothing.

A forced question is left as the sources have it: every epoch counts.
"""

import numpy as np
from sklearn.base import BaseEstimator

from bci_robot.decoders.base import Selector
from bci_robot.decoders.p300.epoch_decoder import EpochDecoder, EpochSelector
from bci_robot.messages.decoding import Question

_TIMES_THE_USUAL = 3.0
_RINGING_S = 1.5
"""How long a high-pass filter goes on swinging after a blink."""


def swing_limits_uv(epochs: np.ndarray) -> np.ndarray:
    """For each channel, the largest peak-to-peak swing that is still taken for EEG."""
    usual_uv = np.median(np.ptp(epochs, axis=-1), axis=0)
    return np.where(usual_uv > 1e-3, _TIMES_THE_USUAL * usual_uv, np.inf)


class Screen:
    """Tells which of one question's epochs to leave out."""

    def __init__(self, limits_uv: np.ndarray, question: Question) -> None:
        self._limits_uv = np.inf if question.forced else limits_uv
        self._calm_from_s = -np.inf

    def rejects(self, epoch: np.ndarray, onset_s: float) -> bool:
        if (np.ptp(epoch, axis=-1) > self._limits_uv).any():
            self._calm_from_s = onset_s + _RINGING_S
        return onset_s < self._calm_from_s


class ScreenedDecoder(EpochDecoder):
    """An `EpochDecoder` that takes no evidence from an epoch with an artefact."""

    def _fit(self, epochs: np.ndarray, labels: np.ndarray) -> BaseEstimator:
        classifier = super()._fit(epochs, labels)
        classifier.limits_uv_ = swing_limits_uv(epochs)
        return classifier

    def selector(self) -> Selector:
        return _ScreenedSelector(self)


class _ScreenedSelector(EpochSelector):
    adapts = False

    def _start(self, question: Question) -> None:
        super()._start(question)
        self._screen = Screen(self._decoder.classifier_.limits_uv_, question)

    def _weigh(self, onset_s: float, lit: tuple[int, ...]) -> np.ndarray:
        epoch = self._stream.epoch(onset_s)
        if epoch is not None and self._screen.rejects(epoch, onset_s):
            return self._sums
        return super()._weigh(onset_s, lit)
