"""How noisy the flashes' scores are today, against what calibration expects."""

import math
from collections import deque

PRIOR_FLASHES = 30
"""How many flashes the calibration's word counts for."""
MEMORY_FLASHES = 300
LEAST_VARIANCE = 0.9
MISFIT_VARIANCE = 1.5
MISFIT_ROUNDS = 3
CONFIDENCE_AS_MODELLED = 0.8
"""Calibration's factor is below 1 even then, as it takes the response's size as known."""


def expected_variance(confidence: float) -> float:
    return CONFIDENCE_AS_MODELLED / confidence


class ScoreNoise:
    """The variance of flashes' standardised scores, less what an attended item explains.

    It is 1 if the noise is as modelled. Otherwise every log-likelihood ratio is too large by this
    factor, whatever the reason: other rhythms, another cap, or responses that belong to no item.
    """

    def __init__(self, expected: float) -> None:
        self._expected = expected
        self._squares = self._n_flashes = 0.0
        self._silences: deque[float] = deque(maxlen=MISFIT_ROUNDS)
        """How many times noisier than calibration each unanswered round was, since a choice."""

    @property
    def drowns_responses(self) -> bool:
        """Whether the last rounds were all unanswered, and far noisier than calibration."""
        silences = self._silences
        return len(silences) == MISFIT_ROUNDS and sum(silences) > MISFIT_ROUNDS * MISFIT_VARIANCE

    def variance(self, squares: float = 0.0, n_flashes: int = 0) -> float:
        """With the open round's unexplained sum of squares, over so many flashes."""
        total = PRIOR_FLASHES * self._expected + self._squares + max(squares, 0.0)
        return max(total / (PRIOR_FLASHES + self._n_flashes + n_flashes), LEAST_VARIANCE)

    def note(self, squares: float, n_flashes: int, chosen: bool, loudness: float) -> None:
        """Take a finished round. `loudness` is by how much its scores were already discounted."""
        kept = math.exp(-n_flashes / MEMORY_FLASHES)
        self._squares = kept * self._squares + max(squares, 0.0)
        self._n_flashes = kept * self._n_flashes + n_flashes
        self._silences.append(loudness * self.variance() / self._expected)
        if chosen:
            self._silences.clear()
