"""How Fernández Fraga (2018) judges the swarm transforms, with the plain average beside them."""

import warnings
from dataclasses import dataclass

import numpy as np
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning

from bci_robot.decoders.ssvep.swarm.transforms import AntTransform, ParticleTransform, standardised


@dataclass(frozen=True)
class PairScore:
    """Absolute correlations, averaged over epochs. A high one says nothing about decoding."""

    pair: tuple[str, str]
    original: float
    extracted: float
    """After two-component ICA, with both components projected back."""


def transformed(
    epochs: np.ndarray, names: tuple[str, str], rate_hz: float, seed: int = 0
) -> dict[str, np.ndarray]:
    """Two channels, (n_epochs, 2, n_times), and what is made of them, each (n_epochs, n_times)."""
    plain = standardised(epochs, rate_hz)
    smoothed = ParticleTransform(rate_hz, random_state=seed).transform(epochs)
    return {
        **{name: plain[:, row] for row, name in enumerate(names)},
        "ants": AntTransform(rate_hz, random_state=seed).transform(epochs)[:, 0],
        **{f"particles on {name}": smoothed[:, row] for row, name in enumerate(names)},
        "average": plain.mean(axis=1),
    }


def score_pairs(signals: dict[str, np.ndarray], seed: int = 0) -> list[PairScore]:
    """For the result of `transformed`: the two channels, then each with each made signal."""
    first, second, *made = signals
    pairs = [(first, second), *((channel, name) for name in made for channel in (first, second))]
    scores = []
    for pair in pairs:
        epochs = np.stack([signals[name] for name in pair], axis=2)
        original, extracted = np.mean([_correlations(epoch, seed) for epoch in epochs], axis=0)
        scores.append(PairScore(pair, float(original), float(extracted)))
    return scores


def _correlations(samples: np.ndarray, seed: int) -> tuple[float, float]:
    if not samples.std(axis=0).all():
        return 0.0, 0.0
    original = abs(np.corrcoef(samples.T)[0, 1])
    if original > 1 - 1e-9:  # one signal twice cannot be unmixed
        return original, original
    ica = FastICA(2, random_state=seed, max_iter=50)
    with warnings.catch_warnings():
        # Both components are kept, so how far the rotation got does not matter.
        warnings.simplefilter("ignore", ConvergenceWarning)
        rebuilt = ica.inverse_transform(ica.fit_transform(samples))
    return original, abs(np.corrcoef(rebuilt.T)[0, 1])
