"""From chunks of any size to fixed blocks of filtered, slow samples."""

from collections.abc import Iterator
from operator import ne
from typing import NamedTuple

import numpy as np
from scipy import signal

from bci_robot.messages.eeg import Chunk

SLOW_RATE_HZ = 64 / 3
BAND_HZ = (0.5, 9.0)
MAINS_HZ = (50.0, 60.0)
BLOCK_SAMPLES = 4
ORDER = 8
"""How many slow samples predict the next."""
SETTLE_BLOCKS = 4
"""How long a channel is left out after the stream's start, a gap, or being dead."""
MAX_STEP_S = 0.1
"""A longer step in the samples' times is a gap, even if none is reported."""
MAX_UV = 1e9


class Block(NamedTuple):
    times_s: np.ndarray
    """Shape (BLOCK_SAMPLES,); the last is that of the newest raw sample used."""
    lagged_uv: np.ndarray
    """Shape (BLOCK_SAMPLES, ORDER + 1, n_channels): each sample, then those before it."""
    live: tuple[int, ...]
    """The channels to be trusted."""


def decimation(rate_hz: float) -> int:
    return max(1, round(rate_hz / SLOW_RATE_HZ))


def _sections(rate_hz: float) -> np.ndarray:
    sections = [signal.butter(1, BAND_HZ[0], "highpass", fs=rate_hz, output="sos")]
    if rate_hz > 2 * BAND_HZ[1]:
        sections.append(signal.butter(4, BAND_HZ[1], fs=rate_hz, output="sos"))
    # What the low-pass leaves of a strong hum would fold into the band.
    notches = [signal.iirnotch(hz, 3.0, rate_hz) for hz in MAINS_HZ if rate_hz > 2.2 * hz]
    return np.vstack([*sections, *(np.concatenate(notch) for notch in notches)])


class BlockStream:
    """Band-passes and decimates. Blocks are counted in samples, so chunks leave no trace."""

    def __init__(self, n_channels: int, rate_hz: float) -> None:
        self._step = decimation(rate_hz)
        self._size = self._step * BLOCK_SAMPLES
        sections = _sections(rate_hz)
        self._at_rest = signal.sosfilt_zi(sections).ravel()
        self._update = self._as_matrix(sections)
        self._work = np.zeros((len(self._update.T), n_channels))
        """Rows: the block's raw samples, the filter's state, the last slow samples."""
        self._times_s = np.zeros(self._size)
        self._n_held = 0
        self._last_s = -np.inf
        self._lags = ORDER + np.arange(BLOCK_SAMPLES)[:, None] - np.arange(ORDER + 1)
        self._everyone = tuple(range(n_channels))
        self._healthy_blocks = np.zeros(n_channels, dtype=int)
        self._settled = False

    def _as_matrix(self, sections: np.ndarray) -> np.ndarray:
        """A block's filtering as one product: (raw, state, slow) to (state, slow, new slow)."""
        n_state = 2 * len(sections)
        unit = np.eye(self._size + n_state + ORDER)
        raw, state, slow = np.split(unit, [self._size, self._size + n_state])
        out, state = signal.sosfilt(sections, raw, axis=0, zi=state.reshape(len(sections), 2, -1))
        return np.vstack([state.reshape(n_state, -1), slow, out[self._step - 1 :: self._step]])

    def push(self, chunk: Chunk) -> Iterator[Block]:
        times_s = chunk.times_s
        if not len(times_s):
            return
        if chunk.lost_before or abs(times_s.item(0) - self._last_s) > MAX_STEP_S:
            self._n_held = 0
            self._healthy_blocks[:] = 0
            self._settled = False
        self._last_s = times_s.item(-1)
        start = 0
        while start < len(times_s):
            stop = min(len(times_s), start + self._size - self._n_held)
            rows = slice(self._n_held, self._n_held + stop - start)
            self._work[rows] = chunk.data_uv[:, start:stop].T
            self._times_s[rows] = times_s[start:stop]
            self._n_held, start = rows.stop % self._size, stop
            if not self._n_held:
                yield self._block()

    def _block(self) -> Block:
        raw = self._work[: self._size]
        live = self._everyone
        all_move = all(map(ne, raw[0].tolist(), raw[-1].tolist()))
        if not (self._settled and all_move and np.vdot(raw, raw) < MAX_UV**2):
            high, low = raw.max(axis=0), raw.min(axis=0)
            live = self._nurse((high > low) & (low > -MAX_UV) & (high < MAX_UV))
        result = self._update.dot(self._work)
        n_state = len(self._at_rest)
        slow = result[n_state:]
        self._work[self._size : -ORDER] = result[:n_state]
        self._work[-ORDER:] = slow[-ORDER:]
        return Block(
            self._times_s[self._step - 1 :: self._step].copy(), slow.take(self._lags, 0), live
        )

    def _nurse(self, healthy: np.ndarray) -> tuple[int, ...]:
        """Silence flat, railed and NaN channels; start returning ones as if long at their level."""
        self._healthy_blocks = np.where(healthy, self._healthy_blocks + 1, 0)
        self._work[:, ~healthy] = 0.0
        fresh = self._healthy_blocks == 1
        level = self._work[: self._size, fresh].mean(axis=0)
        self._work[self._size : -ORDER, fresh] = np.outer(self._at_rest, level)
        self._work[-ORDER:, fresh] = 0.0
        trusted = self._healthy_blocks > SETTLE_BLOCKS
        self._settled = bool(trusted.all())
        return tuple(np.flatnonzero(trusted).tolist())
