"""The simulated person's brain, as a paradigm sees it."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

CHANNELS = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
VISUAL_MAP = np.array([0.0, 0.05, 0.1, 0.05, 0.4, 0.85, 1.0, 0.85])
"""How much of the visual cortex's activity each channel sees."""

HOLD_LAG_S = 0.15
"""By which a held response lags its stimulus."""

Waveform = Callable[[np.ndarray], np.ndarray]
"""From seconds since a response's start to (`CHANNELS`, samples) in µV."""


class Brain(Protocol):
    random: np.random.Generator

    def evoke(self, waveform: Waveform, start_s: float, end_s: float) -> None:
        """Add a response that runs to its end whatever happens next."""

    def hold(self, waveform: Waveform, start_s: float, end_s: float) -> None:
        """Add a response that lags its stimulus a little, and ends early if the round does."""

    def imagine(self, hand: str, start_s: float, end_s: float) -> None:
        """Weaken the mu rhythm of the "left" or "right" hand."""


def bump(x: np.ndarray, centre: float, width: float) -> np.ndarray:
    return np.exp(-0.5 * ((x - centre) / width) ** 2)
