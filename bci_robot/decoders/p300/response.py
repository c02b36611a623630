"""The EEG as a sum of overlapping responses to flashes, plus autoregressive noise."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from bci_robot.decoders.p300.blocks import ORDER

KNOT_S = 1 / 24
KNOTS_S = KNOT_S * np.arange(1, 22)
RESPONSE_S = float(KNOTS_S[-1] + 2 * KNOT_S)
RECOVERY_S = 0.8
REFRACTORY_LOSS = 0.55
"""The share of the response lost when an item flashes again at once."""
NOISE_FLOOR = 0.02
"""White noise assumed on top, so that no band or direction is taken to be free of noise."""
LAG_SHRINKAGE = 100.0
MAX_SEPARATION = 4.5
"""In standard deviations of the noise."""


@dataclass(frozen=True, eq=False)
class ResponseModel:
    """One person's responses, as spline weights of shape (n_knots, n_used), and their noise."""

    channels: tuple[int, ...]
    """The recording's channels that are used."""
    period_s: float
    """Between slow samples."""
    target_uv: np.ndarray
    """What a flash adds if it lights the attended item."""
    common_uv: np.ndarray
    """What every flash evokes."""
    covariance: np.ndarray
    """Of the noise with its past; shape (ORDER + 1, n_used, ORDER + 1, n_used)."""
    n_samples: int


def splines(delays_s: np.ndarray) -> np.ndarray:
    """Cubic B-splines at the knots; shape (*delays_s.shape, n_knots)."""
    distance = np.abs(delays_s[..., None] - KNOTS_S) / KNOT_S
    outer, inner = np.maximum(2 - distance, 0), np.maximum(1 - distance, 0)
    return (outer * outer * outer - 4 * inner * inner * inner) / 6


def recovery(since_s: float) -> float:
    """The size of the response to an item that last flashed `since_s` ago."""
    return 1 - REFRACTORY_LOSS * math.exp(-since_s / RECOVERY_S)


def damping(model: ResponseModel) -> float:
    """A factor on log-likelihoods, below 1 only for a response that dwarfs the noise.

    What limits such a person is a lapse of attention, and one lapse must not rule their item out.
    """
    ages = np.arange(round(RESPONSE_S / model.period_s) + ORDER)[:, None] - np.arange(ORDER + 1)
    response = (splines(ages * model.period_s) @ model.target_uv).reshape(len(ages), -1)
    energy = float(np.square(response @ whitener(model.covariance, model.n_samples)).sum())
    return MAX_SEPARATION**2 / max(energy, MAX_SEPARATION**2)


def whitener(covariance: np.ndarray, n_samples: int, added: np.ndarray | None = None) -> np.ndarray:
    """Turns a sample and its past into white noise; shape ((ORDER + 1) * n, n).

    It subtracts the autoregressive prediction, whose older lags are shrunk more, and decorrelates
    what is left. `added` is the covariance of any noise that has come on top since.
    """
    n = covariance.shape[1]
    full = covariance.reshape((ORDER + 1) * n, -1)
    full = full + 1e-10 * np.diag(full).mean() * np.eye(len(full))
    own_variance = np.median(1 / np.diag(np.linalg.inv(full[:n, :n])))
    full = full + NOISE_FLOOR * own_variance * np.eye(len(full))
    if added is not None:
        full = full + added.reshape(full.shape)
    past, cross = full[n:, n:], full[n:, :n]
    unexplained = full[:n, :n] - cross.T @ linalg.cho_solve(linalg.cho_factor(past), cross)
    penalty = np.kron(np.diag(np.arange(1, ORDER + 1) ** 2), unexplained) * LAG_SHRINKAGE
    prediction = linalg.cho_solve(linalg.cho_factor(past + penalty / n_samples), cross)
    error = np.vstack([np.eye(n), -prediction])
    return error @ np.linalg.inv(np.linalg.cholesky(error.T @ full @ error)).T
