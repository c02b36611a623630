"""From matches to the probability of each code, and of none."""

import numpy as np
from scipy import ndimage, special

from bci_robot.decoders.cvep.matching import SHIFTS_S, Match

CERTAINTY = 0.99
GAIN_SPREAD = 0.35
"""How much the response's size varies from trial to trial."""
TEMPER = 1.0
LEAST_SPREAD = 0.7
DELAY_JUMPS = 0.02
"""The chance that the delay is quite another than in the last trial."""
DELAY_JITTER = 0.7
"""Its usual change, in steps of `SHIFTS_S`."""


def log_ratios(found: Match, n_codes: int) -> np.ndarray:
    """Shape (n_codes, n_shifts): of "this code is attended, at this delay" against "it is not".

    How far a score strays by chance is measured on the trial itself, over all codes and delays. So
    it holds when the noise is not as modelled, and when the person watches some other flicker.
    """
    energies = found.energies.clip(1e-12)
    spread = max(LEAST_SPREAD, float(np.median(np.mean(found.scores**2 / energies, axis=1))))
    scores, energies = (
        TEMPER * found.scores[:n_codes] / spread,
        TEMPER * energies[:n_codes] / spread,
    )
    precision = GAIN_SPREAD**-2
    fitted = (scores + precision).clip(0) ** 2 / (energies + precision)
    return (fitted - precision - np.log1p(energies / precision)) / 2


def over_delays(ratios: np.ndarray, belief: np.ndarray) -> np.ndarray:
    top = ratios.max(axis=1)
    return top + np.log(np.exp(ratios - top[:, None]) @ belief)


def probabilities(ratios: np.ndarray, prior: tuple[float, ...] = ()) -> np.ndarray:
    """Of each code and, last, of none, which has half the prior."""
    weights = np.clip(prior if len(prior) == len(ratios) else np.ones(len(ratios)), 1e-300, None)
    return special.softmax(np.r_[ratios + np.log(weights / weights.sum()), 0.0])


def first_belief() -> np.ndarray:
    """The probability of each change of delay, at the start of a session."""
    return next_belief((SHIFTS_S == 0).astype(float))


def next_belief(found: np.ndarray) -> np.ndarray:
    near = ndimage.gaussian_filter1d(found / found.sum(), DELAY_JITTER)
    return (1 - DELAY_JUMPS) * near + DELAY_JUMPS / near.size
