"""The likelihood of the EEG under each item's whole sequence of flashes."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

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
IDLE_SHARES = np.array([0.495, 0.495, 0.01])
"""The ways to be idle: watching no item, not responding at all, responding to random flashes."""
N_IDLE = len(IDLE_SHARES)
_UNRESPONSIVE, _DISTRACTED = -2, -1
DISTRACTION = 0.1
"""The share of flashes to which a distracted person responds."""
_LOG_DISTRACTION_ODDS = math.log(DISTRACTION / (1 - DISTRACTION))
_LAG_ROWS = 0.5 - (LAGS_S[:, None] + TABLE_START_S) / TABLE_STEP_S
_LEAST = -600.0
"""Keeps likelihoods clear of zero."""


class Sums(NamedTuple):
    """Log-likelihoods so far. Never changed in place, so an old one can be put back."""

    totals: np.ndarray
    """Shape (n_lags, n_items + N_IDLE), up to a constant."""
    flashes: np.ndarray
    """Shape (at least n_flashes, n_lags): log-odds that a distracted person responded to each."""


class Tally:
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
        self._rows = np.zeros((len(self._gains), 1, 1))
        self.clear()

    def clear(self) -> None:
        self.sums = Sums(np.zeros((len(LAGS_S), self._gains.shape[1])), np.zeros((0, len(LAGS_S))))

    def add(self, onset_s: float, lit: Sequence[int]) -> None:
        first = bisect_right(self.onsets_s, onset_s)
        self.onsets_s.insert(first, onset_s)
        self._lit.insert(first, lit)
        if len(self._lit) > len(self._gains):
            self._gains = np.concatenate([self._gains, np.zeros_like(self._gains)])
            self._rows = np.concatenate([self._rows, self._rows])
        if first < len(self._lit) - 1:  # out of order: the gains of later flashes change
            first = 0
            self._last_lit_s = [-math.inf] * len(self._last_lit_s)
            self._gains[:] = 0.0
        for index in range(first, len(self._lit)):
            at_s, gains = self.onsets_s[index], self._gains[index]
            if index == 0 or at_s - self.onsets_s[index - 1] > QUIET_S:
                gains[:_UNRESPONSIVE] = STARTLE
            for item in self._lit[index]:
                gains[item] = recovery(at_s - self._last_lit_s[item])
                self._last_lit_s[item] = at_s
            self._rows[index] = at_s / TABLE_STEP_S

    def weigh(self, block: WhiteBlock) -> bool:
        """Add a block to `sums`; False if no flash bears on it."""
        end_s = float(block.times_s[-1])
        first = bisect_left(self.onsets_s, end_s - REACH_S)
        stop = bisect_right(self.onsets_s, end_s - NEWS_S)
        if first == stop:
            return False
        rows = (_LAG_ROWS + block.times_s / TABLE_STEP_S - self._rows[first:stop]).astype(np.intp)
        # The parts: each flash's target response, all flashes' common response, the EEG itself.
        parts = np.empty((stop - first + 2, len(LAGS_S), *block.samples.shape))
        # The tables start and end with zeros, which clipping extends.
        block.responses[0].take(rows, 0, parts[:-2], "clip")
        np.add.reduce(block.responses[1].take(rows, 0, None, "clip"), out=parts[-2])
        parts[-1] = block.samples
        white = parts.reshape(-1, len(block.local)).dot(block.local).reshape(parts.shape)
        if block.trust is not None:
            white *= block.trust
        white = white.reshape(len(parts), len(LAGS_S), -1)
        products = (white.swapaxes(0, 1) @ white.transpose(1, 2, 0)).reshape(len(LAGS_S), -1)
        self._add(products * (-0.5 * self._confidence), slice(first, stop))
        return True

    def _add(self, products: np.ndarray, active: slice) -> None:
        """A hypothesis's error is a weighted sum of the parts, so their inner products give its
        squared length, and with that its log-likelihood."""
        weights = np.concatenate([self._gains[active], self._fixed_weights])
        totals = products.dot((weights[:, None] * weights).reshape(products.shape[1], -1))
        totals += self.sums.totals

        flashes = self.sums.flashes
        if len(flashes) < active.stop:
            shape = len(self._gains) - len(flashes), len(LAGS_S)
            flashes = np.vstack([flashes, np.full(shape, _LOG_DISTRACTION_ODDS)])
        before, flashes = flashes[active], flashes.copy()
        flashes[active] = after = before + _alone(len(before)).dot(products.T)
        totals[:, _DISTRACTED] += np.add.reduce(
            np.logaddexp(0.0, after) - np.logaddexp(0.0, before)
        )
        self.sums = Sums(totals, flashes)


@lru_cache(maxsize=32)
def _alone(n_flashes: int) -> np.ndarray:
    """Turns inner products into what a response to one flash alone adds to the log-likelihood."""
    without = np.r_[np.zeros(n_flashes), 1.0, -1.0]
    each = without + np.eye(n_flashes, n_flashes + 2)
    return (each[:, :, None] * each[:, None] - np.outer(without, without)).reshape(n_flashes, -1)


def log_ratios(totals: np.ndarray, lag_prior: np.ndarray = LAG_PRIOR) -> np.ndarray:
    """Each item's log-likelihood ratio against idle, whatever the lag."""
    likelihoods = lag_prior.dot(np.exp(np.maximum(totals - totals.max(), _LEAST)))
    return np.log(likelihoods[:-N_IDLE] / likelihoods[-N_IDLE:].dot(IDLE_SHARES))
