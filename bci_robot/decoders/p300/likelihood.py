"""The likelihood of the EEG under each item's whole sequence of flashes.

The arrays are so small that the cost lies in the number of numpy calls, and most of all in those
that broadcast or reduce. Where it can, a product with a constant matrix stands in for them.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES
from bci_robot.decoders.p300.noise import TABLE_START_S, TABLE_STEP_S, WhiteBlock
from bci_robot.decoders.p300.response import recovery

LAGS_S = np.array([-0.1, -0.07, -0.04, -0.015, 0.0, 0.015, 0.04, 0.07, 0.1])
"""By how much the responses may come later than they did in calibration."""
LAG_PRIOR = np.array([0.01, 0.01, 0.02, 0.11, 0.7, 0.11, 0.02, 0.01, 0.01])
NEWS_S = 0.11
"""A block heeds only flashes this much older than its end, so prompt news is never late."""
TAIL_S = 0.85
"""After this, a flash's response has passed."""
REACH_S = 1.1
QUIET_S = 1.5
STARTLE = 0.15
"""The first flash after `QUIET_S` evokes this much of a target's response, whatever it lights."""
GAINS = np.array([0.6, 0.9, 1.2])
"""How large the response may be in one round, against calibration's."""
GAIN_PRIOR = np.array([0.25, 0.5, 0.25])
_USUAL_DISTRACTED = 0.02
N_IDLE = 3
"""The ways to be idle: watching no item, not responding at all, responding to random flashes."""
_UNRESPONSIVE, _DISTRACTED = -2, -1
DISTRACTION, DISTRACTED_GAIN = 0.1, 0.85
"""The share of flashes to which a distracted person responds, and how strongly."""
_LOG_ODDS_AGAINST = np.array(math.log((1 - DISTRACTION) / DISTRACTION))
_N_LAGS = len(LAGS_S)
_POWERS = GAINS[:, None] ** [1, 2, 0]
"""A log-likelihood has three terms: in the gain, in its square, and in neither."""
_ALONE = np.kron(DISTRACTED_GAIN ** np.array([[1], [2], [0]]), np.eye(_N_LAGS))
_WILDEST = 25.0
"""No flash's squared score counts for more than this beyond what a response could explain."""
_LEAST = 1e-260
"""Keeps likelihoods clear of zero."""


class Sums(NamedTuple):
    """Log-likelihoods so far. Never changed in place, so an old one can be put back."""

    totals: np.ndarray
    """Shape (3 terms * n_lags, n_items + N_IDLE), up to a constant."""
    flashes: np.ndarray
    """Shape (n, 3 terms * n_lags): for each of the last block's flashes, the log-likelihood ratio
    of a response to it alone."""
    first: int
    """The earliest of those flashes."""
    squares: float = 0.0
    """The sum of the earlier flashes' squared standardised scores."""
    n_scored: int = 0


class _Plan:
    """The constants for weighing a block on which `n_flashes` flashes bear.

    The block's parts are each flash's target response, all flashes' common response, and the EEG.
    A hypothesis's error is a weighted sum of the parts, so their inner products give its squared
    length, and with that its log-likelihood.
    """

    def __init__(self, n_flashes: int) -> None:
        one, times, onsets = np.split(np.eye(1 + BLOCK_SAMPLES + n_flashes), [1, 1 + BLOCK_SAMPLES])
        delays = times - onsets[:, None, None] - (LAGS_S[:, None, None] + TABLE_START_S) * one
        self.rows = (delays / TABLE_STEP_S + 0.5 * one).reshape(-1, one.size)
        """From (1, times, onsets) to rows of the response tables, by flash, lag and sample."""
        self.ones = np.ones(n_flashes)

        n_parts = n_flashes + 2
        self.left, self.right = left, right = np.triu_indices(n_parts)
        self.pairs = np.tile(n_parts**2 * np.arange(_N_LAGS), 3)[:, None] + left * n_parts + right
        """Where each pair of parts stands, once, among the inner products; by term and lag."""
        n_targets = (left < n_flashes).astype(int) + (right < n_flashes)
        in_term = np.repeat([1, 2, 0], _N_LAGS)[:, None] == n_targets
        self.factors = in_term * np.where(left == right, -0.5, -1.0) * (left < n_parts - 1)
        without = np.r_[np.zeros(n_flashes), 1.0, -1.0][:, None]
        alone = (self.of(without + np.eye(n_parts, n_flashes)) - self.of(without)).T
        self.alone = np.vstack([alone, np.zeros_like(alone)])
        """From the pairs to what a response to each flash alone adds, then as many zeros."""
        self.after_less_before = np.r_[self.ones, -self.ones]

    def of(self, weights: np.ndarray) -> np.ndarray:
        """From hypotheses' weights on the parts to their log-likelihoods' weights on the pairs."""
        return weights.take(self.left, 0) * weights.take(self.right, 0)


_plan = lru_cache(maxsize=32)(_Plan)


class FlashLikelihood:
    """Scores blocks against the flashes of one question.

    Responses to neighbouring flashes overlap. Each hypothesis predicts their sum, so that no
    sample counts twice, however often and in whatever groups the items flash.
    """

    def __init__(self, n_items: int, confidence: float, lag: int = _N_LAGS // 2) -> None:
        """`confidence` is about what `likelihoods` will be given, and `lag` the likeliest."""
        self.onsets_s: list[float] = []
        self._confidence, self._alone, self._lag = confidence, confidence * _ALONE, lag
        self._lit: list[Sequence[int]] = []
        self._last_lit_s = [-math.inf] * n_items
        self._gains = np.zeros((64, n_items + N_IDLE))
        """How much of the target's response each flash evokes under each hypothesis."""
        self._fixed_weights = np.outer([1.0, -1.0], np.ones(n_items + N_IDLE))
        """The same for the common response, and for the EEG that is taken from their sum."""
        self._fixed_weights[0, _UNRESPONSIVE] = 0.0
        self.clear()

    def clear(self) -> None:
        n_rows = len(_ALONE)
        self.sums = Sums(np.zeros((n_rows, self._gains.shape[1])), np.zeros((0, n_rows)), 0)

    def add(self, onset_s: float, lit: Sequence[int]) -> None:
        first = bisect_right(self.onsets_s, onset_s)
        self.onsets_s.insert(first, onset_s)
        self._lit.insert(first, lit)
        if len(self._lit) > len(self._gains):
            self._gains = np.concatenate([self._gains, np.zeros_like(self._gains)])
        if first < len(self._lit) - 1:  # out of order: the gains of later flashes change
            first = 0
            self._last_lit_s = [-math.inf] * len(self._last_lit_s)
            self._gains[:] = 0.0
        last_lit_s = self._last_lit_s
        for index in range(first, len(self._lit)):
            at_s, gains = self.onsets_s[index], self._gains[index]
            if index == 0 or at_s - self.onsets_s[index - 1] > QUIET_S:
                gains[:_UNRESPONSIVE] = STARTLE
            for item in self._lit[index]:
                gains[item] = recovery(at_s - last_lit_s[item])
                last_lit_s[item] = at_s

    def weigh(self, block: WhiteBlock) -> bool:
        """Add a block to `sums`; False if no flash bears on it."""
        times_s = block.times_s.tolist()
        first = bisect_left(self.onsets_s, times_s[-1] - REACH_S)
        stop = bisect_right(self.onsets_s, times_s[-1] - NEWS_S)
        if first == stop:
            return False
        n_flashes, n = stop - first, len(block.precision)
        plan = _plan(n_flashes)
        rows = plan.rows.dot([1.0, *times_s, *self.onsets_s[first:stop]]).astype(np.intp)
        target, common = block.responses
        flat = np.empty(((n_flashes + 2) * _N_LAGS * BLOCK_SAMPLES, n))
        parts = flat.reshape(n_flashes + 2, _N_LAGS, -1)
        # The tables start and end with zeros, which clipping extends.
        target.take(rows, 0, flat[: len(rows)], "clip")
        plan.ones.dot(common.take(rows, 0, None, "clip").reshape(n_flashes, -1), parts[-2].ravel())
        parts[-1] = block.samples.ravel()
        weighted = flat.dot(block.precision)
        if block.trust is not None:
            weighted = weighted.reshape(-1, BLOCK_SAMPLES, n) * block.trust
        products = parts.swapaxes(0, 1) @ weighted.reshape(parts.shape).transpose(1, 2, 0)
        self._add(products.take(plan.pairs) * plan.factors, slice(first, stop), plan)
        return True

    def _add(self, products: np.ndarray, active: slice, plan: _Plan) -> None:
        totals = products.dot(plan.of(np.concatenate((self._gains[active], self._fixed_weights))))
        totals += self.sums.totals

        _, flashes, first, squares, n_scored = self.sums
        n_flashes, n_passed = len(plan.ones), active.start - first
        for passed in range(min(n_passed, len(flashes))):
            score, energy = (
                flashes.item(passed, self._lag),
                flashes.item(passed, self._lag + _N_LAGS),
            )
            if energy < 0:  # it is held as minus a half
                squares += min(score * score / (-2 * energy), _WILDEST - 4 * energy)
                n_scored += 1
        # Each flash's ratio after this block, then each one's before it.
        both = _carry(n_flashes, len(flashes), n_passed).dot(flashes)
        both += plan.alone.dot(products.T)
        either = np.logaddexp(_LOG_ODDS_AGAINST, both.dot(self._alone))
        distracted = totals[2 * _N_LAGS :, _DISTRACTED]
        distracted += plan.after_less_before.dot(either) / self._confidence
        self.sums = Sums(totals, both[:n_flashes], active.start, squares, n_scored)


@lru_cache(maxsize=256)
def _carry(n_flashes: int, n_before: int, shift: int) -> np.ndarray:
    """From the last block's flashes to this one's, twice over; a new flash starts at zero."""
    return np.tile(np.eye(n_flashes, n_before, shift), (2, 1))


def joint_prior(lag_prior: np.ndarray) -> np.ndarray:
    return np.outer(GAIN_PRIOR, lag_prior).ravel()


def by_gain_and_lag(totals: np.ndarray, confidence: float) -> np.ndarray:
    """Log-likelihoods; shape (n_gains * n_lags, n_items + N_IDLE)."""
    return (confidence * _POWERS).dot(totals.reshape(3, -1)).reshape(-1, totals.shape[1])


def at_calibration(totals: np.ndarray) -> np.ndarray:
    """The items' log-likelihoods at calibration's gain and lag, for totals on the last two axes."""
    return np.asarray(totals[..., _N_LAGS // 2 :: _N_LAGS, :-N_IDLE].sum(axis=-2))


def likelihoods(
    totals: np.ndarray, confidence: float, prior: np.ndarray
) -> tuple[list[float], float, float, float]:
    """Whatever the gain and the lag, and up to a common factor: each item's, then those of
    watching no item, of not responding, and of being distracted."""
    logs = by_gain_and_lag(totals, confidence)
    logs -= logs.item(logs.argmax())
    *items, watching, unresponsive, distracted = prior.dot(np.exp(logs, logs)).tolist()
    if not max(items):
        items = [_LEAST] * len(items)
    return items, watching + _LEAST, unresponsive, distracted


def log_ratios(totals: np.ndarray, confidence: float) -> np.ndarray:
    """Each item's log-likelihood ratio against idle, as in a round that follows a selection."""
    prior = joint_prior(LAG_PRIOR)
    items, watching, unresponsive, distracted = likelihoods(totals, confidence, prior)
    idle = (watching + unresponsive) / 2 + _USUAL_DISTRACTED * distracted
    return np.log(np.maximum(items, _LEAST)) - math.log(idle)
