"""Deliberate blinks and jaw clenches, read from a headset with no calibration."""

import math
from abc import ABC, abstractmethod
from collections import deque

import numpy as np
from scipy import signal

from bci_robot.eeg.electrodes import plain_name
from bci_robot.eeg.filters import StreamFilter, band_pass
from bci_robot.messages.eeg import Chunk, StreamInfo

BLOCK_S = 0.04
BASELINE_S = 10.0
SETTLING_S = 2.0


class GestureDetector(ABC):
    """Judges blocks of a fixed length, so how the stream is cut up changes nothing."""

    def __init__(self, rate_hz: float, sections: np.ndarray, rows: list[int]) -> None:
        self._filter = StreamFilter(sections)
        self._rows = rows
        self._size = max(1, round(BLOCK_S * rate_hz))
        self._waiting = np.empty((len(rows) + 1, 0))
        self._levels_uv: deque[float] = deque(maxlen=round(BASELINE_S / BLOCK_S))

    def push(self, chunk: Chunk) -> list[float]:
        """When each gesture that this chunk completes began."""
        fresh = np.vstack([chunk.times_s, self._filter(chunk.data_uv[self._rows])])
        waiting, began_s = np.hstack([self._waiting, fresh]), []
        while waiting.shape[1] >= self._size:
            block, waiting = waiting[:, : self._size], waiting[:, self._size :]
            level_uv = self._level_uv(block[1:])
            if len(self._levels_uv) * BLOCK_S >= SETTLING_S:
                usual_uv = sorted(self._levels_uv)[len(self._levels_uv) // 2]
                began_s += self._judge(level_uv, usual_uv, float(block[0, 0]))
            self._levels_uv.append(abs(level_uv))
        self._waiting = waiting
        return began_s

    @abstractmethod
    def _level_uv(self, block_uv: np.ndarray) -> float: ...

    @abstractmethod
    def _judge(self, level_uv: float, usual_uv: float, time_s: float) -> list[float]: ...


class Blinks(GestureDetector):
    """Three quick blinks of like size, out of a calm. One blink is no sign: everybody blinks."""

    LEAST_UV, TIMES_USUAL = 40.0, 5.0
    GAPS_S = (0.2, 0.7)
    CALM_S = 1.0

    def __init__(self, info: StreamInfo) -> None:
        names = [plain_name(name).lower() for name in info.channels]
        near_eyes = (
            [row for row, name in enumerate(names) if name.startswith(front)]
            for front in (("fp", "af"), ("fz", "f3", "f4", "f7", "f8"), ("",))
        )
        rows = next(filter(None, near_eyes))
        super().__init__(info.rate_hz, band_pass(0.5, 7.0, info.rate_hz), rows)
        self._peaks: list[tuple[float, float]] = []
        self._rising: tuple[float, float] | None = None

    def _level_uv(self, block_uv: np.ndarray) -> float:
        return float(block_uv.mean())

    def _judge(self, level_uv: float, usual_uv: float, time_s: float) -> list[float]:
        # A closing lid makes the forehead positive.
        if level_uv > max(self.LEAST_UV, self.TIMES_USUAL * usual_uv):
            began_s, peak_uv = self._rising or (time_s, 0.0)
            self._rising = began_s, max(peak_uv, level_uv)
            return []
        if self._rising is None:
            return []
        peak, self._rising = self._rising, None
        if self._peaks and peak[0] - self._peaks[-1][0] > self.CALM_S:
            self._peaks = []
        self._peaks = [*self._peaks[-3:], peak]
        if len(self._peaks) != 3:
            return []
        times_s, peaks_uv = np.transpose(self._peaks)
        quick = all(self.GAPS_S[0] <= gap_s <= self.GAPS_S[1] for gap_s in np.diff(times_s))
        return [float(times_s[0])] if quick and peaks_uv.max() < 2.5 * peaks_uv.min() else []


class Clenches(GestureDetector):
    """Muscle activity on most electrodes, far above its usual level, for half a second."""

    LEAST_UV, TIMES_USUAL = 15.0, 5.0
    LASTING_S = 0.5
    LOWEST_RATE_HZ = 120.0

    def __init__(self, info: StreamInfo) -> None:
        sections = [band_pass(25.0, 95.0, info.rate_hz, order=4)]
        for mains_hz in (50.0, 60.0):
            if mains_hz < info.rate_hz / 2:
                sections.append(signal.tf2sos(*signal.iirnotch(mains_hz, 10, info.rate_hz)))
        super().__init__(info.rate_hz, np.vstack(sections), list(range(len(info.channels))))
        self._began_s, self._told = math.inf, False

    def _level_uv(self, block_uv: np.ndarray) -> float:
        return float(np.median(np.sqrt(np.square(block_uv).mean(axis=1))))

    def _judge(self, level_uv: float, usual_uv: float, time_s: float) -> list[float]:
        if level_uv < max(self.LEAST_UV, self.TIMES_USUAL * usual_uv):
            self._began_s, self._told = math.inf, False
            return []
        self._began_s = min(self._began_s, time_s)
        if self._told or time_s - self._began_s < self.LASTING_S:
            return []
        self._told = True
        return [self._began_s]


def gesture_detector(gesture: str, info: StreamInfo) -> GestureDetector | None:
    """None if the stream is too slow to show this gesture."""
    if gesture == "blink":
        return Blinks(info)
    return Clenches(info) if info.rate_hz >= Clenches.LOWEST_RATE_HZ else None
