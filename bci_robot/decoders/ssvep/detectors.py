"""The published SSVEP detectors, as scikit-learn classifiers that learn nothing."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import signal
from sklearn.base import BaseEstimator, ClassifierMixin

from bci_robot.eeg.filters import StreamFilter, band_pass
from bci_robot.eeg.frequency_targets import frequency_hz
from bci_robot.runtime.errors import BciRobotError


class Detector(ClassifierMixin, BaseEstimator, ABC):
    """Scores epochs, shape (n_epochs, n_channels, n_samples), at each class's frequency.

    `frequencies_hz` gives one frequency for each class, in sorted order of the labels. Leave it
    empty if the labels are frequencies themselves, such as "13Hz" or 13. `fit` reads the labels'
    names and nothing else, and with `frequencies_hz` given it may be left out.
    """

    def __init__(
        self,
        frequencies_hz: Sequence[float] = (),
        rate_hz: float = 250.0,
        n_harmonics: int = 3,
        band_hz: tuple[float, float] = (5.0, 45.0),
    ) -> None:
        self.frequencies_hz = frequencies_hz
        self.rate_hz = rate_hz
        self.n_harmonics = n_harmonics
        self.band_hz = band_hz

    @abstractmethod
    def scores(self, epoch: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
        """One epoch's score at any frequencies: positive, and higher for a clearer response."""

    def fit(self, X: np.ndarray, y: np.ndarray) -> "Detector":
        self.classes_ = np.unique(y)
        if len(self.frequencies_hz) not in (0, len(self.classes_)):
            raise BciRobotError("frequencies_hz must hold one frequency for each class, or none.")
        named = (frequency_hz(c) if isinstance(c, str) else float(c) for c in self.classes_)
        self.frequencies_hz_ = np.array(list(self.frequencies_hz) or list(named), dtype=float)
        return self

    def class_scores(self, X: np.ndarray) -> np.ndarray:
        """Shape (n_epochs, n_classes)."""
        frequencies_hz = np.asarray(getattr(self, "frequencies_hz_", self.frequencies_hz), float)
        if not len(frequencies_hz):
            raise BciRobotError("The detector has no frequencies. Give frequencies_hz, or fit it.")
        return np.array([self.scores(epoch, frequencies_hz) for epoch in np.asarray(X, float)])

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        scores = self.class_scores(X)
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def predict(self, X: np.ndarray) -> np.ndarray:
        best = self.class_scores(X).argmax(axis=1)
        return np.asarray(getattr(self, "classes_", self.frequencies_hz))[best]

    def _passed(self, epoch: np.ndarray, low_hz: float) -> np.ndarray:
        return StreamFilter(_sections(low_hz, self.band_hz[1], self.rate_hz, 4))(epoch)

    def _lines(self, frequencies_hz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each frequency's harmonics, and which are in the band; a fundamental always counts."""
        lines_hz = np.outer(frequencies_hz, np.arange(1, self.n_harmonics + 1))
        kept = lines_hz <= min(self.band_hz[1], 0.49 * self.rate_hz)
        kept[:, 0] = True
        return lines_hz, kept

    def _references(self, frequencies_hz: np.ndarray, n_samples: int) -> np.ndarray:
        """Orthonormal sines and cosines: shape (n_frequencies, 2 * n_harmonics, n_samples)."""
        lines_hz, kept = self._lines(frequencies_hz)
        cycles = tuple(map(tuple, lines_hz * kept / self.rate_hz))
        return (_remembered_waves if n_samples <= 2048 else _waves)(cycles, n_samples)


class Cca(Detector):
    """The largest canonical correlation with sines and cosines at the harmonics.

    Lin, Zhang, Wu and Gao (2006), IEEE Trans. Biomed. Eng. 53(12).

    It classifies epochs of shape (n_epochs, n_channels, n_times).

    Parameters
    ----------
    frequencies_hz : sequence of float, default=()
        One for each class, in sorted order of the labels. Leave it empty if the labels are
        frequencies themselves, such as "13Hz" or 13. With it, `fit` may be left out.
    rate_hz : float, default=250.0
        The sampling rate of the epochs.
    n_harmonics : int, default=3
        How many multiples of each frequency count, the first included. Those above the band are
        left out.
    band_hz : (float, float), default=(5.0, 45.0)
        The band that each epoch is filtered to first.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, sorted.
    frequencies_hz_ : ndarray, shape (n_classes,)
        Each class's frequency. `fit` reads the labels and no EEG.
    """

    def scores(self, epoch: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
        references = self._references(frequencies_hz, epoch.shape[1])
        return _correlations(self._passed(epoch, self.band_hz[0]), references)[:, 0]


class FilterBankCca(Detector):
    """Squared canonical correlations in sub-bands of rising lower edge, weighted n^-1.25 + 0.25.

    Chen, Wang, Gao, Jung and Gao (2015), J. Neural Eng. 12(4). Sub-band n starts at n times the
    lower edge of `band_hz`.

    It classifies epochs of shape (n_epochs, n_channels, n_times).

    Parameters
    ----------
    frequencies_hz : sequence of float, default=()
        One for each class, in sorted order of the labels. Leave it empty if the labels are
        frequencies themselves, such as "13Hz" or 13. With it, `fit` may be left out.
    rate_hz : float, default=250.0
        The sampling rate of the epochs.
    n_harmonics : int, default=5
        How many multiples of each frequency count, the first included. Those above the band are
        left out.
    band_hz : (float, float), default=(7.0, 88.0)
        The band that each epoch is filtered to first.
    n_bands : int, default=5
        The number of sub-bands. Those that would start near the band's top are left out.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, sorted.
    frequencies_hz_ : ndarray, shape (n_classes,)
        Each class's frequency. `fit` reads the labels and no EEG.
    """

    def __init__(
        self,
        frequencies_hz: Sequence[float] = (),
        rate_hz: float = 250.0,
        n_harmonics: int = 5,
        band_hz: tuple[float, float] = (7.0, 88.0),
        n_bands: int = 5,
    ) -> None:
        super().__init__(frequencies_hz, rate_hz, n_harmonics, band_hz)
        self.n_bands = n_bands

    def scores(self, epoch: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
        references = self._references(frequencies_hz, epoch.shape[1])
        total = np.zeros(len(frequencies_hz))
        for n in range(1, self.n_bands + 1):
            if n * self.band_hz[0] < 0.9 * min(self.band_hz[1], self.rate_hz / 2):
                best = _correlations(self._passed(epoch, n * self.band_hz[0]), references)[:, 0]
                total += (n**-1.25 + 0.25) * best**2
        return total


class Msi(Detector):
    """The multivariate synchronisation index between the channels and the references.

    Zhang, Xu, Cheng and Yao (2014), J. Neurosci. Methods 221.

    It classifies epochs of shape (n_epochs, n_channels, n_times).

    Parameters
    ----------
    frequencies_hz : sequence of float, default=()
        One for each class, in sorted order of the labels. Leave it empty if the labels are
        frequencies themselves, such as "13Hz" or 13. With it, `fit` may be left out.
    rate_hz : float, default=250.0
        The sampling rate of the epochs.
    n_harmonics : int, default=3
        How many multiples of each frequency count, the first included. Those above the band are
        left out.
    band_hz : (float, float), default=(5.0, 45.0)
        The band that each epoch is filtered to first.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, sorted.
    frequencies_hz_ : ndarray, shape (n_classes,)
        Each class's frequency. `fit` reads the labels and no EEG.
    """

    def scores(self, epoch: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
        references = self._references(frequencies_hz, epoch.shape[1])
        correlations = _correlations(self._passed(epoch, self.band_hz[0]), references)
        n_rows = len(epoch) + 2 * self._lines(frequencies_hz)[1].sum(axis=1)
        return synchronisation_index(correlations, n_rows)


class SpectralSnr(Detector):
    """Power at each harmonic over that of neighbouring bins, averaged over harmonics and channels.

    As reviewed by Fernández Fraga (2018), PhD thesis, Universidad Autónoma de Querétaro.

    It classifies epochs of shape (n_epochs, n_channels, n_times).

    Parameters
    ----------
    frequencies_hz : sequence of float, default=()
        One for each class, in sorted order of the labels. Leave it empty if the labels are
        frequencies themselves, such as "13Hz" or 13. With it, `fit` may be left out.
    rate_hz : float, default=250.0
        The sampling rate of the epochs.
    n_harmonics : int, default=3
        How many multiples of each frequency count, the first included. Those above the band are
        left out.
    band_hz : (float, float), default=(5.0, 45.0)
        The band that each epoch is filtered to first.
    n_neighbours : int, default=8
        How many bins, half on either side, each harmonic is set against.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, sorted.
    frequencies_hz_ : ndarray, shape (n_classes,)
        Each class's frequency. `fit` reads the labels and no EEG.
    """

    def __init__(
        self,
        frequencies_hz: Sequence[float] = (),
        rate_hz: float = 250.0,
        n_harmonics: int = 3,
        band_hz: tuple[float, float] = (5.0, 45.0),
        n_neighbours: int = 8,
    ) -> None:
        super().__init__(frequencies_hz, rate_hz, n_harmonics, band_hz)
        self.n_neighbours = n_neighbours

    def scores(self, epoch: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
        return self.channel_scores(epoch, frequencies_hz).mean(axis=0)

    def channel_scores(self, epoch: np.ndarray, frequencies_hz: np.ndarray) -> np.ndarray:
        """Linear ratios: shape (n_channels, n_frequencies)."""
        padding = 16  # so that a bin lies on any line, to within 3 % of the resolution
        n_bins = padding * epoch.shape[1]
        passed = signal.detrend(self._passed(epoch, self.band_hz[0]), type="constant")
        power = np.abs(np.fft.rfft(passed, n_bins)) ** 2
        lines_hz, kept = self._lines(frequencies_hz)
        sides = padding * np.arange(1, self.n_neighbours // 2 + 1)
        bins = (
            np.rint(lines_hz * n_bins / self.rate_hz).astype(int)[..., None]
            + np.r_[0, sides, -sides]
        )
        around = power[:, np.abs(bins).clip(max=power.shape[1] - 1)]
        ratios = around[..., 0] / around[..., 1:].mean(axis=-1).clip(min=1e-300)
        return np.sum(ratios * kept, axis=-1) / kept.sum(axis=1)


def synchronisation_index(correlations: np.ndarray, n_rows: int | np.ndarray) -> np.ndarray:
    """MSI from canonical correlations, shape (..., n); `n_rows` counts channels and references.

    The whitened joint covariance has the eigenvalues 1 + r and 1 - r for each, and otherwise 1.
    """
    r = correlations.clip(max=1 - 1e-12)
    gain = np.sum((1 + r) * np.log1p(r) + (1 - r) * np.log1p(-r), axis=-1)
    return gain / (n_rows * np.log(n_rows))


def _correlations(data: np.ndarray, references: np.ndarray) -> np.ndarray:
    """Canonical correlations with each set of references, largest first."""
    return np.linalg.svd(references @ _orthonormal(data).T, compute_uv=False)


def _orthonormal(rows: np.ndarray) -> np.ndarray:
    """Centred orthonormal rows that span the same space; rows of zeros make up a lack of rank."""
    rows = rows - rows.mean(axis=-1, keepdims=True)
    powers, axes = np.linalg.eigh(rows @ rows.swapaxes(-1, -2))
    real = powers > 1e-10 * powers[..., -1:]
    scales = real / np.sqrt(np.where(real, powers, 1.0))
    return (axes * scales[..., None, :]).swapaxes(-1, -2) @ rows


def _waves(cycles_per_sample: tuple[tuple[float, ...], ...], n_samples: int) -> np.ndarray:
    phases = np.array(cycles_per_sample)[..., None] * (2 * np.pi * np.arange(n_samples))
    return _orthonormal(np.concatenate([np.sin(phases), np.cos(phases)], axis=1))


# A selector asks for the same frequencies and window lengths in every trial.
_remembered_waves = lru_cache(maxsize=24)(_waves)
_sections = lru_cache(maxsize=32)(band_pass)
