"""The ways in which a headset's signal goes bad, to lay over simulated or recorded EEG.

Noise is independent on each channel, and sizes are RMS unless they say peak.

    lossy              3 samples are lost every 0.7 s
    flapping           samples come for 1.5 s, and are gone for 0.7 s
    headset_off        only 150 µV of pink noise, and hum of 500 µV peak
    headset_off_quiet  only 20 µV of pink noise
    half_noisy         the last half of the channels gain 150 µV of pink noise; half_flat, are flat
    chewing            60 µV at 15-120 Hz for half of the time, in bursts at 1.3 Hz
    spasm              that throughout, and 200 µV of pink noise for 0.4 s in every 2
    hum, alpha         200 µV peak at 50 Hz, where the rate can hold it; 25 µV at 10 Hz
"""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import signal

from bci_robot.config.sections.simulation import SignalFault
from bci_robot.eeg.filters import StreamFilter, band_pass
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.errands import TaskProgress
from bci_robot.recordings.recording import IDLE, Recording
from bci_robot.runtime.component import Component, Messages

WEAK_SHARE = 0.3
"""What the fault "weak" leaves of a response."""
_STOCK_S = 4.0


class SignalSpoiler:
    """Applies faults to consecutive samples. "weak" is the person's, and so is not among them."""

    def __init__(self, faults: Collection[SignalFault], info: StreamInfo, seed: int = 0) -> None:
        self._faults = faults
        self._rate_hz = rate_hz = info.rate_hz
        n_channels = len(info.channels)
        pink, muscle, phases = np.random.default_rng(seed).spawn(3)
        self._pink = _Noise(_pink_sections(rate_hz), n_channels, rate_hz, pink)
        self._muscle = _Noise(band_pass(15, 120, rate_hz, order=4), n_channels, rate_hz, muscle)
        self._phases = phases.uniform(0, 2 * math.pi, (n_channels, 1))
        self._back = slice(n_channels // 2, None)
        self._n_seen = 0

    def __call__(self, data_uv: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The spoiled samples, and which of them arrive."""
        n_samples, back = data_uv.shape[1], self._back
        times_s = (self._n_seen + np.arange(n_samples)) / self._rate_hz
        self._n_seen += n_samples
        pink, muscle = self._pink.take(n_samples), self._muscle.take(n_samples)
        data_uv, arrives = data_uv.astype(float), np.ones(n_samples, dtype=bool)
        for fault in self._faults:
            match fault:
                case "lossy":
                    arrives &= (times_s + 0.35) % 0.7 * self._rate_hz + 1e-6 >= 3
                case "flapping":
                    arrives &= times_s % 2.2 < 1.5
                case "dead":
                    arrives[:] = False
                case "headset_off":
                    data_uv = 150 * pink + 500 * self._wave(50, times_s)
                case "headset_off_quiet":
                    data_uv = 20 * pink
                case "half_noisy":
                    data_uv[back] += 150 * pink[back]
                case "half_flat":
                    data_uv[back] = 0.0
                case "chewing":
                    data_uv += 60 * muscle * (times_s * 1.3 % 1 < 0.5)
                case "spasm":
                    data_uv += 60 * muscle + 200 * pink * (times_s % 2 < 0.4)
                case "hum":
                    data_uv += 200 * self._wave(50, times_s)
                case "alpha":
                    data_uv += 25 * math.sqrt(2) * self._wave(10, times_s)
        return data_uv, arrives

    def _wave(self, frequency_hz: float, times_s: np.ndarray) -> np.ndarray:
        """Of peak 1. An amplifier filters out what its rate cannot hold."""
        held = 2 * frequency_hz < self._rate_hz
        return held * np.sin(2 * math.pi * frequency_hz * times_s + self._phases)


class FaultySource(Source):
    """Another source, which is sound until `strike` is called."""

    def __init__(
        self,
        source: Source,
        faults: Collection[SignalFault],
        weaken: Callable[[float], None],
        seed: int = 0,
    ) -> None:
        self._source = source
        self._faults = faults
        self._weaken = weaken
        self._seed = seed
        self._struck = False
        self._n_lost = 0

    def strike(self) -> None:
        if not self._struck and "weak" in self._faults:
            self._weaken(WEAK_SHARE)
        self._struck = True

    def open(self, now_s: float) -> StreamInfo:
        info = self._source.open(now_s)
        self._spoiler = SignalSpoiler(self._faults, info, self._seed)
        return info

    def read(self, now_s: float) -> list[Chunk]:
        chunks = self._source.read(now_s)
        return [part for each in chunks for part in self._spoiled(each)] if self._struck else chunks

    def close(self) -> None:
        self._source.close()

    def _spoiled(self, chunk: Chunk) -> list[Chunk]:
        data_uv, arrives = self._spoiler(chunk.data_uv)
        parts, expected = [], -self._n_lost - chunk.lost_before
        for first, end in np.flatnonzero(np.diff(np.r_[False, arrives, False])).reshape(-1, 2):
            span = slice(first, end)
            parts.append(Chunk(data_uv[:, span], chunk.times_s[span], int(first - expected)))
            expected = end
        self._n_lost = int(len(arrives) - expected)
        return parts


class FaultTrigger(Component):
    """Spoils the source as soon as the robot has taken up an errand."""

    subscribes = (TaskProgress,)

    def __init__(self, source: FaultySource) -> None:
        self._source = source

    def handle(self, message: Any, now_s: float) -> Messages:
        self._source.strike()
        return ()


def spoiled_recording(
    recording: Recording, faults: Collection[SignalFault], seed: int = 0
) -> Recording:
    """The recording with these faults throughout."""
    if "weak" in faults:
        recording = weakened(recording, WEAK_SHARE)
    data_uv, arrives = SignalSpoiler(faults, recording.info, seed)(recording.data_uv)
    return replace(recording, data_uv=np.where(arrives, data_uv, np.nan))


def weakened(recording: Recording, share: float) -> Recording:
    """The recording with smaller responses, in a background as large as before.

    A recorded response cannot be scaled alone. So all of the EEG is scaled down, and the power is
    made up with the person's idle trials, or failing those the whole recording, played backwards.
    """
    rate_hz = recording.info.rate_hz
    eeg_uv = StreamFilter(band_pass(0.3, math.inf, rate_hz, order=1))(recording.data_uv)
    idle = [
        eeg_uv[:, round(trial.onset_s * rate_hz) :][:, : round(trial.duration_s * rate_hz)]
        for trial in recording.trials
        if trial.target == IDLE
    ]
    background_uv = np.hstack(idle or [eeg_uv])[:, ::-1]
    background_uv = background_uv.take(np.arange(eeg_uv.shape[1]), axis=1, mode="wrap")
    change_uv = math.sqrt(1 - share**2) * background_uv - (1 - share) * eeg_uv
    return replace(recording, data_uv=recording.data_uv + change_uv)


class _Noise:
    """Endless filtered noise of RMS 1, the same however it is taken."""

    def __init__(
        self, sections: np.ndarray, n_channels: int, rate_hz: float, random: np.random.Generator
    ) -> None:
        self._shape = (n_channels, round(_STOCK_S * rate_hz))
        self._sections = sections
        self._state = np.zeros((len(sections), n_channels, 2))
        self._gain = 1 / np.linalg.norm(signal.sosfilt(sections, np.eye(1, self._shape[1])[0]))
        self._random = random
        self._stock = np.empty((n_channels, 0))

    def take(self, n_samples: int) -> np.ndarray:
        pieces = [self._stock]
        for _ in range(math.ceil((n_samples - self._stock.shape[1]) / self._shape[1])):
            white = self._random.normal(0, self._gain, self._shape)
            piece, self._state = signal.sosfilt(self._sections, white, zi=self._state)
            pieces.append(piece)
        stock = np.hstack(pieces) if len(pieces) > 1 else self._stock
        self._stock = stock[:, n_samples:]
        return stock[:, :n_samples]


def _pink_sections(rate_hz: float) -> np.ndarray:
    """Poles and zeros in turn, an octave apart, give a power of 1/f from 0.5 Hz up."""
    poles_hz = 0.5 * 4.0 ** np.arange(math.ceil(math.log(rate_hz, 4)))
    poles = np.exp(-2 * math.pi * poles_hz / rate_hz)
    return signal.zpk2sos(poles**2, poles, 1.0)
