"""Carrying a signal across short gaps, so that filters and epochs need not start again."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bci_robot.messages.eeg import Chunk

LONGEST_GAP_S = 0.1
MOST_BRIDGED = 0.25
"""The share of the last second that may be made up."""
_PAST_S = 1.0
_LEAST_PAST_S = 0.25
_MEMORY_S = 0.1
_MOST_ORDER = 32
_MOST_FITTED_CHANNELS = 16


class GapBridge:
    """Fills lost samples, and a channel's NaN, with a linear prediction from the second before.

    Unlike a straight line, a prediction carries hum and rhythms on, and waits for no later sample.
    How the stream is cut into chunks changes nothing. A longer gap stays one, though of a run of
    NaN, whose length is not known when it begins, the first `LONGEST_GAP_S` are filled.
    """

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._n_longest = round(LONGEST_GAP_S * rate_hz)
        self._n_past = round(_PAST_S * rate_hz)
        self._order = min(max(2, round(_MEMORY_S * rate_hz)), _MOST_ORDER)
        self._past: list[np.ndarray] = []
        self._n_held = 0
        self._n_seen = 0
        self._last_s = -np.inf
        self._missing: np.ndarray | bool = False
        """The channels on which the last sample was missing."""
        self._forecasts: list[tuple[int, np.ndarray, np.ndarray]] = []
        """Those not used up: the count of the first sample, the channels and their values."""
        self._bridged: list[int] = []
        """The counts of the samples that were filled lately."""

    def __call__(self, chunk: Chunk) -> Chunk:
        data_uv, times_s, n_lost = chunk.data_uv, chunk.times_s, chunk.lost_before
        if not times_s.size:
            return chunk
        n_skipped = (times_s[0] - self._last_s) * self._rate_hz - 1
        if 0 < n_lost <= self._n_longest and n_lost / 2 - 1 < n_skipped < 2 * n_lost + 1:
            filled_uv = self._filled(np.full((len(data_uv), n_lost), np.nan))
            if not np.isnan(filled_uv[:, -1]).all():
                lost_s = np.linspace(self._last_s, times_s[0], n_lost + 2)[1:-1]
                chunk = Chunk(np.hstack([filled_uv, self._filled(data_uv)]), np.r_[lost_s, times_s])
                self._last_s = times_s[-1]
                return chunk
        elif n_lost or not -1 < n_skipped < self._n_longest:
            self._past, self._n_held, self._forecasts = [], 0, []
        self._last_s = times_s[-1]
        filled_uv = self._filled(data_uv)
        return chunk if filled_uv is data_uv else Chunk(filled_uv, times_s, n_lost)

    def _filled(self, data_uv: np.ndarray) -> np.ndarray:
        missing = np.isnan(data_uv)
        if not missing.any():
            self._missing, self._forecasts = False, []
            self._remember(data_uv)
            return data_uv
        before = np.c_[np.broadcast_to(self._missing, len(missing)), missing[:, :-1]]
        self._missing = missing[:, -1]
        begins = missing & ~before
        edges = [0, *(np.flatnonzero(begins[:, 1:].any(axis=0)) + 1).tolist(), missing.shape[1]]
        data_uv = data_uv.copy()
        for first, end in pairwise(edges):
            if begins[:, first].any():
                self._forecast(np.flatnonzero(begins[:, first]))
            self._fill(data_uv[:, first:end])
            self._remember(data_uv[:, first:end])
        return data_uv

    def _forecast(self, rows: np.ndarray) -> None:
        self._bridged = [each for each in self._bridged if each >= self._n_seen - self._n_past]
        if self._n_held < _LEAST_PAST_S * self._rate_hz:
            return
        if len(set(self._bridged)) < MOST_BRIDGED * self._n_past:
            past_uv = np.hstack(self._past)[rows, -self._n_past :]
            values_uv = _predicted(past_uv, self._order, self._n_longest)
            self._forecasts.append((self._n_seen, rows, values_uv))

    def _fill(self, part_uv: np.ndarray) -> None:
        """In place. Where forecasts overlap, the newest counts."""
        self._forecasts = [
            each for each in self._forecasts if each[0] + self._n_longest > self._n_seen
        ]
        for first, rows, values_uv in reversed(self._forecasts):
            values_uv = values_uv[:, self._n_seen - first :][:, : part_uv.shape[1]]
            given_uv = part_uv[rows, : values_uv.shape[1]]
            wanted = np.isnan(given_uv) & ~np.isnan(values_uv)
            part_uv[rows, : values_uv.shape[1]] = np.where(wanted, values_uv, given_uv)
            self._bridged += (self._n_seen + np.flatnonzero(wanted.any(axis=0))).tolist()

    def _remember(self, data_uv: np.ndarray) -> None:
        self._past.append(data_uv)
        self._n_held += data_uv.shape[1]
        self._n_seen += data_uv.shape[1]
        while self._n_held - self._past[0].shape[1] >= self._n_past:
            self._n_held -= self._past.pop(0).shape[1]


def _predicted(past_uv: np.ndarray, order: int, n_samples: int) -> np.ndarray:
    """The next samples; NaN for a channel whose last ones are.

    All channels share one predictor, so that what they have in common stays in common.
    """
    steps = np.diff(past_uv)
    sizes = np.abs(np.nan_to_num(steps)).mean(axis=1, keepdims=True)
    fitted = (steps / np.maximum(sizes, 1e-30))[:: -(-len(steps) // _MOST_FITTED_CHANNELS)]
    lagged = sliding_window_view(fitted, order + 1, axis=1).reshape(-1, order + 1)
    lagged = lagged[np.isfinite(lagged).all(axis=1)]
    gram = lagged.T @ lagged
    gram += gram[::-1, ::-1]  # predicting backwards as well keeps the predictor from running away
    ridge = (1e-7 * gram[0, 0] + 1e-9) * np.eye(order)
    taps = np.linalg.solve(gram[:-1, :-1] + ridge, gram[:-1, -1])
    ahead = np.hstack([steps[:, -order:], np.empty((len(steps), n_samples))])
    for index in range(n_samples):
        ahead[:, order + index] = ahead[:, index : index + order] @ taps
    largest = np.abs(np.nan_to_num(steps)).max(axis=1, keepdims=True)
    return past_uv[:, -1:] + ahead[:, order:].clip(-largest, largest).cumsum(axis=1)
