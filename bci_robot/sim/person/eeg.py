"""Made-up EEG. It exercises the stack; decoders are judged on real recordings only."""

from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.paradigm.simulation import CHANNELS, HOLD_LAG_S, Waveform, bump
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo

_ALPHA_MAP = np.array([0.2, 0.3, 0.3, 0.3, 0.9, 1.0, 0.8, 1.0])
_BLINK_MAP = np.array([1.0, 0.3, 0.35, 0.3, 0.12, 0.04, 0.03, 0.04])
_MU_MAPS = {
    # A hand is served by the opposite hemisphere.
    "right": np.array([0.1, 1.0, 0.35, 0.05, 0.15, 0.05, 0.0, 0.0]),
    "left": np.array([0.1, 0.05, 0.35, 1.0, 0.15, 0.0, 0.0, 0.05]),
}
_BLOCK_S = 20.0
_BLINKS_PER_S = 0.15


@dataclass
class _Response:
    start_s: float
    end_s: float
    waveform: Waveform
    gain: float


class SimulatedEeg(Source):
    """Pink noise, alpha, mu and blinks, plus the responses that a paradigm adds to this `Brain`.

    `strength` scales every response; at 0 there is nothing to decode. Channels beyond the first
    eight hold noise only.
    """

    def __init__(
        self,
        strength: float = 1.0,
        seed: int = 0,
        rate_hz: float = 250.0,
        n_channels: int = len(CHANNELS),
    ) -> None:
        extra = tuple(f"E{number + 1}" for number in range(len(CHANNELS), n_channels))
        self.info = StreamInfo(CHANNELS + extra, rate_hz)
        self._strength = strength
        self._noise_random, self.random = np.random.default_rng(seed).spawn(2)
        self._start_s = 0.0
        self._n_sent = 0
        self._stock = np.empty((len(self.info.channels) + len(_MU_MAPS), 0))
        self._responses: list[_Response] = []
        self._held: _Response | None = None
        self._imagined = ("", 0.0, 0.0)

    def evoke(self, waveform: Waveform, start_s: float, end_s: float) -> None:
        recent = [each for each in self._responses if each.end_s > start_s - 3]
        self._responses = [*recent, _Response(start_s, end_s, waveform, self._strength)]

    def hold(self, waveform: Waveform, start_s: float, end_s: float) -> None:
        self.rest(start_s)
        self.evoke(waveform, start_s + HOLD_LAG_S, end_s + HOLD_LAG_S)
        self._held = self._responses[-1]

    def imagine(self, hand: str, start_s: float, end_s: float) -> None:
        """Imagine moving the "left" or "right" hand, which weakens its mu rhythm."""
        self._imagined = (hand, start_s + 0.4, end_s + 0.2)

    def rest(self, now_s: float) -> None:
        """Stop watching and imagining."""
        if self._held:
            self._held.end_s = min(self._held.end_s, now_s + HOLD_LAG_S)
        hand, start_s, end_s = self._imagined
        self._imagined = (hand, start_s, min(end_s, now_s + 0.2))

    def weaken(self, share: float) -> None:
        """From now on, responses have this share of their size."""
        self._strength *= share

    def open(self, now_s: float) -> StreamInfo:
        self._start_s, self._n_sent = now_s, 0
        return self.info

    def read(self, now_s: float) -> list[Chunk]:
        n_due = int((now_s - self._start_s) * self.info.rate_hz) - self._n_sent
        if n_due <= 0:
            return []
        while self._stock.shape[1] < n_due:
            self._stock = np.hstack([self._stock, self._background()])
        block, self._stock = self._stock[:, :n_due], self._stock[:, n_due:]
        times_s = self._start_s + (self._n_sent + np.arange(n_due)) / self.info.rate_hz
        self._n_sent += n_due
        data_uv = block[: -len(_MU_MAPS)].copy()
        scalp = data_uv[: len(CHANNELS)]
        imagined, start_s, end_s = self._imagined
        for (hand, spread), mu in zip(_MU_MAPS.items(), block[-len(_MU_MAPS) :], strict=True):
            active = (hand == imagined) & (start_s <= times_s) & (times_s < end_s)
            scalp += np.outer(spread, mu * np.where(active, 1 / (1 + self._strength), 1))
        for response in self._responses:
            if response.end_s <= times_s[0] or response.start_s > times_s[-1]:
                continue
            during = (response.start_s <= times_s) & (times_s < response.end_s)
            after_s = times_s[during] - response.start_s
            scalp[:, during] += response.gain * response.waveform(after_s)
        return [Chunk(data_uv, times_s)]

    def _background(self) -> np.ndarray:
        """A block of resting EEG, with one more row for each mu rhythm."""
        random, rate_hz = self._noise_random, self.info.rate_hz
        n_samples = int(_BLOCK_S * rate_hz)
        frequencies_hz = np.fft.rfftfreq(n_samples, 1 / rate_hz)
        times_s = np.arange(n_samples) / rate_hz

        def coloured(n_rows: int, amplitude: np.ndarray) -> np.ndarray:
            spectrum = np.fft.rfft(random.standard_normal((n_rows, n_samples))) * amplitude
            rows = np.fft.irfft(spectrum, n_samples)
            return rows / rows.std(axis=1, keepdims=True)

        pink = 1 / np.sqrt(np.maximum(frequencies_hz, 0.5))
        data_uv = 3 * coloured(len(self.info.channels), pink) + 6 * coloured(1, pink)
        scalp = data_uv[: len(CHANNELS)]
        scalp += 3 * _ALPHA_MAP[:, None] * coloured(1, bump(frequencies_hz, 10.2, 0.6))
        for at_s in random.uniform(1, _BLOCK_S - 1, random.poisson(_BLINKS_PER_S * _BLOCK_S)):
            scalp += np.outer(_BLINK_MAP, 70 * bump(times_s, at_s, 0.07))
        return np.vstack([data_uv, 4 * coloured(len(_MU_MAPS), bump(frequencies_hz, 11, 1.2))])
