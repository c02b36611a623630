"""The timing check: how long after a reported onset does a photodiode see the light?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.config.sections.page import MAX_LAG_S
from bci_robot.messages.eeg import Chunk

_GRID_S = np.arange(-0.2, MAX_LAG_S + 0.1, 0.001)
_BASELINE = _GRID_S < -0.1
_MIN_FLASHES = 10
_MIN_STEP_TO_NOISE = 8.0
_MAX_CHECK_S = 60.0


@dataclass(frozen=True)
class Lag:
    lag_s: float = 0.0
    jitter_s: float = 0.0
    """The standard deviation over flashes."""
    channel: str = ""
    n_flashes: int = 0
    problem: str = ""
    """A key of the page's `timing.` words."""


class TimingCheck:
    """Gathers the patch's onsets and the EEG around them."""

    def __init__(self, now_s: float) -> None:
        self.due_s = now_s + _MAX_CHECK_S
        self._onsets_s: list[float] = []
        self._chunks: list[Chunk] = []

    def lit(self, onset_s: float, last: bool, now_s: float) -> None:
        self._onsets_s.append(onset_s)
        if last:
            self.due_s = min(self.due_s, now_s + 1.0)

    def add(self, chunk: Chunk) -> None:
        if self._chunks and len(chunk.data_uv) != len(self._chunks[0].data_uv):
            self._chunks.clear()
        self._chunks.append(chunk)

    def result(self, channels: Sequence[str]) -> Lag:
        if not self._chunks or len(channels) != len(self._chunks[0].data_uv):
            return Lag(problem="no_eeg")
        data_uv = np.hstack([chunk.data_uv for chunk in self._chunks])
        times_s = np.concatenate([chunk.times_s for chunk in self._chunks])
        return measure_lag(data_uv, times_s, self._onsets_s, channels)


def measure_lag(
    data_uv: np.ndarray, times_s: np.ndarray, onsets_s: Sequence[float], channels: Sequence[str]
) -> Lag:
    """The median time to half height, on the channel whose steps stand out most."""
    covered = [
        onset_s
        for onset_s in onsets_s
        if times_s[0] <= onset_s + _GRID_S[0] and onset_s + _GRID_S[-1] <= times_s[-1]
    ]
    if len(covered) < _MIN_FLASHES:
        return Lag(problem="too_few")
    wanted_s = np.add.outer(covered, _GRID_S)
    best_score, best = (
        _MIN_STEP_TO_NOISE,
        Lag(problem="no_channel"),
    )
    for name, trace_uv in zip(channels, data_uv, strict=True):
        if np.isfinite(trace_uv).all():
            score, lags_s = _steps(np.interp(wanted_s, times_s, trace_uv))
            if score > best_score and len(lags_s) >= _MIN_FLASHES:
                lag = Lag(float(np.median(lags_s)), float(np.std(lags_s)), name, len(lags_s))
                best_score, best = score, lag
    if abs(best.lag_s) > MAX_LAG_S:
        return Lag(problem="too_long")
    return best


def _steps(epochs_uv: np.ndarray) -> tuple[float, np.ndarray]:
    """A step's height over the noise, and when each of (n_flashes, n_times) is half way up."""
    epochs_uv = epochs_uv - np.median(epochs_uv[:, _BASELINE], axis=1, keepdims=True)
    typical_uv = np.median(epochs_uv, axis=0)
    # The first large swing is the light coming on: an AC-coupled input swings back as far later.
    first = np.argmax(np.abs(typical_uv) >= np.abs(typical_uv).max() / 2)
    sign = np.sign(typical_uv[first])
    height_uv = (sign * typical_uv).max()
    noise_uv = np.median(epochs_uv[:, _BASELINE].std(axis=1))
    above = (sign * epochs_uv > height_uv / 2) & ~_BASELINE
    return height_uv / max(noise_uv, 0.1), _GRID_S[above.argmax(axis=1)[above.any(axis=1)]]
