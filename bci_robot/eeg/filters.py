"""Causal filters for streams."""

from functools import lru_cache

import numpy as np
from scipy import signal


def band_pass(low_hz: float, high_hz: float, rate_hz: float, order: int = 2) -> np.ndarray:
    """Butterworth sections; a high-pass alone where the band reaches the Nyquist frequency."""
    if high_hz >= rate_hz / 2:
        return signal.butter(order, low_hz, "highpass", fs=rate_hz, output="sos")
    return signal.butter(order, (low_hz, high_hz), "bandpass", fs=rate_hz, output="sos")


class StreamFilter:
    """Filters (n_channels, n_samples) blocks; how a stream is cut up never changes the output.

    It starts as if the first sample had always been there, so an offset causes no transient.
    A value that is not finite is replaced by the last one that was.
    """

    def __init__(self, sections: np.ndarray) -> None:
        self._sections = np.asarray(sections, dtype=float)
        self._state: np.ndarray | None = None
        self._last = np.empty(0)

    def __call__(self, data: np.ndarray) -> np.ndarray:
        data = np.asarray(data, dtype=float)
        if not data.shape[1]:
            return data
        if self._state is None:
            self._last = np.where(np.isfinite(data[:, 0]), data[:, 0], 0.0)
            self._state = _steady_state(self._sections.tobytes())[:, None, :] * self._last[:, None]
        data = _hold_last_finite(data, self._last)
        self._last = data[:, -1].copy()
        filtered, self._state = signal.sosfilt(self._sections, data, zi=self._state)
        return filtered


@lru_cache(maxsize=32)
def _steady_state(sections: bytes) -> np.ndarray:
    """Kept, since solving for it costs more than filtering a whole trial."""
    return signal.sosfilt_zi(np.frombuffer(sections).reshape(-1, 6))


def _hold_last_finite(data: np.ndarray, before: np.ndarray) -> np.ndarray:
    finite = np.isfinite(data)
    if finite.all():
        return data
    latest = np.maximum.accumulate(finite * np.arange(1, data.shape[1] + 1), axis=1)
    return np.take_along_axis(np.column_stack([before, data]), latest, axis=1)
