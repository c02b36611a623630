"""Reading a person of whom nothing is known (after Thielen et al. 2021, J. Neural Eng. 18:056007).

Each code is judged by how well some response to its edges would explain the EEG, with the response
integrated out. Earlier trials count too, each code by its probability.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from bci_robot.decoders.cvep import posterior
from bci_robot.decoders.cvep.codes import GRID_HZ, edge_trains
from bci_robot.decoders.cvep.noise import Whitened, lagged
from bci_robot.decoders.cvep.reader import Reader, TemplateReader, with_decoys
from bci_robot.decoders.cvep.response import N_LAGS, N_TERMS, Sums, moments, smoothness
from bci_robot.decoders.one_source import mean_over_patterns
from bci_robot.messages.stimulus import Code, Frames

DELAY_S = 0.025
"""No response comes sooner."""
SIZE = 0.1
"""The prior's standard deviation of the response, in that of the noise, at its usual peak."""
TEMPER = 0.9
FADING = 0.8
"""What is kept of earlier trials after one that told nothing."""
ENOUGH = 40.0
"""The log-likelihood ratio of all trials together at which the response is known well enough."""
FEWEST_SURE = 2
_LIKELY = 0.02


def _basis() -> np.ndarray:
    lags_s = DELAY_S + np.repeat(np.arange(N_LAGS), 2) / GRID_HZ
    envelope = SIZE * (0.25 + 0.75 * np.exp(-0.5 * ((lags_s - 0.12) / 0.06) ** 2))
    return envelope[:, None] * np.linalg.cholesky(smoothness() + 1e-6 * np.eye(N_TERMS))


class BlindReader(Reader):
    """Hands over to a `TemplateReader` once its sure trials agree on a response."""

    every = 60

    def __init__(self, n_channels: int) -> None:
        self._basis = _basis()
        self._gram, self._cross = np.zeros((N_TERMS, N_TERMS)), np.zeros((N_TERMS, n_channels))
        self._own: list[tuple[np.ndarray, np.ndarray]] = []
        self._sums: Sums | None = None
        self._n_sure = 0

    def weigh(self, trial: Whitened, codes: Sequence[Code], frames: Frames) -> np.ndarray:
        root = np.sqrt(trial.weights)[:, None]
        white = np.zeros((len(root), trial.live.size))
        white[:, trial.live] = root * trial.values
        self._own = []
        for edges in edge_trains(with_decoys(codes), frames, len(root), DELAY_S):
            design = root * lagged(edges.T, N_LAGS)
            gram = self._basis.T @ (design.T @ design) @ self._basis
            self._own.append((gram, self._basis.T @ (design.T @ white)))
        totals = np.array([_evidence(self._gram + g, self._cross + c) for g, c in self._own])
        # Any code fits a rhythm or another code a little, so a code must also beat the usual one.
        chance = max(_evidence(self._gram, self._cross), float(np.median(totals)))
        return TEMPER * (totals[: len(codes)] - chance)

    def learn(
        self, trial: Whitened, codes: Sequence[Code], frames: Frames, chances: np.ndarray
    ) -> Reader:
        kept = FADING + (1 - FADING) * chances.sum()
        self._gram, self._cross = kept * self._gram, kept * self._cross
        self._sums = self._sums and self._sums.times(kept)
        for index in np.flatnonzero(chances >= _LIKELY).tolist():
            share, (gram, cross) = chances[index], self._own[index]
            self._gram, self._cross = self._gram + share * gram, self._cross + share * cross
            (edges,) = edge_trains([codes[index]], frames, len(trial.values), DELAY_S)
            sums = moments(trial, edges).sums().times(share)
            self._sums = sums.plus(self._sums) if self._sums else sums
        self._n_sure += chances.max() >= posterior.CERTAINTY
        known = self._n_sure >= FEWEST_SURE and _evidence(self._gram, self._cross) >= ENOUGH
        return TemplateReader(self._sums, DELAY_S) if known and self._sums else self


def _evidence(gram: np.ndarray, cross: np.ndarray) -> float:
    """Of one source, with any pattern and any course, against noise alone."""
    root = linalg.cholesky(gram + np.eye(len(gram)), lower=True, check_finite=False)
    explained = linalg.solve_triangular(root, cross, lower=True, check_finite=False)
    sizes = np.linalg.eigvalsh(explained.T @ explained)
    return float(mean_over_patterns(sizes) - np.log(np.diag(root)).sum())
