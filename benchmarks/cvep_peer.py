"""PyntBCI's reconvolution CCA, with calibration and without, as a peer for `benchmarks.cvep`."""

import copy
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from pyntbci.classifiers import rCCA
from pyntbci.transformers import CCA
from pyntbci.utilities import encoding_matrix, event_matrix
from scipy import signal

from bci_robot.recordings.recording import Recording, Trial

RATE_HZ = 120
BAND_HZ = (6.0, 21.0), (2.0, 45.0)
"""That of PyntBCI's examples, and a wide one. The peer is given the better result."""
RESPONSE_S = 0.3


def _epoch(recording: Recording, trial: Trial, band_hz: Sequence[float]) -> np.ndarray:
    """The whole trial, filtered forwards and backwards, which no live decoder could do."""
    rate_hz = recording.info.rate_hz
    data_uv = recording.data_uv[:, round(trial.onset_s * rate_hz) :]
    sections = signal.butter(4, band_hz, "bandpass", fs=rate_hz, output="sos")
    filtered = signal.sosfiltfilt(sections, data_uv[:, : round(trial.duration_s * rate_hz)])
    ratio = Fraction(RATE_HZ / rate_hz).limit_denominator(100)
    return signal.resample_poly(filtered, ratio.numerator, ratio.denominator, axis=1)


def _stimulus(trial: Trial) -> np.ndarray:
    bits = np.array([list(map(int, code.bits)) for code in trial.codes])
    return np.repeat(bits, round(RATE_HZ / trial.codes[0].rate_hz), axis=1)


def _row(trial: Trial) -> int:
    return [code.target for code in trial.codes].index(trial.target)


def calibrated(
    train: Recording, test: Recording, lengths_s: Sequence[float], band_hz: Sequence[float]
) -> np.ndarray:
    """Shape (n_lengths, n_trials): whether each forced choice is right."""
    epochs = [_epoch(train, trial, band_hz) for trial in train.trials]
    n = min(each.shape[1] for each in epochs)
    peer = rCCA(_stimulus(train.trials[0]), RATE_HZ, "duration", True, encoding_length=RESPONSE_S)
    peer.fit(np.array([each[:, :n] for each in epochs]), np.array(list(map(_row, train.trials))))
    peer.set_stimulus(_stimulus(test.trials[0]))
    tests = [(_epoch(test, trial, band_hz)[None], _row(trial)) for trial in test.trials]
    return np.array(
        [
            [peer.predict(epoch[..., : round(seconds * RATE_HZ)])[0] == row for epoch, row in tests]
            for seconds in lengths_s
        ]
    )


def uncalibrated(
    test: Recording, lengths_s: Sequence[float], band_hz: Sequence[float]
) -> list[bool]:
    """Thielen et al. (2021) from PyntBCI's parts, with each trial cut to its length.

    Every code gets a CCA of its own on all trials so far, and the best one is kept for the next.
    """
    stimulus = _stimulus(test.trials[0])
    cycles = int(max(lengths_s) * RATE_HZ) // stimulus.shape[1] + 2
    events = event_matrix(np.tile(stimulus, cycles), "duration", onset_event=True)[0]
    designs = encoding_matrix(events, round(RESPONSE_S * RATE_HZ))
    kept, right = CCA(n_components=1, gamma_x=1e-4, gamma_y=1e-4, running=True), []
    for trial, seconds in zip(test.trials, lengths_s, strict=True):
        eeg = _epoch(test, trial, band_hz)[:, : round(seconds * RATE_HZ)].T
        tried = []
        for design in designs[:, :, : len(eeg)]:
            fitted = copy.deepcopy(kept).fit(eeg, design.T)
            found, expected = fitted.transform(eeg, design.T)
            tried.append((np.corrcoef(found[:, 0], expected[:, 0])[0, 1], fitted))
        best = int(np.argmax([score for score, _ in tried]))
        kept = tried[best][1]
        right.append(best == _row(trial))
    return right
