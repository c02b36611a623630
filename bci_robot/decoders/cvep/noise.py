"""The background EEG, as a multichannel autoregression that follows the session."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg, ndimage

ORDER = 16
MEMORY = 1200.0
"""Earlier EEG counts as this many points beside the trial's own."""
FORGETTING = 2400.0
LAG_SHRINKAGE = 40.0
LOUDNESS_POINTS = 15
QUIETEST = 0.7
_FLAT_UV = 1e-4
_BURST = 2.0
"""Times the median power."""
_FLOOR = 1e-4


@dataclass(frozen=True, eq=False)
class Whitened:
    """A trial with its noise made white."""

    live: np.ndarray
    """Which channels it holds."""
    filter: np.ndarray
    """Shape (ORDER + 1, n_channels, n_live): from a point and its past to white noise."""
    values: np.ndarray
    """Shape (n_points, n_live)."""
    weights: np.ndarray
    """Of each point: low in a burst of noise, and 0 in a gap."""
    history: np.ndarray
    """Shape (n_points, (ORDER + 1) * n_live): what went into the filter."""


def lagged(values: np.ndarray, n_lags: int, fill: float = 0.0) -> np.ndarray:
    """From (..., n_points, n) to (..., n_points, n_lags * n): each point, then those before it."""
    *lead, n_points, n = values.shape
    backwards = np.full((*lead, n_points + n_lags - 1, n), fill, values.dtype)
    backwards[..., :n_points, :] = values[..., ::-1, :]
    windows = sliding_window_view(backwards.reshape(*lead, -1), n_lags * n, axis=-1)
    return windows[..., ::-n, :].copy()


def whiten(grid_uv: np.ndarray, past: np.ndarray | None) -> Whitened | None:
    """None if nothing in the trial can be used. `past` is the covariance that `remember` keeps.

    The trial's own noise counts too, so an electrode that has just come loose is set aside at once.
    It works on steps from point to point, which have no offset or drift.
    """
    steps_uv = np.diff(grid_uv, axis=0, prepend=np.nan)
    moving = np.abs(steps_uv) > _FLAT_UV
    counts = moving.sum(axis=0)
    live = (counts >= 0.8 * counts.max(initial=0)) & (counts > 2 * ORDER)
    if not live.any():
        return None
    steps_uv[~moving.any(axis=1)] = np.nan
    history = lagged(steps_uv[:, live], ORDER + 1, np.nan)
    usable = np.isfinite(history).all(axis=1)
    if (n_usable := int(usable.sum())) <= ORDER:
        return None
    history[~usable] = 0.0
    kept = np.tile(live, ORDER + 1)
    earlier = history.T @ history / n_usable if past is None else past[np.ix_(kept, kept)]
    # A burst must not pass for the trial's usual noise, or the calm around it would be wasted.
    loudness = _loudness(history @ _whitener(earlier, MEMORY), usable)
    calm = history / np.sqrt((loudness / (_BURST * np.median(loudness[usable]))).clip(1))[:, None]
    n_earlier = 0.0 if past is None else MEMORY
    n_seen = n_usable + n_earlier
    matrix = _whitener((calm.T @ calm + n_earlier * earlier) / n_seen, n_seen)
    values = history @ matrix
    weights = usable / _loudness(values, usable).clip(QUIETEST)
    full = np.zeros((ORDER + 1, live.size, matrix.shape[1]))
    full[:, live] = matrix.reshape(ORDER + 1, -1, matrix.shape[1])
    return Whitened(live, full, values, weights, history)


def remember(past: np.ndarray | None, trial: Whitened) -> np.ndarray:
    """The covariance of a point with its past, after this trial. Bursts count for little."""
    weights = trial.weights.clip(max=1.0)
    n_usable = np.count_nonzero(weights)
    own = (trial.history.T * weights) @ trial.history / n_usable
    kept = np.tile(trial.live, ORDER + 1)
    if past is None:
        latest = np.eye(kept.size) * np.median(np.diag(own))
    else:
        latest = past * np.outer(~kept, ~kept)
    latest[np.ix_(kept, kept)] = own
    return latest if past is None else past + (latest - past) * -np.expm1(-n_usable / FORGETTING)


def _loudness(values: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """The mean power around each point."""
    power = ndimage.uniform_filter1d(np.square(values).mean(axis=1), LOUDNESS_POINTS)
    share = ndimage.uniform_filter1d(usable.astype(float), LOUDNESS_POINTS)
    return (power / share.clip(1e-6)).clip(1e-12)


def _whitener(covariance: np.ndarray, n_seen: float) -> np.ndarray:
    """Subtracts the prediction, whose older lags are shrunk more, and decorrelates what is left."""
    n = len(covariance) // (ORDER + 1)
    variances = np.diag(covariance)
    full = covariance + np.diag(_FLOOR * np.median(variances) + 1e-9 * variances)
    ages = np.repeat(np.arange(1, ORDER + 1), n)
    penalty = np.diag(np.tile(1 / np.diag(np.linalg.inv(full[:n, :n])), ORDER) * ages)
    before = full[n:, n:] + LAG_SHRINKAGE / n_seen * penalty
    factor = linalg.cho_factor(before, check_finite=False)
    error = np.vstack([np.eye(n), -linalg.cho_solve(factor, full[n:, :n], check_finite=False)])
    # The symmetric root keeps each output near its own channel, from one trial to the next.
    sizes, axes = np.linalg.eigh(error.T @ full @ error)
    return error @ (axes / np.sqrt(sizes.clip(1e-14 * sizes[-1]))) @ axes.T
