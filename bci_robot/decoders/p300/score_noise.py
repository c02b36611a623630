"""How noisy the flashes' scores are today, against what calibration expects."""

import math
from collections import deque
from statistics import NormalDist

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


class ScoreDrift:
    """How far a classifier's standardised scores have risen and spread since calibration.

    It goes by two low quantiles, which the few flashes of an attended item hardly move.
    """

    _SHARES = (0.1, 0.4)
    _USUAL = tuple(NormalDist().inv_cdf(share * 6 / 5) for share in _SHARES)
    """Where they lie if a sixth of the flashes light the attended item."""

    def __init__(self) -> None:
        places = [(index + 0.5) / PRIOR_FLASHES for index in range(PRIOR_FLASHES)]
        self._expected = list(map(NormalDist().inv_cdf, places))
        self._recent: deque[float] = deque(maxlen=MEMORY_FLASHES)

    def __call__(self, score: float) -> tuple[float, float]:
        """Take a score. Gives the rise, never below 0, and the spread's growth, never below 1."""
        self._recent.append(score)
        ordered = sorted([*self._expected, *self._recent])
        low, high = (ordered[int(share * len(ordered))] for share in self._SHARES)
        usual_low, usual_high = self._USUAL
        return max(0.0, high - usual_high), max(1.0, (high - low) / (usual_high - usual_low))
