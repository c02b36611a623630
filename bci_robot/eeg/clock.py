"""When each sample was taken, from when it arrived and from the packet counter.

A sample can arrive late but never early, so sample times are the line that lies under the arrival
times and closest to them. The shortest delay of the link
stays in the times; it is the same in calibration and in use.
"""

import math
from collections import deque
from itertools import pairwise

import numpy as np

from bci_robot.eeg.clock_fit import line_under
from bci_robot.eeg.counter import PacketCounter
from bci_robot.messages.eeg import Chunk

LATE_S = 0.1
"""Samples this late are held, until it is clear whether they were delayed or follow a loss."""
SETTLE_S = 0.25
HOLD_S = 1.0
MAX_SLEW = 0.002
"""Corrections are spread out, so that a sample's period changes by at most this share."""
JUMP_S = 0.03
"""A larger correction is made at once, and counts as a gap."""
MAX_DRIFT = 0.02
FIT_S = 40


class ClockBridge:
    """Brings time stamps from another clock, which may step, onto the stack's."""

    def __init__(self, max_age_s: float) -> None:
        self._max_age_s = max_age_s
        self._offsets_s: deque[float] = deque(maxlen=50)
        self._previous_s = -math.inf

    def __call__(self, stamps_s: np.ndarray, other_now_s: float, now_s: float) -> np.ndarray:
        """Call it at every read. The result is infinite where the clocks cannot be compared."""
        previous_s, self._previous_s = self._previous_s, now_s
        # The other clock is read after `now_s` was, so the least offset is the truest.
        offset_s = other_now_s - now_s
        stepped = abs(offset_s - min(self._offsets_s, default=offset_s)) > 0.05
        if stepped:
            self._offsets_s.clear()
        self._offsets_s.append(offset_s)
        if stepped:
            return np.full(len(stamps_s), np.inf)
        least_s = min(self._offsets_s)
        times_s, read_s = stamps_s - least_s, other_now_s - least_s
        # Stamps made by a device or another host may be on any clock at all.
        believable = (times_s >= previous_s - self._max_age_s) & (times_s <= read_s)
        return np.where(believable, times_s, read_s)


class _Floor:
    """The line under arrival times, against the sample index."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._lowest: dict[int, tuple[float, float]] = {}
        """For each recent second, the nominal time and the delay of its promptest sample."""
        self._drift = 0.0
        self._offset_s = 0.0

    def __call__(self, index: np.ndarray | int) -> np.ndarray:
        return np.asarray(index) * ((1 + self._drift) / self._rate_hz) + self._offset_s

    def forget(self) -> None:
        self._lowest.clear()

    def add(self, index: np.ndarray, arrivals_s: np.ndarray) -> None:
        best = np.argmin(arrivals_s - self(index))
        nominal_s = float(index[best] / self._rate_hz)
        delay_s, second = float(arrivals_s[best]) - nominal_s, int(nominal_s)
        if delay_s >= self._lowest.get(second, (0, math.inf))[1]:
            return
        self._lowest[second] = (nominal_s, delay_s)
        if len(self._lowest) > FIT_S:
            del self._lowest[min(self._lowest)]
        points = sorted(self._lowest.values())
        if points[-1][0] - points[0][0] >= 3:
            *_, slope = line_under(points, (points[0][0] + points[-1][0]) / 2)
            self._drift = min(max(slope, -MAX_DRIFT), MAX_DRIFT)
        self._offset_s = min(delay_s - self._drift * time_s for time_s, delay_s in points)


class SampleClock:
    """Turns samples as they arrive into chunks with even times and counted losses."""

    def __init__(self, rate_hz: float, counter: PacketCounter | None = None) -> None:
        """A `counter` that is not given is learned from the first samples."""
        self._rate_hz = rate_hz
        self._floor = _Floor(rate_hz)
        self._counter = counter
        self._held: np.ndarray | None = None
        """Rows: arrival time, counter, then the channels."""
        self._index = -1
        self._count = 0.0
        self._time_s = -math.inf
        """These three describe the last sample given out."""
        self._dropping = False

    def add(
        self, data_uv: np.ndarray, arrivals_s: np.ndarray, counts: np.ndarray | None = None
    ) -> list[Chunk]:
        if not len(arrivals_s):
            return []
        counts = np.zeros(len(arrivals_s)) if counts is None else counts
        rows = np.vstack([arrivals_s, counts, data_uv])
        if self._held is not None:
            rows = np.hstack([self._held[:, -round(10 * self._rate_hz) :], rows])
        self._held = rows
        index = self._place(rows[0], rows[1]) if self._index >= 0 else self._begin(*rows[:2])
        if index is None:
            return []
        rows, rest = rows[:, : len(index)], rows[:, len(index) :]
        self._held = rest if rest.size else None
        self._floor.add(index, rows[0])
        self._count = rows[1, -1]
        return self._give(rows[2:], index)

    def _begin(self, arrivals_s: np.ndarray, counts: np.ndarray) -> np.ndarray | None:
        if _span(arrivals_s) < SETTLE_S:
            return None
        self._counter = self._counter or PacketCounter.learn(counts)
        self._count = counts[0]
        lost = self._counted(counts)
        lost[lost > self._rate_hz * _span(arrivals_s)] = 0
        return np.cumsum(lost + 1) - 1

    def _counted(self, counts: np.ndarray) -> np.ndarray:
        if self._counter is None:
            return np.zeros(len(counts), dtype=np.int64)
        return self._counter.lost(np.concatenate([[self._count], counts]))

    def _place(self, arrivals_s: np.ndarray, counts: np.ndarray) -> np.ndarray | None:
        """The indices of as many of the first samples as can be placed yet."""
        lost = self._counted(counts)
        index = self._index + np.cumsum(lost + 1)
        late_s = arrivals_s - self._floor(index)
        for jump in np.flatnonzero(lost):
            # A jump that time has no room for is a restarted counter, or an unknown kind.
            if late_s[jump : jump + 1 + np.argmax(np.r_[lost[jump + 1 :], 1] > 0)].min() < -JUMP_S:
                index[jump:] -= lost[jump]
                lost[jump] = 0
                late_s = arrivals_s - self._floor(index)
        if len(prompt := np.flatnonzero(late_s < LATE_S)):
            return index[: prompt[-1] + 1]

        span_s = _span(arrivals_s)
        if span_s < SETTLE_S:
            return None
        missing = float(late_s.min()) * self._rate_hz
        turn = self._counter.turn(counts) if self._counter else 0
        turns = turn * round(missing / turn) if turn else 0
        whole_turns = turns and abs(missing - turns) < JUMP_S * self._rate_hz
        first_half = arrivals_s <= arrivals_s.min() + span_s / 2
        catching_up = late_s[first_half].min() - late_s.min() > JUMP_S
        if span_s < HOLD_S and (catching_up or (turn and not whole_turns)):
            return None
        if self._counter and whole_turns:
            stalls = self._counter.stalls(np.r_[self._count, counts])
            first = np.argmax((lost > 0) | stalls)
            index[first:] += turns - stalls[first]
            return index
        self._floor.forget()
        return index + round(missing)

    def _give(self, data_uv: np.ndarray, index: np.ndarray) -> list[Chunk]:
        times_s = self._floor(index)
        lost = np.diff(index, prepend=self._index) - 1
        error_s = float(self._floor(self._index)) - self._time_s
        if abs(error_s) <= JUMP_S and not self._dropping:
            allowed_s = (index - self._index) * (MAX_SLEW / self._rate_hz)
            times_s -= math.copysign(1, error_s) * np.maximum(abs(error_s) - allowed_s, 0)
        elif self._index >= 0:
            later = times_s > self._time_s + 1.5 / self._rate_hz
            self._dropping = not later.any()
            if self._dropping:
                self._index = int(index[-1])
                # Until time has caught up, samples are dropped rather than given out of order.
                return []
            data_uv, times_s, lost = data_uv[:, later], times_s[later], lost[later]
            lost[0] = round((times_s[0] - self._time_s) * self._rate_hz) - 1
        self._index, self._time_s = int(index[-1]), float(times_s[-1])
        edges = [0, *(np.flatnonzero(lost[1:]) + 1), len(lost)]
        return [Chunk(data_uv[:, a:b], times_s[a:b], int(lost[a])) for a, b in pairwise(edges)]


def _span(arrivals_s: np.ndarray) -> float:
    known_s = arrivals_s[np.isfinite(arrivals_s)]
    return float(np.ptp(known_s)) if len(known_s) else 0.0
