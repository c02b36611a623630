"""A simulated person in front of the simulated LED board."""

from dataclasses import replace
from typing import Any

import numpy as np

from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.leds.board import SimulatedBoard

_GAINS = {"Pz": 0.4, "PO7": 0.85, "Oz": 1.0, "PO8": 0.85}
_STEP_S = 0.001
_LAGS_S = np.arange(0.05, 0.15, _STEP_S)
# One swing of either sign round 100 ms, most sensitive near 13 Hz and blind to steady light.
_SWING = (_LAGS_S - _LAGS_S.mean()) / 0.012
_IMPULSE_UV = 0.16 * _SWING * np.exp(-0.5 * _SWING**2)


class LedWatcher(Source):
    """Adds to `background` a response to the light of one LED, as its pin really drove it.

    It is never told a frequency or an onset.
    """

    def __init__(self, background: Source, board: SimulatedBoard, strength: float = 1.0) -> None:
        self.led: int | None = None
        """Where the person looks."""
        self._background = background
        self._board = board
        self._strength = strength
        self._gains = np.empty(0)

    def open(self, now_s: float) -> StreamInfo:
        info = self._background.open(now_s)
        self._gains = self._strength * np.array([_GAINS.get(name, 0.0) for name in info.channels])
        return info

    def read(self, now_s: float) -> list[Chunk]:
        chunks = self._background.read(now_s)
        return chunks if self.led is None else [self._seeing(self.led, each) for each in chunks]

    def _seeing(self, led: int, chunk: Chunk) -> Chunk:
        first_s, last_s = chunk.times_s[[0, -1]]
        seen_s = np.arange(first_s - _LAGS_S[-1], last_s - _LAGS_S[0] + _STEP_S, _STEP_S)
        response_uv = np.convolve(self._board.lit(led, seen_s), _IMPULSE_UV, "valid")
        times_s = first_s + _STEP_S * np.arange(len(response_uv))
        sampled_uv = np.interp(chunk.times_s, times_s, response_uv)
        return replace(chunk, data_uv=chunk.data_uv + np.outer(self._gains, sampled_uv))


class Gaze(Component):
    """Turns the watcher's eyes to the place of the cued LED."""

    subscribes = (Round,)

    def __init__(self, watcher: LedWatcher) -> None:
        self._watcher = watcher

    def handle(self, message: Any, now_s: float) -> Messages:
        cued = (i for i, option in enumerate(message.options) if option.target == message.cue)
        self._watcher.led = next(cued, None)
        return ()
