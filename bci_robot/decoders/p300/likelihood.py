"""The likelihood of the EEG under each item's whole sequence of flashes.

The arrays are so small that the cost lies in the number of numpy calls, and most of all in those
that broadcast or reduce. Where it can, a product with a constant matrix stands in for them.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from operator import mul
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
IDLE_SHARES = (0.495, 0.495, 0.01)
"""The ways to be idle: watching no item, not responding at all, responding to random flashes."""
N_IDLE = len(IDLE_SHARES)
_UNRESPONSIVE, _DISTRACTED = -2, -1
DISTRACTION = 0.1
"""The share of flashes to which a distracted person responds."""
_LOG_ODDS_AGAINST = np.array(math.log((1 - DISTRACTION) / DISTRACTION))
_N_LAGS = len(LAGS_S)
_LEAST = np.array(-600.0)
"""Keeps likelihoods clear of zero."""


class Sums(NamedTuple):
    """Log-likelihoods so far. Never changed in place, so an old one can be put back."""

    totals: np.ndarray
    """Shape (n_lags, n_items + N_IDLE), up to a constant."""
    flashes: np.ndarray
    """Shape (n, n_lags): for each of the last block's flashes, the log-likelihood ratio of a
    response to it alone."""
    first: int
    """The earliest of those flashes."""


class _Plan:
    """The constants for weighing a block on which `n_flashes` flashes bear.

    The block's parts are each flash's target response, all flashes' common response, and the EEG.
    A hypothesis's error is a weighted sum of the parts, so their inner products give its squared
    length, and with that its log-likelihood.
    """

    def __init__(self, n_flashes: int, confidence: float) -> None:
        one, times, onsets = np.split(np.eye(1 + BLOCK_SAMPLES + n_flashes), [1, 1 + BLOCK_SAMPLES])
        delays = times - onsets[:, None, None] - (LAGS_S[:, None, None] + TABLE_START_S) * one
        self.rows = (delays / TABLE_STEP_S + 0.5 * one).reshape(-1, one.size)
        """From (1, times, onsets) to rows of the response tables, by flash, lag and sample."""
        self.ones = np.ones(n_flashes)

        n_parts = n_flashes + 2
        left, self.right = np.triu_indices(n_parts)
        self.pairs = left * n_parts + self.right
        """Where each pair of parts stands, once, among the inner products."""
        factors = confidence * np.where(left == self.right, -0.5, -1.0)
        self.left = factors[:, None] * np.eye(n_parts)[left]
        without = np.r_[np.zeros(n_flashes), 1.0, -1.0][:, None]
        alone = (self.of(without + np.eye(n_parts, n_flashes)) - self.of(without)).T
        self.alone = np.vstack([alone, np.zeros_like(alone)])
        """From the pairs to what a response to each flash alone adds, then as many zeros."""
        self.after_less_before = np.r_[self.ones, -self.ones]

    def of(self, weights: np.ndarray) -> np.ndarray:
        """From hypotheses' weights on the parts to their log-likelihoods' weights on the pairs."""
        return self.left.dot(weights) * weights.take(self.right, 0)


_plan = lru_cache(maxsize=32)(_Plan)


class FlashLikelihood:
    """Scores blocks against the flashes of one question.

    Responses to neighbouring flashes overlap. Each hypothesis predicts their sum, so that no
    sample counts twice, however often and in whatever groups the items flash.
    """

    def __init__(self, n_items: int, confidence: float) -> None:
        self.onsets_s: list[float] = []
        self._confidence = confidence
        self._lit: list[Sequence[int]] = []
        self._last_lit_s = [-math.inf] * n_items
        self._gains = np.zeros((64, n_items + N_IDLE))
        """How much of the target's response each flash evokes under each hypothesis."""
        self._fixed_weights = np.outer([1.0, -1.0], np.ones(n_items + N_IDLE))
        """The same for the common response, and for the EEG that is taken from their sum."""
        self._fixed_weights[0, _UNRESPONSIVE] = 0.0
        self.clear()

    def clear(self) -> None:
        self.sums = Sums(np.zeros((_N_LAGS, self._gains.shape[1])), np.zeros((0, _N_LAGS)), 0)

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
        plan = _plan(n_flashes, self._confidence)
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
        self._add(products.reshape(_N_LAGS, -1).take(plan.pairs, 1), slice(first, stop), plan)
        return True

    def _add(self, products: np.ndarray, active: slice, plan: _Plan) -> None:
        totals = products.dot(plan.of(np.concatenate((self._gains[active], self._fixed_weights))))
        totals += self.sums.totals

        _, flashes, first = self.sums
        n_flashes = len(plan.ones)
        # Each flash's ratio after this block, then each one's before it.
        both = _carry(n_flashes, len(flashes), active.start - first).dot(flashes)
        both += plan.alone.dot(products.T)
        distracted = totals[:, _DISTRACTED]
        distracted += plan.after_less_before.dot(np.logaddexp(_LOG_ODDS_AGAINST, both))
        self.sums = Sums(totals, both[:n_flashes], active.start)


@lru_cache(maxsize=256)
def _carry(n_flashes: int, n_before: int, shift: int) -> np.ndarray:
    """From the last block's flashes to this one's, twice over; a new flash starts at zero."""
    return np.tile(np.eye(n_flashes, n_before, shift), (2, 1))


def likelihoods(totals: np.ndarray, lag_prior: np.ndarray) -> tuple[list[float], float]:
    """Each item's and idle's, whatever the lag, up to a common factor."""
    relative = np.maximum(totals - totals.item(totals.argmax()), _LEAST)
    each = lag_prior.dot(np.exp(relative)).tolist()
    return each[:-N_IDLE], sum(map(mul, each[-N_IDLE:], IDLE_SHARES))


def log_ratios(totals: np.ndarray) -> np.ndarray:
    """Each item's log-likelihood ratio against idle."""
    items, idle = likelihoods(totals, LAG_PRIOR)
    return np.log(items) - math.log(idle)
