"""What a session knows of its person, and how each sure selection adds to that."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bci_robot.decoders.cvep import posterior
from bci_robot.decoders.cvep.codes import GRID_HZ, edge_trains
from bci_robot.decoders.cvep.matching import MOST_SHIFT, SHIFTS_S, expected_sources, match
from bci_robot.decoders.cvep.noise import ORDER, Whitened, lagged
from bci_robot.decoders.cvep.response import Sums, fit_response, moments
from bci_robot.messages.stimulus import Code, Frames

FEWEST_CODES = 9
"""Chance is measured on at least this many."""
REMEMBERED_S = 600.0
"""Of attended flicker. Older trials fade, so that the model follows the person."""
_AHEAD = 240


class Reader(ABC):
    every: int = 12
    """It weighs a trial again after this many more points."""

    @abstractmethod
    def weigh(self, trial: Whitened, codes: Sequence[Code], frames: Frames) -> np.ndarray:
        """Each code's log-likelihood ratio against none, for the trial so far."""

    @abstractmethod
    def learn(
        self, trial: Whitened, codes: Sequence[Code], frames: Frames, chances: np.ndarray
    ) -> "Reader":
        """The trial last weighed is over. Gives the reader for the next."""


def with_decoys(codes: Sequence[Code]) -> list[Code]:
    """The codes, and turned copies of them that nobody sees, to make up `FEWEST_CODES`."""
    n_turns = math.ceil(FEWEST_CODES / len(codes))
    return [
        replace(code, bits=code.bits[cut:] + code.bits[:cut])
        for turn in range(n_turns)
        for code in codes
        for cut in [2 * (turn * len(code.bits) // (2 * n_turns))]
    ]


class TemplateReader(Reader):
    """Matches the response that it has learned, and follows changes of the delay."""

    def __init__(self, sums: Sums, delay_s: float) -> None:
        self.sums = sums
        self._delay_s = delay_s
        self._response = fit_response(sums)
        self._belief = posterior.first_belief()
        self._ratios = np.empty((0, 0))
        self._shown: tuple[Sequence[Code], Frames] = ((), Frames())
        self._sources = np.empty((0, 0, 0))

    def weigh(self, trial: Whitened, codes: Sequence[Code], frames: Frames) -> np.ndarray:
        n = len(trial.values) + MOST_SHIFT
        if self._shown != (codes, frames) or self._sources.shape[1] < n:
            n += 0 if frames.steps else _AHEAD
            edges = edge_trains(with_decoys(codes), frames, n, self._delay_s)
            self._shown, self._sources = (codes, frames), expected_sources(self._response, edges)
        self._ratios = posterior.log_ratios(match(trial, self._response, self._sources), len(codes))
        return posterior.over_delays(self._ratios, self._belief)

    def piece_scores(
        self, trial: Whitened, codes: Sequence[Code], frames: Frames, n_points: int
    ) -> np.ndarray:
        """Shape (n_pieces, n_codes and decoys): log-likelihoods, at the delay that it expects.

        They are scaled so that by chance every code scores alike.
        """
        n, delay_s = len(trial.values), self._delay_s + SHIFTS_S[self._belief.argmax()]
        edges = edge_trains(with_decoys(codes), frames, n, delay_s)
        filters = (self._response.patterns @ trial.filter).reshape(-1, trial.values.shape[1])
        sources = expected_sources(self._response, edges)
        expected = np.array([lagged(each, ORDER + 1) @ filters for each in sources])
        scores, energies = (
            np.add.reduceat(
                (expected * other).sum(axis=2) * trial.weights, range(0, n, n_points), 1
            )
            for other in (trial.values, expected)
        )
        return np.asarray(scores * np.sqrt(energies.mean(axis=0) / energies.clip(1e-12))).T

    def learn(
        self, trial: Whitened, codes: Sequence[Code], frames: Frames, chances: np.ndarray
    ) -> Reader:
        if chances[best := int(chances.argmax())] < posterior.CERTAINTY:
            return self
        found = self._belief * np.exp(self._ratios[best] - self._ratios[best].max())
        self._belief = posterior.next_belief(found)
        n, delay_s = len(trial.values), self._delay_s + SHIFTS_S[found.argmax()]
        (edges,) = edge_trains([codes[best]], frames, n, delay_s)
        fading = math.exp(-n / GRID_HZ / REMEMBERED_S)
        self.sums = moments(trial, edges).sums().plus(self.sums, fading)
        self._response, self._shown = fit_response(self.sums), ((), Frames())
        return self
