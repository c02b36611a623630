"""Reading a person of whom nothing is known.

As in Sosulski and Tangermann (2023), the attended item is the one whose flashes differ most from
the others. Here the measure is a marginal likelihood: how well some response to the item's flashes
would explain the whitened EEG of this round and of earlier ones, with the response integrated out.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bci_robot.decoders.one_source import mean_over_patterns
from bci_robot.decoders.p300.blocks import ORDER
from bci_robot.decoders.p300.response import KNOT_S, KNOTS_S, RESPONSE_S, splines, whitener
from bci_robot.decoders.p300.seen_round import SeenRound

N_TERMS = 14
SIZE = 3.0
"""The prior's mean squared length of one response, in standard deviations of the noise."""
DIFFUSE = 0.3
"""The share of that which does not come from the main source."""
TEMPER = 0.9
LEAST_SAMPLES = 32
MOST_ENERGY = 2.5
"""Times the usual. A louder sample is weighted down."""


def _basis() -> np.ndarray:
    """From independent terms to spline weights: a wave, largest 0.15 to 0.45 s after the flash."""
    envelope = 0.3 + 0.7 * np.exp(-0.5 * ((KNOTS_S - 0.29) / 0.12) ** 2)
    waves = envelope[:, None] * (np.eye(len(KNOTS_S)) - 0.5 * np.eye(len(KNOTS_S), k=-2))
    _, sizes, axes = np.linalg.svd(splines(KNOTS_S) @ waves)
    return waves @ axes[:N_TERMS].T / np.linalg.norm(sizes[:N_TERMS])


_BASIS = _basis()


class Noise(NamedTuple):
    """Sums of products of the samples with their past."""

    products: np.ndarray
    n_samples: float


class Sums(NamedTuple):
    """Normal equations of the response, for each of several hypotheses."""

    gram: np.ndarray
    """Shape (..., N_TERMS, N_TERMS)."""
    cross: np.ndarray
    """Shape (..., N_TERMS, n_channels)."""


def noise_of(seen: SeenRound) -> Noise:
    lagged_uv = seen.lagged_uv().reshape(-1, (ORDER + 1) * seen.slow_uv.shape[1])
    usual_uv = np.median(np.abs(seen.slow_uv), axis=0) + 1e-9
    size = np.square(lagged_uv / np.tile(usual_uv, ORDER + 1)).mean(axis=1)
    weighted = lagged_uv * (6 / np.maximum(size, 6))[:, None]
    return Noise(weighted.T @ weighted, len(weighted))


def whitener_for(noises: Sequence[Noise]) -> np.ndarray:
    """Each round counts by its length, however loud it is."""
    n_samples = sum(each.n_samples for each in noises)
    powers = np.array([np.trace(each.products) / each.n_samples for each in noises]) + 1e-12
    shares = np.minimum(1.0, np.median(powers) / powers)
    pooled = sum(share * each.products for share, each in zip(shares, noises, strict=True))
    n = len(noises[0].products) // (ORDER + 1)
    return whitener(np.reshape(pooled / n_samples, (ORDER + 1, n, ORDER + 1, n)), int(n_samples))


class WhiteRound:
    """A round's whitened EEG and its items' regressors, less what every flash evokes."""

    def __init__(self, seen: SeenRound, period_s: float, white: np.ndarray) -> None:
        self.seen = seen
        self._lagged_uv = seen.lagged_uv().reshape(-1, len(white))
        root = _root_weights(self._lagged_uv @ white)
        self._lagged_uv *= root
        n, n_items = len(root), seen.lit.shape[1]
        delays_s = seen.times_s(period_s) - seen.onsets_s[:, None]
        flash, sample = np.nonzero((delays_s > -KNOT_S) & (delays_s < RESPONSE_S))
        terms = root[sample] * (splines(delays_s[flash, sample]) @ _BASIS)
        columns = sample[:, None] * N_TERMS + np.arange(N_TERMS)
        self._flashes = sparse.csr_array(
            (terms.ravel(), (np.repeat(flash, N_TERMS), columns.ravel())),
            shape=(len(seen.lit), n * N_TERMS),
        )
        common = self._flashes.sum(axis=0).reshape(n, N_TERMS)
        common = np.linalg.solve(
            np.linalg.cholesky(common.T @ common + np.eye(N_TERMS)), common.T
        ).T
        self._lagged_uv -= common @ (common.T @ self._lagged_uv)
        design = (seen.lit.T.astype(float) @ self._flashes).reshape(n_items, n, N_TERMS)
        design = design.swapaxes(1, 2)
        shared = design @ common
        self._gram = design @ design.swapaxes(1, 2) - shared @ shared.swapaxes(1, 2)
        self._cross = design @ self._lagged_uv
        self._n_effective = np.square(root).sum() - N_TERMS / 2

    def sums(self, white: np.ndarray) -> Sums:
        """For each item."""
        return Sums(self._gram, self._cross @ self._own(white))

    def flash_scores(self, white: np.ndarray, response: np.ndarray) -> np.ndarray:
        """How much the EEG after each flash is like `response`, as a log-likelihood."""
        return self._flashes @ (self._lagged_uv @ (self._own(white) @ response.T)).ravel()

    def _own(self, white: np.ndarray) -> np.ndarray:
        """`white`, less trusting in any direction in which this round is louder than it expects."""
        samples = self._lagged_uv @ white
        powers, axes = np.linalg.eigh(samples.T @ samples / self._n_effective)
        return white @ (axes / np.sqrt(np.maximum(powers, 1.0))) @ axes.T


def _root_weights(samples: np.ndarray) -> np.ndarray:
    energy = np.square(samples).sum(axis=1, keepdims=True)
    most = MOST_ENERGY * max(float(np.median(energy)), samples.shape[1])
    return most / np.maximum(energy, most)


def evidence(sums: Sums) -> np.ndarray:
    """The log-likelihood ratio of some response against none."""
    n = sums.cross.shape[-1]
    powers, axes = np.linalg.eigh(sums.gram)
    cross = axes.swapaxes(-1, -2) @ sums.cross
    faint = SIZE * DIFFUSE / n
    main = faint + SIZE * (1 - DIFFUSE)
    of_faint, of_main = (size / (1 + size * powers[..., None]) for size in (faint, main))
    sizes = np.linalg.eigvalsh(cross.swapaxes(-1, -2) @ ((of_main - of_faint) * cross))
    fitted = (of_faint * cross**2).sum(axis=(-1, -2))
    cost = ((n - 1) * np.log1p(faint * powers) + np.log1p(main * powers)).sum(axis=-1)
    return TEMPER * (mean_over_patterns(sizes) + (fitted - cost) / 2)


def expected_response(sums: Sums) -> np.ndarray:
    """Shape (..., N_TERMS, n_channels): nearly the posterior mean, with the likeliest pattern."""
    gram, cross = sums
    loose = np.linalg.solve(gram + np.eye(N_TERMS) / SIZE, cross)
    faint = np.linalg.solve(gram + np.eye(N_TERMS) * cross.shape[-1] / (SIZE * DIFFUSE), cross)
    pattern = np.linalg.eigh(cross.swapaxes(-1, -2) @ loose)[1][..., -1:]
    return np.asarray(faint + (loose - faint) @ pattern @ pattern.swapaxes(-1, -2))
