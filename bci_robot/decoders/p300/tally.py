"""The likelihood of the EEG under each item's whole sequence of flashes."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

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
REACH_S = 1.2
N_IDLE = 2
"""Idle is either watching no item in particular, or not responding to the flashes at all."""
_LAG_ROWS = 0.5 - (LAGS_S[:, None, None] + TABLE_START_S) / TABLE_STEP_S


class Tally:
    """Scores blocks against the flashes of one question.

    Responses to neighbouring flashes overlap. Each hypothesis predicts their sum, so that no
    sample counts twice, however often and in whatever groups the items flash.
    """

    def __init__(self, n_items: int) -> None:
        self.onsets_s: list[float] = []
        self._lit: list[Sequence[int]] = []
        self._n_items = n_items
        self._last_lit_s = np.full(n_items, -np.inf)
        self._gains = np.zeros((64, 2, n_items + N_IDLE))
        """By flash, then response (the target's, the common one), then hypothesis."""
        self._rows = np.zeros((64, 1))

    def add(self, onset_s: float, lit: Sequence[int]) -> None:
        first = bisect_right(self.onsets_s, onset_s)
        self.onsets_s.insert(first, onset_s)
        self._lit.insert(first, lit)
        if len(self._lit) > len(self._gains):
            self._gains = np.concatenate([self._gains, self._gains])
            self._rows = np.concatenate([self._rows, self._rows])
        if first < len(self._lit) - 1:  # out of order: the gains of later flashes change
            first = 0
            self._last_lit_s[:] = -np.inf
        for index in range(first, len(self._lit)):
            items, at_s = np.array(self._lit[index], dtype=int), self.onsets_s[index]
            gains = self._gains[index]
            gains[0] = 0.0
            gains[0, items] = recovery(at_s - self._last_lit_s[items])
            gains[1, :-1] = 1.0
            self._last_lit_s[items] = at_s
            self._rows[index] = at_s / TABLE_STEP_S

    def weigh(self, block: WhiteBlock) -> np.ndarray | None:
        """The block's log-likelihoods, shape (n_lags, n_items + N_IDLE); None if all are alike."""
        end_s = block.times_s[-1]
        active = slice(
            bisect_left(self.onsets_s, end_s - REACH_S), bisect_right(self.onsets_s, end_s - NEWS_S)
        )
        n_flashes = active.stop - active.start
        if not n_flashes:
            return None
        n_samples, n = block.samples.shape
        rows = (block.times_s / TABLE_STEP_S - self._rows[active] + _LAG_ROWS).astype(np.intp)
        # The table starts and ends with zeros, which clipping extends.
        parts = block.responses.take(rows, axis=0, mode="clip").reshape(-1, n) @ block.local
        parts = parts.reshape(len(LAGS_S), n_flashes, n_samples, 2, n).swapaxes(2, 3) * block.trust
        gains = self._gains[active].reshape(2 * n_flashes, -1)
        errors = gains.T @ parts.reshape(len(LAGS_S), 2 * n_flashes, -1)
        errors -= (block.samples @ block.local * block.trust).ravel()
        return -0.5 * np.einsum("lhs,lhs->lh", errors, errors)


def log_ratios(totals: np.ndarray, log_lag_prior: np.ndarray) -> np.ndarray:
    """Each item against idle, from summed log-likelihoods of shape (..., n_lags, n_hypotheses)."""
    joint = totals + log_lag_prior[:, None]
    peak = joint.max(axis=-2)
    marginal = peak + np.log(np.exp(joint - peak[..., None, :]).sum(axis=-2))
    idle = np.logaddexp(marginal[..., -2:-1], marginal[..., -1:]) - np.log(N_IDLE)
    return marginal[..., :-N_IDLE] - idle
