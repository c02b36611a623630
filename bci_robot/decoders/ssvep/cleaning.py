"""What every SSVEP method does to a window first."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import ndimage

from bci_robot.decoders.ssvep.frequencies import MAINS_HZ

_ENOUGH_RATE_HZ = 200.0
_BURST_S = 0.2
_LOOSE_POWER_RATIO = 4.5
_LOOSE_UNKNOWN_RATIO = 15.0
"""Where the channels' usual powers are unknown: sound electrodes differ among themselves."""


def thinning(rate_hz: float) -> int:
    """How many samples may become one without losing a harmonic."""
    return max(1, int(rate_hz // _ENOUGH_RATE_HZ))


def thinned(window_uv: np.ndarray, factor: int) -> np.ndarray:
    """Every `factor`-th sample, after a smoothing whose nulls lie on what would fold down."""
    if factor == 1:
        return window_uv
    kernel = np.convolve(np.ones(factor), np.ones(factor)) / factor**2
    if window_uv.shape[1] < len(kernel):
        return window_uv[:, :0]
    return sliding_window_view(window_uv, len(kernel), axis=1)[:, ::factor] @ kernel


def burst_ratio(data: np.ndarray, valid: np.ndarray, rate_hz: float) -> np.ndarray:
    """The power around each sample, over the window's typical power."""
    span = max(3, round(_BURST_S * rate_hz))
    power = np.mean(data**2, axis=0) * valid
    # A running sum would carry a huge transient's rounding error into the quiet samples.
    box = np.ones(span)
    local = ndimage.convolve1d(power, box) / np.maximum(ndimage.convolve1d(valid * 1.0, box), 1)
    return local / max(float(np.median(local[valid])), np.finfo(float).tiny ** 0.5)


def firm_channels(
    window_uv: np.ndarray,
    samples: np.ndarray,
    rate_hz: float,
    usual_power: np.ndarray | None = None,
    lines_hz: ArrayLike = (),
) -> np.ndarray:
    """Which channels are not far noisier than the quietest third. Hum and `lines_hz` are no noise.

    `usual_power` is that of each channel's steps from one sample to the next.
    """
    valid = samples[1:] & samples[:-1]
    usual, most = (
        (1.0, _LOOSE_UNKNOWN_RATIO) if usual_power is None else (usual_power, _LOOSE_POWER_RATIO)
    )

    def firm(steps: np.ndarray) -> np.ndarray:
        growth = np.median(steps[:, valid] ** 2, axis=1) / usual
        return np.asarray(growth <= most * np.sort(growth)[len(growth) // 3])

    steps = np.diff(window_uv) * valid
    as_given = firm(steps)
    if as_given.all():
        return as_given
    return as_given | firm(without_mains(steps, valid * 1.0, rate_hz, lines_hz))


def without_mains(
    data: np.ndarray, weights: np.ndarray, rate_hz: float, lines_hz: ArrayLike = ()
) -> np.ndarray:
    """Take out the mean, hum at either mains frequency, which may drift, and any steady lines."""
    basis = _hum_basis(data.shape[1], rate_hz)
    if np.size(lines_hz):
        basis = np.vstack([basis, _waves(lines_hz, data.shape[1], rate_hz)])
    return _without(basis, data, weights)


def without_lines(
    data: np.ndarray, weights: np.ndarray, rate_hz: float, lines_hz: ArrayLike
) -> np.ndarray:
    return _without(_waves(lines_hz, data.shape[1], rate_hz), data, weights)


def _without(basis: np.ndarray, data: np.ndarray, weights: np.ndarray) -> np.ndarray:
    weighted = basis * weights
    gram = weighted @ basis.T
    gram += 1e-9 * np.trace(gram) * np.eye(len(gram))
    return data - np.linalg.solve(gram, weighted @ data.T).T @ basis


@lru_cache(maxsize=32)
def _hum_basis(n_samples: int, rate_hz: float) -> np.ndarray:
    hums_hz = [hz for hz in np.outer(MAINS_HZ, (1, 2)).ravel() if hz < 0.49 * rate_hz]
    waves = _waves(hums_hz, n_samples, rate_hz)
    ramp = np.linspace(-1, 1, n_samples)
    return np.vstack([np.ones(n_samples), waves, waves * ramp, waves * ramp**2])


def _waves(lines_hz: ArrayLike, n_samples: int, rate_hz: float) -> np.ndarray:
    phases = np.outer(np.asarray(lines_hz), np.arange(n_samples) * 2 * np.pi / rate_hz)
    return np.vstack([np.sin(phases), np.cos(phases)])
