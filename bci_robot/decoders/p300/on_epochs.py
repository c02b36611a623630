"""The default P300 decoder as a scikit-learn classifier."""

from typing import Any

import numpy as np

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.on_epochs import DecoderOnEpochs
from bci_robot.decoders.p300.default import P300Decoder
from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.errors import BciRobotError

_N_TRIALS = 8
_N_OTHERS = 5
_RUN_IN_S = 1.0


class P300Classifier(DecoderOnEpochs):
    """The default P300 decoder, on single epochs that start at a flash and last about 0.8 s.

    It takes `mne.Epochs`, or an array (n_epochs, n_channels, n_times) in µV or volts.
    The greater of the two labels is the target. Cut epochs hide the neighbouring flashes and the
    EEG before, which the decoder uses live, so it does better there than here.

    Parameters
    ----------
    rate_hz : float, default=250.0
        The sampling rate of an array. `mne.Epochs` tell their own.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, sorted.
    targets_ : list of str
        Each class's name in the decoder.
    model_ : Model
        The calibrated decoder, with its cross-validated `quality`.
    """

    def __init__(self, rate_hz: float = 250.0) -> None:
        self.rate_hz = rate_hz

    def decision_function(self, X: Any) -> np.ndarray:
        """The log-likelihood ratio of a target against another flash."""
        return np.diff(np.log(self.predict_proba(X)))[:, 0]

    def _decoder(self) -> Decoder:
        return P300Decoder()

    def _recording(self, info: StreamInfo, epochs_uv: np.ndarray, labels: np.ndarray) -> Recording:
        """Made-up trials in which item 0 is attended, and each flash has its epoch to itself."""
        if len(self.classes_) != 2:
            raise BciRobotError("P300 epochs have two classes: target and other flashes.")
        # Dealt out, so that each trial has both classes however the epochs were sorted.
        by_class, random = np.argsort(labels, kind="stable"), np.random.default_rng(0)
        n_trials = min(_N_TRIALS, int(np.bincount(labels).min()))
        groups = [random.permutation(by_class[first::n_trials]) for first in range(n_trials)]
        order, length_s = np.concatenate(groups), epochs_uv.shape[2] / info.rate_hz
        starts = np.cumsum([0, *map(len, groups)])
        trials = [
            Trial(n * length_s, len(g) * length_s, "0")
            for n, g in zip(starts, groups, strict=False)
        ]
        flashes = [
            Flash(n * length_s, (0 if label else 1 + n % _N_OTHERS,))
            for n, label in enumerate(labels[order])
        ]
        return Recording(info, _joined(epochs_uv[order]), tuple(trials), tuple(flashes))

    def _chances(self, epoch_uv: np.ndarray) -> list[float]:
        # The filters and the model of the noise need EEG on either side. A mirror makes no step.
        rate_hz = self.model_.info.rate_hz
        n_pad = round(_RUN_IN_S * rate_hz)
        padded_uv = np.pad(epoch_uv, ((0, 0), (n_pad, n_pad)), "reflect")
        question = Question(n_pad / rate_hz, ("1", "0"), 0.1, forced=True)
        evidence = self._evidence(padded_uv, question, [Flash(question.onset_s, (0,))])
        return list(evidence.probabilities)


def _joined(epochs_uv: np.ndarray) -> np.ndarray:
    """End to end, each shifted to begin where the last one ended."""
    steps_uv = np.diff(epochs_uv, axis=2, prepend=epochs_uv[..., :1])
    return np.cumsum(np.hstack(list(steps_uv)), axis=1)
