"""The EEG that is not a response: whitening it, and measuring spectral lines against it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bci_robot.decoders.ssvep.cleaning import (
    burst_ratio,
    firm_channels,
    without_lines,
    without_mains,
)
from bci_robot.decoders.ssvep.frequencies import measurable
from bci_robot.decoders.windows import live_part

SHORTEST_S = 0.5
_MEMORY_S = 0.08
_NEIGHBOURS_HZ = 4.0
_BAND_HZ = (4.0, 80.0)
_BAND_BINS = 24.0
"""How many neighbouring bins the whole band's covariance counts for, at each line."""
_SIDEBANDS = [-3, -2, -1, 1, 2, 3]
_SIDEBAND_SLACK = 2.5
_SPILLS_ABOVE = 60.0
"""A line with this many times the noise's power spills into the bins that measure the noise."""


@dataclass(frozen=True, eq=False)
class Lines:
    """A window's whitened spectrum at some frequencies."""

    values: np.ndarray
    """Complex amplitudes, shape (..., n_channels)."""
    noise: np.ndarray
    """Their covariance with no response, shape (..., n_channels, n_channels)."""
    channels: tuple[int, ...]
    seconds: float
    """How much of the window was of use."""


def lagged_covariance(windows_uv: Sequence[np.ndarray], rate_hz: float) -> np.ndarray | None:
    """The covariance of each sample with those just before it; None if no stretch is whole.

    Shape (order + 1, n_channels) twice. Each half second counts by how predictable it is, so that
    artefacts hardly count.
    """
    order, block = max(2, round(_MEMORY_S * rate_hz)), round(0.5 * rate_hz)
    stretches = []
    for window_uv in windows_uv:
        channels, samples = live_part(window_uv, rate_hz)
        for first in range(0, len(samples) - order - block + 1, block):
            part = slice(first, first + order + block)
            if channels.all() and samples[part].all():
                stretches.append(window_uv[:, part] - window_uv[:, part].mean(1, keepdims=True))
    if not stretches:
        return None
    n_channels = len(stretches[0])
    covariance = None
    for _ in range(2):
        taps = None if covariance is None else _whitening_taps(covariance)
        total, total_weight = np.zeros((n_channels * (order + 1),) * 2), 0.0
        for stretch in stretches:
            lagged = _lagged(stretch, order)
            surprise = np.diff(stretch) if taps is None else taps.reshape(n_channels, -1) @ lagged
            weight = 1 / np.mean(surprise**2)
            total += weight * (lagged @ lagged.T)
            total_weight += weight * block
        covariance = (total / total_weight).reshape((order + 1, n_channels) * 2)
    return covariance


class Background:
    """Whitens with a multichannel autoregressive model, solved anew for the channels that live."""

    def __init__(self, covariance: np.ndarray, rate_hz: float) -> None:
        self._covariance = covariance
        self._rate_hz = rate_hz
        self._order = len(covariance) - 1
        self._all = tuple(range(covariance.shape[1]))
        self._taps: dict[tuple[int, ...], np.ndarray] = {}
        steps = covariance[0, :, 0] + covariance[1, :, 1] - 2 * covariance[0, :, 1]
        self._step_power = np.diag(steps)

    def lines(self, window_uv: np.ndarray, start_s: float, lines_hz: np.ndarray) -> Lines | None:
        """The window from `start_s` on, at `lines_hz` (any shape); None if too little is of use."""
        rate_hz, order = self._rate_hz, self._order
        window_uv = window_uv[:, max(0, round(start_s * rate_hz) - order) :]
        if window_uv.shape[1] - order < SHORTEST_S * rate_hz:
            return None
        live, samples = live_part(window_uv, rate_hz)
        valid = np.asarray(sliding_window_view(samples, order + 1).all(axis=1))
        if valid.sum() < SHORTEST_S * rate_hz:
            return None
        window_uv = np.where(samples & live[:, None], window_uv, 0.0)
        window_uv -= np.median(window_uv[:, samples], axis=1, keepdims=True)
        channels = self._firm(window_uv, samples, live, lines_hz)
        taps = self._taps_for(channels).reshape(len(channels), -1)
        white = (taps @ _lagged(window_uv[list(channels)], order)) * valid
        weights = valid * 1.0
        for _ in range(2):  # hum hides bursts, and bursts spoil the fit of the hum
            rest = without_mains(white, weights, rate_hz)
            weights = valid / np.maximum(burst_ratio(rest, valid, rate_hz), 1.0)
        share = weights / weights.sum()
        weighted = rest * share
        flat_hz = lines_hz.ravel()
        waves = np.exp(-2j * np.pi / rate_hz * np.outer(flat_hz, np.arange(len(weights))))
        seconds = float(weights.sum() ** 2 / np.sum(weights**2)) / rate_hz
        noise = _noise_at(flat_hz, weighted, rate_hz, seconds)
        if noise is None:
            return None
        values = waves @ weighted.T
        if (strong := _size(noise, values) > _SPILLS_ABOVE).any():
            weighted = without_lines(rest, weights, rate_hz, flat_hz[strong]) * share
            if (noise := _noise_at(flat_hz, weighted, rate_hz, seconds)) is None:
                return None
        noise = _with_rhythms(noise, values, weighted, waves)
        shape = (*lines_hz.shape, len(channels))
        return Lines(values.reshape(shape), noise.reshape(*shape, -1), channels, seconds)

    def projection(self, channels: tuple[int, ...], lines_hz: np.ndarray) -> np.ndarray:
        """Matrices that take a response whitened on all channels to one whitened on `channels`."""
        delays = np.exp(
            -2j * np.pi / self._rate_hz * lines_hz[..., None] * np.arange(self._order + 1)
        )
        some, every = (
            np.einsum("ikj,...k->...ij", self._taps_for(each), delays)
            for each in (channels, self._all)
        )
        return some @ np.linalg.inv(every)[..., list(channels), :]

    def _firm(
        self, window_uv: np.ndarray, samples: np.ndarray, live: np.ndarray, lines_hz: np.ndarray
    ) -> tuple[int, ...]:
        """The live channels, less any that has grown far louder than the quietest have.

        Lesser noise is weighed by the window's own noise covariance.
        """
        firm = live.copy()
        usual = self._step_power[live]
        firm[live] = firm_channels(window_uv[live], samples, self._rate_hz, usual, lines_hz)
        return tuple(np.flatnonzero(firm).tolist())

    def _taps_for(self, channels: tuple[int, ...]) -> np.ndarray:
        if channels not in self._taps:
            if len(self._taps) > 16:
                self._taps.clear()
            rows = list(channels)
            self._taps[channels] = _whitening_taps(self._covariance[:, rows][..., rows])
        return self._taps[channels]


def _lagged(data: np.ndarray, order: int) -> np.ndarray:
    return np.vstack([data[:, order - lag : data.shape[1] - lag] for lag in range(order + 1)])


def _whitening_taps(covariance: np.ndarray) -> np.ndarray:
    """Shape (n_channels, order + 1, n_channels): gives the standardised prediction error."""
    n_lags, n = covariance.shape[:2]
    gram = covariance.reshape(n_lags * n, -1)
    # A floor of white noise keeps an average reference or a low-pass from being amplified forever.
    steps = np.diag(covariance[0, :, 0] + covariance[1, :, 1] - 2 * covariance[0, :, 1])
    gram = gram + 1e-4 * np.median(steps) * np.eye(len(gram))
    taps = np.c_[np.eye(n), -np.linalg.solve(gram[n:, n:], gram[n:, :n]).T]
    powers, axes = np.linalg.eigh(taps @ gram @ taps.T)
    return ((axes / np.sqrt(powers)) @ axes.T @ taps).reshape(n, n_lags, n)


def _noise_at(
    lines_hz: np.ndarray, weighted: np.ndarray, rate_hz: float, seconds: float
) -> np.ndarray | None:
    """Each line's noise, from this window's other bins: its neighbours, and the whole band."""
    n_channels = len(weighted)
    bins_hz = np.fft.rfftfreq(weighted.shape[1], 1 / rate_hz)
    kept = (bins_hz > _BAND_HZ[0]) & (bins_hz < _BAND_HZ[1]) & measurable(bins_hz, rate_hz)
    spectrum, bins_hz = np.fft.rfft(weighted)[:, kept].T, bins_hz[kept]
    if not kept.any():
        return None
    band = spectrum.T @ spectrum.conj() / len(bins_hz)
    typical = float(np.median(np.linalg.eigvalsh(band)))
    if not typical > 0:
        return None
    share = n_channels / (n_channels + len(bins_hz) / 4)
    band = (1 - share) * band + share * typical * np.eye(n_channels)
    away_hz = np.abs(bins_hz - lines_hz[:, None])
    kernel = np.exp(-0.5 * (away_hz / _NEIGHBOURS_HZ) ** 2) * (away_hz > 1 / seconds)
    near = (spectrum.T * kernel[:, None, :]) @ spectrum.conj()
    return (near + _BAND_BINS * band) / (kernel.sum(axis=1)[:, None, None] + _BAND_BINS)


def _size(noise: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each line's power over its noise's."""
    return np.sum(np.linalg.solve(noise, values[..., None])[..., 0].conj() * values, axis=1).real


def _with_rhythms(
    noise: np.ndarray, values: np.ndarray, weighted: np.ndarray, waves: np.ndarray
) -> np.ndarray:
    """Raise the noise along a line's own direction if the bins right beside it are raised too.

    A response keeps its phase and so fills one bin. Alpha wanders, and spills into the next ones.
    """
    filters = np.linalg.solve(noise, values[..., None])[..., 0]
    size = np.sum(filters.conj() * values, axis=1).real.clip(min=1e-12)
    sidebands = np.fft.fft((filters.conj() @ weighted) * waves)[:, _SIDEBANDS]
    excess = (np.mean(np.abs(sidebands) ** 2, axis=1) / size - _SIDEBAND_SLACK).clip(min=0)
    return noise + (excess / size)[:, None, None] * values[:, :, None] * values[:, None].conj()
