"""Wavelet features of single flashes, with Fisher's discriminant.

The six strategies are those of a short Spanish-language paper on the speller database of the
Universidad Autónoma Metropolitana, whose text gives no author or year.
"""

from typing import Literal, get_args

import numpy as np
import pywt
from scipy.special import entr
from sklearn.base import BaseEstimator, TransformerMixin

from bci_robot.decoders.linear import FisherLda, TwoClasses
from bci_robot.decoders.p300.screening import ScreenedDecoder
from bci_robot.eeg.filters import band_pass

Strategy = Literal["temporal", "dwt", "filtered-dwt", "wpt", "denoised-dwt", "denoised-wpt"]
N_LEVELS = 6
N_TIMES = 64
"""An epoch is one second at 64 Hz."""


def packet_table(epochs: np.ndarray, wavelet: str = "db4") -> np.ndarray:
    """Every wavelet packet: shape (N_LEVELS + 1, *epochs.shape).

    Level `j` holds its `2**j` nodes side by side, each node's low half before its high half.
    """
    nodes = epochs[..., None, :]
    table = [epochs]
    for _ in range(N_LEVELS):
        halves = np.stack(pywt.dwt(nodes, wavelet, mode="periodization", axis=-1), axis=-2)
        nodes = halves.reshape(*epochs.shape[:-1], -1, halves.shape[-1])
        table.append(nodes.reshape(epochs.shape))
    return np.stack(table)


def dyadic_basis(n_times: int) -> np.ndarray:
    """The level of each coefficient of the plain transform: A6, D6, D5, ... D1."""
    levels = np.ones(n_times, dtype=int)
    for level in range(2, N_LEVELS + 1):
        levels[: n_times >> (level - 1)] = level
    return levels


def best_basis(curve: np.ndarray, wavelet: str = "db4") -> np.ndarray:
    """The level of each coefficient in the packet basis where `curve` has the least entropy."""
    costs = entr(packet_table(curve / (np.linalg.norm(curve) or 1.0), wavelet) ** 2)
    levels = np.full(curve.size, N_LEVELS)
    best = costs[N_LEVELS].reshape(2**N_LEVELS, -1).sum(axis=1)
    for level in reversed(range(N_LEVELS)):
        own = costs[level].reshape(2**level, -1).sum(axis=1)
        children = best.reshape(-1, 2).sum(axis=1)
        levels[np.repeat(own <= children, curve.size >> level)] = level
        best = np.minimum(own, children)
    return levels


def sure_denoise(details: np.ndarray, sigma: np.ndarray) -> np.ndarray:
    """Hard-threshold the last axis where Stein's unbiased risk estimate is least."""
    n = details.shape[-1]
    if not n:
        return details
    noisy = sigma[..., None] > 0
    sizes = np.abs(details) / np.where(noisy, sigma[..., None], 1.0)
    ordered = np.sort(sizes, axis=-1)
    n_below = np.arange(1, n + 1)
    risks = n - 2 * n_below + np.cumsum(ordered**2, axis=-1) + (n - n_below) * ordered**2
    threshold = np.take_along_axis(ordered, risks.argmin(axis=-1)[..., None], axis=-1)
    return np.where(noisy & (sizes <= threshold), 0.0, details)


class WaveletFeatures(TransformerMixin, BaseEstimator):
    """Turns epochs (n_epochs, n_channels, n_times) into rows; n_times is a multiple of 64.

    Parameters
    ----------
    strategy : str, default="filtered-dwt"
        "temporal" (the samples themselves), "dwt", "wpt" (a packet basis from the mean epoch of the
        greater label), "denoised-dwt", "denoised-wpt", or "filtered-dwt", which drops D1 and D2 and
        so leaves 0-8 Hz at 64 Hz.
    wavelet : str, default="db4"
        The name of a wavelet in PyWavelets.

    Attributes
    ----------
    levels_ : ndarray, shape (n_channels, n_times)
        The level of the transform that each coefficient is taken from.
    """

    def __init__(self, strategy: Strategy = "filtered-dwt", wavelet: str = "db4") -> None:
        self.strategy = strategy
        self.wavelet = wavelet

    def fit(self, X: np.ndarray, y: np.ndarray | None = None) -> "WaveletFeatures":
        _, n_channels, n_times = X.shape
        if self.strategy not in get_args(Strategy):
            raise ValueError(f"strategy must be one of {', '.join(get_args(Strategy))}")
        if n_times % 2**N_LEVELS:
            raise ValueError(f"{N_LEVELS} levels need a multiple of 64 samples, not {n_times}")
        if self.strategy.endswith("wpt"):
            if y is None:
                raise ValueError("a packet basis needs labels, to find the mean target epoch")
            response = X[np.asarray(y) == np.unique(y)[-1]].mean(axis=0)
            self.levels_ = np.array([best_basis(curve, self.wavelet) for curve in response])
        else:
            basis = dyadic_basis(n_times) * (self.strategy != "temporal")
            self.levels_ = np.tile(basis, (n_channels, 1))
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        n_times = X.shape[-1]
        table = packet_table(np.asarray(X, dtype=float), self.wavelet)
        coefficients = np.take_along_axis(table, self.levels_[None, None], axis=0)[0]
        if self.strategy == "filtered-dwt":
            coefficients = coefficients[..., : n_times // 4]
        if self.strategy.startswith("denoised"):
            sigma = np.median(np.abs(table[1, ..., n_times // 2 :]), axis=-1) / 0.6745
            for channel, levels in enumerate(self.levels_):
                details = coefficients[:, channel, n_times >> levels[0] :]
                details[:] = sure_denoise(details, sigma[:, channel])
        return coefficients.reshape(len(X), -1)


class WaveletClassifier(TwoClasses):
    """Fisher's discriminant on `WaveletFeatures`."""

    def __init__(self, strategy: Strategy = "filtered-dwt", wavelet: str = "db4") -> None:
        self.strategy = strategy
        self.wavelet = wavelet

    def _learn(self, X: np.ndarray, is_target: np.ndarray) -> None:
        self.features_ = WaveletFeatures(self.strategy, self.wavelet).fit(X, is_target)
        self.fisher_ = FisherLda().fit(self.features_.transform(X), is_target)

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return self.fisher_.decision_function(self.features_.transform(X))


class WaveletDecoder(ScreenedDecoder):
    """Selects by summing, over the flashes, Fisher's discriminant on `WaveletFeatures`.

    Parameters
    ----------
    strategy : str, default="filtered-dwt"
        "temporal" (the samples themselves), "dwt", "wpt" (a packet basis from the mean epoch of the
        greater label), "denoised-dwt", "denoised-wpt", or "filtered-dwt", which drops D1 and D2 and
        so leaves 0-8 Hz at 64 Hz.
    wavelet : str, default="db4"
        The name of a wavelet in PyWavelets.

    Attributes
    ----------
    classifier_ : estimator
        The features and the discriminant, fitted on all epochs.
    rate_hz_ : float
        The calibration's sampling rate.
    score_means_ : (float, float)
        The mean held-out score of other flashes, and of the attended item's.
    score_spread_ : float
        The standard deviation of held-out scores about those means.
    """

    def __init__(self, strategy: Strategy = "filtered-dwt", wavelet: str = "db4") -> None:
        self.strategy = strategy
        self.wavelet = wavelet

    def _classifier(self) -> BaseEstimator:
        return WaveletClassifier(self.strategy, self.wavelet)

    def _sections(self, rate_hz: float) -> np.ndarray:
        # The source names no filter. This one removes drift, and what would alias at 64 Hz.
        return band_pass(0.5, 25.0, rate_hz, order=4)

    def _offsets(self, rate_hz: float) -> np.ndarray:
        return np.round(np.arange(N_TIMES) / N_TIMES * rate_hz).astype(int)
