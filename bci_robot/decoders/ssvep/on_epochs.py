"""The default SSVEP decoder as a scikit-learn classifier."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.on_epochs import DecoderOnEpochs
from bci_robot.decoders.ssvep.default import SsvepDecoder
from bci_robot.recordings.recording import IDLE
from bci_robot.runtime.errors import BciRobotError


class SsvepClassifier(DecoderOnEpochs):
    """The default SSVEP decoder, on epochs of a second or more that start with the flicker.

    It takes `mne.Epochs`, or an array (n_epochs, n_channels, n_times) in µV or volts.

    Parameters
    ----------
    rate_hz : float, default=250.0
        The sampling rate of an array. `mne.Epochs` tell their own.
    frequencies_hz : sequence of float, default=()
        One for each class, in sorted order of the labels, with 0 for a resting class. Leave it
        empty if the labels, or else the events of `mne.Epochs`, are named as in "13", "13Hz",
        "rest" or "idle".

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, sorted.
    targets_ : list of str
        Each class's name in the decoder.
    model_ : Model
        The calibrated decoder, with its cross-validated `quality`.
    """

    def __init__(self, rate_hz: float = 250.0, frequencies_hz: Sequence[float] = ()) -> None:
        self.rate_hz = rate_hz
        self.frequencies_hz = frequencies_hz

    def _decoder(self) -> Decoder:
        return SsvepDecoder()

    def _targets(self, X: Any, labels: np.ndarray) -> list[str]:
        names = list(self.frequencies_hz) or list(self.classes_)
        if hasattr(X, "event_id") and not all(_target(str(name)) for name in names):
            by_code = {code: name for name, code in X.event_id.items()}
            names = [by_code[X.events[np.argmax(labels == k), 2]] for k in range(len(names))]
        targets = [_target(str(name)) for name in names]
        if not all(targets) or len(set(targets)) != len(self.classes_):
            raise BciRobotError("The labels name no frequencies. Give one each in frequencies_hz.")
        return targets


def _target(name: str) -> str:
    if name.lower() in ("rest", IDLE, "0", "0.0"):
        return IDLE
    number = re.fullmatch(r"(\d+(?:\.\d*)?) ?(?:hz)?", name.lower())
    return f"{float(number[1]):g}Hz" if number and float(number[1]) >= 3 else ""
