"""Targets as frequencies, and which sets of them get in each other's way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Literal

import numpy as np

N_HARMONICS = 3
MAINS_HZ = (50.0, 60.0)
ALPHA_BAND_HZ = (8.0, 12.5)
SEIZURE_BAND_HZ = (15.0, 25.0)
_MAINS_MARGIN_HZ = 1.5
_APART_HZ = 0.4
_ALPHA_MARGIN_HZ = 1.0
_NTH = ("", "", "the 2nd harmonic of ", "the 3rd harmonic of ")


@dataclass(frozen=True)
class Clash:
    kind: Literal["harmonic", "mains", "alpha", "seizure", "rate"]
    frequencies_hz: tuple[float, ...]
    message: str


def harmonics_hz(frequencies_hz: Sequence[float] | np.ndarray) -> np.ndarray:
    """Shape (n_frequencies, N_HARMONICS), the fundamental first."""
    return np.outer(frequencies_hz, np.arange(1, N_HARMONICS + 1))


def measurable(lines_hz: np.ndarray, rate_hz: float) -> np.ndarray:
    """Which lines lie clear of either mains frequency and of the top of the sampled band."""
    mains_hz = np.outer(MAINS_HZ, (1, 2)).ravel()
    clear = np.abs(lines_hz[..., None] - mains_hz).min(axis=-1) > _MAINS_MARGIN_HZ
    return clear & (lines_hz < 0.45 * rate_hz)


def find_clashes(
    frequencies_hz: Sequence[float] | np.ndarray,
    alpha_hz: float | None = None,
    rate_hz: float = 250.0,
) -> list[Clash]:
    """What is wrong with a set of flicker frequencies; empty if nothing is known to be.

    `alpha_hz` is the person's alpha peak, where it is known. Only the two strongest harmonics
    count against mains, and a third harmonic clashes only with another light's first two.
    """
    clashes = []
    for low, high in combinations(sorted(frequencies_hz), 2):
        for m, n in product(range(1, N_HARMONICS + 1), (1, 2)):
            if abs(m * low - n * high) < _APART_HZ:
                text = (
                    f"{_line(m, low)} lies within {_APART_HZ} Hz of {_line(n, high)}, "
                    "so the two lights can be confused. Move one of them."
                )
                clashes.append(Clash("harmonic", (low, high), _capital(text)))
                break
    for each in sorted(frequencies_hz):
        clashes += [
            Clash(kind, (each,), _capital(text)) for kind, text in _alone(each, alpha_hz, rate_hz)
        ]
    return clashes


def _alone(
    light_hz: float, alpha_hz: float | None, rate_hz: float
) -> Iterable[tuple[Literal["mains", "alpha", "seizure", "rate"], str]]:
    for n in (1, 2):
        line = _line(n, light_hz)
        if not measurable(np.array(n * light_hz), np.inf):
            yield "mains", f"{line} lies on 50 or 60 Hz mains and is ignored. Move the light."
        if alpha_hz and abs(n * light_hz - alpha_hz) < _ALPHA_MARGIN_HZ:
            text = f"{line} lies on this person's alpha peak at {alpha_hz:.1f} Hz"
            yield "alpha", f"{text}, so it is slow to select. Move the light by a hertz or two."
    if SEIZURE_BAND_HZ[0] <= light_hz <= SEIZURE_BAND_HZ[1]:
        text = f"{light_hz:g} Hz lies in 15-25 Hz, where flicker most readily provokes seizures."
        yield "seizure", f"{text} Move the light out of that band."
    if light_hz >= 0.45 * rate_hz:
        yield "rate", f"{light_hz:g} Hz is too fast for {rate_hz:g} samples a second. Slow it."


def _line(harmonic: int, light_hz: float) -> str:
    return f"{_NTH[harmonic]}{light_hz:g} Hz"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
