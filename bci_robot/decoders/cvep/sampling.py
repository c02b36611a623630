"""A trial's EEG on a grid that starts at its onset. Nothing from before the onset goes in."""

import math

import numpy as np

from bci_robot.decoders.cvep.codes import GRID_HZ

REACH_S = 0.025
"""How far a point of the grid looks to either side."""
_CUTOFF_HZ = 52.0
_SLACK_S = 1e-5


def on_grid(
    data_uv: np.ndarray, after_s: np.ndarray, rate_hz: float, first: int, end: int
) -> np.ndarray:
    """Points `first` to `end` as (points, channels), low-passed; NaN where samples are missing."""
    points_s = np.arange(first, end) / GRID_HZ
    reach = _reach(rate_hz)
    grid_uv = np.full((points_s.size, len(data_uv)), np.nan)
    taps = np.searchsorted(after_s, points_s + _SLACK_S)[:, None] + np.arange(-reach, reach)
    inside = np.flatnonzero((taps[:, 0] >= 0) & (taps[:, -1] < after_s.size))
    span_s = after_s[taps[inside, -1]] - after_s[taps[inside, 0]]
    whole = inside[span_s * rate_hz < 2 * reach - 0.5]
    taps = taps[whole]
    distances_s = after_s[taps] - points_s[whole, None]
    window = np.cos(np.pi / 2 * (distances_s * rate_hz / reach).clip(-1, 1)) ** 2
    weights = np.sinc(2 * min(_CUTOFF_HZ, rate_hz / 2) * distances_s) * window
    weights /= weights.sum(axis=1, keepdims=True)
    grid_uv[whole] = np.einsum("cpt,pt->pc", data_uv[:, taps], weights)
    return grid_uv


def n_points(seconds: float, rate_hz: float) -> int:
    """How many points can be made of this much of a trial."""
    return max(0, math.floor((seconds - max(REACH_S, 2 / rate_hz)) * GRID_HZ + 1e-6))


def last_sample(after_s: np.ndarray, rate_hz: float, n: int) -> int:
    """The index of the last sample that `n` points need. It may not have come yet."""
    return int(np.searchsorted(after_s, (n - 1) / GRID_HZ + _SLACK_S)) + _reach(rate_hz) - 1


def _reach(rate_hz: float) -> int:
    return max(2, math.floor(REACH_S * rate_hz))
