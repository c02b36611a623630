"""Judging a stream, twice a second, against the person's baseline.

A baseline is the covariance of up to 16 channels, in the band where noise would hide the response:
3-7 Hz for P300 and 14-30 Hz otherwise, both clear of alpha and of mains hum. The last 2.5 s are set
against it. Growth must show in half of the directions in channel space, because a blink, a rhythm
or one loose electrode takes up only one of them. A person whose channels hardly correlate in
calibration is judged by power alone.

A model file with no baseline gets one from its decoder if the method is `default`. Otherwise the
stream's start serves, so noise that is there from the start passes for normal.
"""

from collections import Counter, deque
from functools import lru_cache
from typing import Literal

import numpy as np

from bci_robot.eeg.baseline import (
    FRAME_S,
    HOP_S,
    Band,
    Baseline,
    Comparison,
    band_covariance,
    baseline_of,
    correlation,
)
from bci_robot.messages.eeg import Chunk

Trouble = Literal["", "lost", "flat", "off", "noisy"]

MOST_GROWTH = 12.0
"""In power. A person's own EEG stays within about 4 times; noise that hides it is 20 and more."""
DOUBTFUL_GROWTH = 3.0
LEAST_GROWTH = 0.02
LEAST_COUPLING = 0.3
MARGIN = 1.5
"""By this factor the signal must be within the limits before it counts as back."""
POOLED_FRAMES = 4
BAD_LOOKS, OF_LOOKS = 10, 12
"""Five seconds of six: a cough or a jolt passes, and the robot goes under 3 m."""
GOOD_LOOKS = 6
KEPT_FRAMES = 40
FIRST_FRAMES = 20
"""Of a baseline taken from the stream: ten seconds, less than it takes to start an errand."""
_CHANCE_CORRELATION = 0.2
_UNEVEN = 40.0
"""Noise that spares a channel by this much is on some electrodes. It only names the cause."""
_comparison = lru_cache(maxsize=16)(Comparison)


class SignalWatch:
    """`trouble` says what has been wrong with the signal for some seconds; "" if nothing has.

    It judges the channels `rows` in one band. Without a `baseline`, the first 10 s in which the
    channels are correlated, as they are on a head, become one.
    """

    def __init__(
        self, rate_hz: float, rows: tuple[int, ...], band_hz: Band, baseline: Baseline | None
    ) -> None:
        self.trouble: Trouble = ""
        self.doubtful = False
        """Noisier than usual just now, though maybe within the limit."""
        self._rate_hz, self._rows, self._band_hz = rate_hz, rows, band_hz
        self._n_frame, self._n_hop = round(FRAME_S * rate_hz), round(HOP_S * rate_hz)
        self._baselines = [baseline] if baseline else []
        self._samples_uv = np.empty((len(rows), 0))
        self._frames: deque[np.ndarray | None] = deque(maxlen=KEPT_FRAMES)
        """None for a frame that lost samples."""
        self._looks: deque[Trouble] = deque(maxlen=OF_LOOKS)
        self._n_troubled = 0
        self._n_to_wait = 0

    def push(self, chunk: Chunk) -> None:
        lost_uv = np.full((len(self._rows), min(chunk.lost_before, self._n_frame)), np.nan)
        self._samples_uv = np.hstack([self._samples_uv, lost_uv, chunk.data_uv[self._rows, :]])
        while self._samples_uv.shape[1] >= self._n_frame:
            frame_uv = self._samples_uv[:, : self._n_frame]
            self._samples_uv = self._samples_uv[:, self._n_hop :]
            lost = np.isnan(frame_uv[0]).any() and np.isnan(frame_uv).all(axis=0).any()
            self._frames.append(
                None if lost else band_covariance(frame_uv, self._rate_hz, self._band_hz)
            )
            self._look()

    def accept(self) -> None:
        """The person has shown that they can be read as the signal is now: admit that too."""
        frames = list(self._frames)[-self._n_troubled - BAD_LOOKS :]
        if self.trouble not in ("", "lost") and (learned := self._learned(frames)):
            self._baselines = [*self._baselines[:1], learned]
            self.trouble = ""
            self._looks.clear()

    def _learned(self, frames: list[np.ndarray | None]) -> Baseline | None:
        return baseline_of([each for each in frames if each is not None], self._rows, self._band_hz)

    def _look(self) -> None:
        self._looks.append(self._present_trouble())
        found = Counter(filter(None, self._looks))
        if self.trouble:
            self._n_troubled += 1
            if not any(list(self._looks)[-GOOD_LOOKS:]):
                self.trouble = ""
                self._looks.clear()
            elif found[self._looks[-1]] == OF_LOOKS:
                self.trouble = self._looks[-1]
        elif found.total() >= BAD_LOOKS:
            self.trouble, self._n_troubled = found.most_common(1)[0][0], 0

    def _present_trouble(self) -> Trouble:
        recent = list(self._frames)[-POOLED_FRAMES:]
        whole = [each for each in recent if each is not None]
        if 2 * len(whole) <= len(recent):
            return "lost"
        stacked = np.array(whole)
        live = tuple(bool(channel.all()) for channel in stacked.diagonal(0, 1, 2).T)
        if not any(live):
            return "flat"
        if not self._baselines:
            return self._seek_baseline()
        covariance = stacked.sum(axis=0) / len(whole)
        verdicts = [
            self._against(_comparison(each, self._rows, live), covariance)
            for each in self._baselines
        ]
        self.doubtful = all(growth > DOUBTFUL_GROWTH for _, growth in verdicts)
        return verdicts[0][0] if all(trouble for trouble, _ in verdicts) else ""

    def _against(self, comparison: Comparison, covariance: np.ndarray) -> tuple[Trouble, float]:
        if not comparison.enough_live:
            return "flat", np.inf
        growth, margin = comparison.growth(covariance), MARGIN if self.trouble else 1.0
        noisy = growth > MOST_GROWTH / margin
        if comparison.coupling(covariance) < LEAST_COUPLING * margin:
            some_are_sound = growth > max(
                MOST_GROWTH, _UNEVEN * comparison.least_growth(covariance)
            )
            return "noisy" if some_are_sound else "off", growth
        if noisy:
            return "noisy", growth
        return "off" if growth < LEAST_GROWTH * margin else "", growth

    def _seek_baseline(self) -> Trouble:
        learned = self._learned(list(self._frames)[-FIRST_FRAMES:])
        if learned is None or len(self._frames) < FIRST_FRAMES:
            return ""
        pairs = correlation(learned.covariance)[np.triu_indices(len(learned.rows), 1)]
        if pairs.size > 1 and np.sqrt(np.mean(pairs**2)) < _CHANCE_CORRELATION:
            self._n_to_wait = FIRST_FRAMES  # until no frame from before is among them
            return "off"
        self._n_to_wait -= 1
        if self._n_to_wait < 0:
            self._baselines = [learned]
        return ""
