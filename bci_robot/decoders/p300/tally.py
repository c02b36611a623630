"""The likelihood of the EEG under each item's whole sequence of flashes."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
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
_WATCHING, _DISTRACTED = -3, -1
DISTRACTION = 0.1
"""The share of flashes to which a distracted person responds."""
_LOG_DISTRACTION_ODDS = math.log(DISTRACTION / (1 - DISTRACTION))
_LAG_ROWS = 0.5 - (LAGS_S[:, None, None] + TABLE_START_S) / TABLE_STEP_S
_TINY = 1e-300


class Sums(NamedTuple):
    """Log-likelihoods so far. Never changed in place, so an old one can be put back."""

    totals: np.ndarray
    """Shape (n_lags, n_items + N_IDLE), against no response at all."""
    flashes: np.ndarray
    """Shape (n_lags, at least n_flashes): log-odds that a distracted person responded to each."""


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
        self._rows = np.zeros((len(self._gains), 1))
        self.clear()

    def clear(self) -> None:
        self.sums = Sums(np.zeros((len(LAGS_S), self._gains.shape[1])), np.zeros((len(LAGS_S), 0)))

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
                gains[: _WATCHING + 1] = STARTLE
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
        rows = (block.times_s / TABLE_STEP_S - self._rows[first:stop] + _LAG_ROWS).astype(np.intp)
        # The table starts and ends with zeros, which clipping extends.
        raw = block.responses.take(rows, axis=1, mode="clip")
        # Each row: a flash's target response; then the common response, and the EEG itself.
        parts = np.empty((len(LAGS_S), stop - first + 2, *block.samples.shape))
        parts[:, :-2] = raw[0]
        raw[1].sum(axis=1, out=parts[:, -2])
        parts[:, -1] = block.samples
        parts = parts.reshape(-1, len(block.local)).dot(block.local).reshape(parts.shape)
        if block.trust is not None:
            parts *= block.trust
        parts = parts.reshape(len(LAGS_S), stop - first + 2, -1)
        products = parts[:, :-1] @ parts.swapaxes(1, 2)
        products *= self._confidence
        self._add(products, slice(first, stop))
        return True

    def _add(self, products: np.ndarray, active: slice) -> None:
        """Gaussian log-likelihoods, from the inner products of the responses and the EEG."""
        gains = self._gains[active]
        overlap = -0.5 * products[:, :, :-1]
        match = products[:, :-1, -1] - products[:, :-1, -2]
        scores = np.einsum("lfh,fh->lh", overlap[:, :-1, :-1] @ gains + match[..., None], gains)
        scores += (products[:, -1, -1] + overlap[:, -1, -1])[:, None]
        scores[:, _WATCHING + 1] = 0.0

        totals, flashes = self.sums
        if flashes.shape[1] < active.stop:
            more = np.full(
                (len(LAGS_S), len(self._gains) - flashes.shape[1]), _LOG_DISTRACTION_ODDS
            )
            flashes = np.hstack([flashes, more])
        before, flashes = flashes[:, active], flashes.copy()
        flashes[:, active] = after = before + match + overlap.diagonal(0, 1, 2)[:, :-1]
        scores[:, _DISTRACTED] += (np.logaddexp(0, after) - np.logaddexp(0, before)).sum(axis=1)
        self.sums = Sums(totals + scores, flashes)


def log_ratios(totals: np.ndarray, lag_prior: np.ndarray = LAG_PRIOR) -> np.ndarray:
    """Each item's log-likelihood ratio against idle, whatever the lag."""
    likelihoods = lag_prior.dot(np.exp(totals - totals.max())) + _TINY
    return np.log(likelihoods[:-N_IDLE] / likelihoods[-N_IDLE:].dot(IDLE_SHARES))
