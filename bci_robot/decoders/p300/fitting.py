"""Learning a `ResponseModel` from cued trials."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, stats

from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES, ORDER, Block
from bci_robot.decoders.p300.epochs import CuedTrial
from bci_robot.decoders.p300.response import (
    KNOT_S,
    KNOTS_S,
    RESPONSE_S,
    ResponseModel,
    recovery,
    splines,
    whitener,
)
from bci_robot.runtime.steps import finished

MAX_CHANNELS = 16
"""More than this add more error to the estimates than they add signal."""
DEGREES_OF_FREEDOM = 20
"""Of the Student-t noise: large samples count for less."""
PRIOR_ROUNDS = 4
_N_KNOTS = len(KNOTS_S)


@dataclass(frozen=True, eq=False)
class Regression:
    """A trial's trusted samples, beside the flashes that may explain them."""

    lagged_uv: np.ndarray
    """Shape (n_samples, ORDER + 1, n_channels)."""
    design: np.ndarray
    """Shape (n_samples, ORDER + 1, 2 * n_knots): the target's splines, then every flash's."""


def regression(trial: CuedTrial, blocks: Sequence[Block], period_s: float) -> Regression:
    onsets_s = np.array([flash.onset_s for flash in trial.flashes])
    gains = np.zeros(len(onsets_s))
    gains[trial.labels] = list(map(recovery, np.diff(onsets_s[trial.labels], prepend=-np.inf)))
    last_s = np.array([block.times_s[-1] for block in blocks])
    times_s = (last_s[:, None] - period_s * np.arange(BLOCK_SAMPLES + ORDER)).ravel()
    order = np.argsort(times_s)
    spans = times_s[order].searchsorted(onsets_s[:, None] + (-KNOT_S, RESPONSE_S))
    design = np.zeros((len(times_s), 2 * _N_KNOTS), dtype=np.float32)
    for onset_s, gain, (first, end) in zip(onsets_s, gains, spans, strict=True):
        rows = order[first:end]
        basis = splines(times_s[rows] - onset_s)
        design[rows] += np.hstack([gain * basis, basis])
    ages = np.arange(BLOCK_SAMPLES)[::-1, None] + np.arange(ORDER + 1)
    lagged = design.reshape(len(blocks), -1, 2 * _N_KNOTS)[:, ages]
    return Regression(
        np.concatenate([block.lagged_uv for block in blocks]),
        lagged.reshape(-1, ORDER + 1, 2 * _N_KNOTS),
    )


def fit(parts: Sequence[Regression], channels: Sequence[int], period_s: float) -> ResponseModel:
    return finished(fit_in_steps(parts, channels, period_s))


def fit_in_steps(
    parts: Sequence[Regression], channels: Sequence[int], period_s: float
) -> Generator[None, None, ResponseModel]:
    """Generalised least squares with heavy-tailed noise, and a prior learned from the data.

    The prior on the target's response is smooth in time and has a spatial covariance found by
    expectation-maximisation, which shrinks the directions that hold no response to nothing.
    """
    data = np.concatenate([part.lagged_uv[:, :, channels] for part in parts])
    design = np.concatenate([part.design for part in parts])
    if len(channels) > MAX_CHANNELS:
        best = _best_channels(data, design)
        data, channels = data[:, :, best], [channels[index] for index in best]
    n_samples, _, n = data.shape
    data = data.reshape(n_samples, -1)

    weights = _rough_weights(data)
    for _ in range(3):
        yield
        white = whitener(_covariance(data, weights), n_samples)
        energy = np.square(data @ white).sum(axis=1)
        weights = (DEGREES_OF_FREEDOM + n) / (DEGREES_OF_FREEDOM + energy / _scale(energy, n))
        weights[energy > 10 * np.median(energy)] = 0.0
    yield
    root = np.sqrt(weights).astype(np.float32)[:, None]
    weighted = design.reshape(n_samples, -1) * root
    gram = (weighted.T @ weighted).astype(float).reshape(ORDER + 1, 2 * _N_KNOTS, ORDER + 1, -1)
    yield
    moment = (weighted.T @ (data * root).astype(np.float32)).astype(float)

    target_space = 0.3 * np.linalg.inv(white[:n] @ white[:n].T)
    common_space = 0.02 * _covariance(data, weights)[0, :, 0] + 1e-3 * target_space
    for rounds in (1, PRIOR_ROUNDS):
        yield
        target, common = _responses(gram, moment, white, target_space, common_space, rounds)
        yield
        explained = design.reshape(-1, 2 * _N_KNOTS) @ np.vstack([target, common], dtype=np.float32)
        noise = data - explained.reshape(n_samples, -1)
        covariance = _covariance(noise, weights)
        white = whitener(covariance, n_samples)
    covariance *= _scale(np.square(noise @ white).sum(axis=1), n)
    return ResponseModel(tuple(channels), period_s, target, common, covariance, n_samples)


def _rough_weights(data: np.ndarray) -> np.ndarray:
    size = np.square(data / (np.median(np.abs(data[::4]), axis=0) + 1e-12)).mean(axis=1)
    return 6 / np.maximum(size, 6)


def _scale(energy: np.ndarray, n_channels: int) -> float:
    """The variance of whitened samples, from the median of their squared lengths."""
    return float(np.median(energy) / stats.chi2.ppf(0.5, n_channels))


def _covariance(data: np.ndarray, weights: np.ndarray) -> np.ndarray:
    weighted = data * np.sqrt(weights / weights.sum())[:, None]
    return (weighted.T @ weighted).reshape(ORDER + 1, -1, ORDER + 1, data.shape[1] // (ORDER + 1))


def _time_precision() -> np.ndarray:
    """Responses are smooth, and largest about a third of a second after the flash."""
    size = 0.1 + 0.9 * np.exp(-0.5 * ((KNOTS_S - 0.33) / 0.2) ** 2)
    alike = np.exp(-0.5 * ((KNOTS_S[:, None] - KNOTS_S) / 0.03) ** 2)
    return np.linalg.inv(alike * np.outer(size, size) + 1e-3 * np.eye(_N_KNOTS))


def _responses(
    gram: np.ndarray,
    moment: np.ndarray,
    white: np.ndarray,
    target_space: np.ndarray,
    common_space: np.ndarray,
    rounds: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Posterior means of the target's and the common response."""
    n = white.shape[1]
    size = _N_KNOTS * n
    precision = white @ white.T
    normal = np.tensordot(gram, precision.reshape(ORDER + 1, n, ORDER + 1, n), ([0, 2], [0, 2]))
    normal = normal.transpose(0, 2, 1, 3).reshape(2 * size, -1)
    right = np.einsum("lklc->kc", (moment @ precision).reshape(ORDER + 1, -1, ORDER + 1, n)).ravel()

    in_time = _time_precision()
    factor = linalg.cho_factor(normal[size:, size:] + np.kron(in_time, np.linalg.inv(common_space)))
    coupling = linalg.cho_solve(factor, normal[size:, :size])
    own_normal = normal[:size, :size] - normal[:size, size:] @ coupling
    own_right = right[:size] - coupling.T @ right[size:]
    for _ in range(rounds):
        doubt = np.linalg.inv(own_normal + np.kron(in_time, np.linalg.inv(target_space)))
        target = (doubt @ own_right).reshape(_N_KNOTS, n)
        spread = np.tensordot(doubt.reshape(_N_KNOTS, n, _N_KNOTS, n), in_time, ([0, 2], [0, 1]))
        target_space = (target.T @ in_time @ target + spread) / _N_KNOTS
    common = linalg.cho_solve(factor, right[size:]) - coupling @ target.ravel()
    return target, common.reshape(_N_KNOTS, n)


def _best_channels(data: np.ndarray, design: np.ndarray) -> list[int]:
    """Adds, one at a time, the channel that most raises the response's size against the noise."""
    root = np.sqrt(_rough_weights(data[:, 0]))[:, None]
    # Differences are a cheap stand-in for whitening in time.
    change, causes = ((each[:, 0] - 0.8 * each[:, 1]) * root for each in (data, design))
    gram = causes.T @ causes
    ridge = 1e-2 * np.diag(gram).mean() * np.eye(len(gram))
    weights = np.linalg.solve(gram + ridge, causes.T @ change)
    response = splines(np.arange(0.1, 0.7, KNOT_S)) @ weights[:_N_KNOTS]
    noise = np.cov((change - causes @ weights).T)
    noise += 1e-3 * np.median(np.diag(noise)) * np.eye(len(noise))
    chosen: list[int] = []
    for _ in range(MAX_CHANNELS):
        gain = np.square(response).sum(axis=0) / np.maximum(np.diag(noise), 1e-30)
        gain[chosen] = -1.0
        chosen.append(best := int(gain.argmax()))
        shared = noise[best] / noise[best, best]
        response = response - np.outer(response[:, best], shared)
        noise = noise - np.outer(noise[:, best], shared)
    return sorted(chosen)
