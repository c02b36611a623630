"""EEG thinned out for drawing."""

from dataclasses import dataclass

import numpy as np

from bci_robot.messages.eeg import Chunk

_DRAWN_HZ = 60
_MAX_CHANNELS = 32
_MAX_S = 2.0


@dataclass(frozen=True, eq=False)
class Traces:
    rate_hz: float
    data_uv: np.ndarray


class Thinner:
    """Averages neighbouring samples, which also takes out most mains hum."""

    def __init__(self, rate_hz: float) -> None:
        self._step = max(1, round(rate_hz / _DRAWN_HZ))
        self._rate_hz = rate_hz
        self._waiting = np.empty((0, 0))

    def add(self, chunk: Chunk) -> None:
        data_uv = chunk.data_uv[:_MAX_CHANNELS]
        if len(data_uv) == len(self._waiting):
            data_uv = np.hstack([self._waiting, data_uv])
        self._waiting = data_uv[:, -round(_MAX_S * self._rate_hz) :]

    def take(self) -> Traces | None:
        n_points = self._waiting.shape[1] // self._step
        if not n_points:
            return None
        whole, self._waiting = np.hsplit(self._waiting, [n_points * self._step])
        with np.errstate(all="ignore"):
            means_uv = whole.reshape(len(whole), n_points, self._step).mean(axis=2, dtype=float)
            return Traces(self._rate_hz / self._step, means_uv.round(1))
