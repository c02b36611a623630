"""A linear read-out of band covariances in the tangent space, weighted over the trial."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, ndimage

from bci_robot.decoders.imagery.blocks import Blocks, filtered

_FILTERS_PER_END = 2
_RIDGE = 0.01
_SHRINKAGE = 0.5
_SMOOTHING_BLOCKS = 1.5


@dataclass(frozen=True, eq=False)
class Reading:
    scores: np.ndarray
    """Shape (n_classes,): the weighted mean over the clean half seconds."""
    coverage: float
    """Their share of a whole trial's weight."""


@dataclass(frozen=True, eq=False)
class TangentReadout:
    """Barachant et al. (2012), on half seconds, weighted by how well each tells classes apart."""

    filters: np.ndarray
    """Shape (n_bands, n_channels, n_filters). They take the mean covariance to the identity."""
    usual: np.ndarray
    """The mean covariance: shape (n_bands, n_channels, n_channels)."""
    weights: np.ndarray
    """Shape (n_features, n_classes)."""
    biases: np.ndarray
    time_weights: np.ndarray
    """One for each pair of consecutive blocks."""
    centres: np.ndarray
    """Shape (n_classes, n_classes): each class's mean scores."""

    def read(self, blocks: Blocks, clean: np.ndarray) -> Reading | None:
        found = _features(blocks, clean, self.filters, self.usual)
        if found is None:
            return None
        features, pairs = found
        weights = self.time_weights[pairs.clip(max=len(self.time_weights) - 1)]
        scores = weights @ features @ self.weights / weights.sum() + self.biases
        return Reading(scores, float(weights.sum()))

    def running_scores(self, blocks: Blocks, clean: np.ndarray, n_pairs: int) -> np.ndarray:
        """Shape (n_pairs, n_classes): the scores after each pair; zero until one is clean."""
        sums, weights = np.zeros((n_pairs, len(self.biases))), np.zeros((n_pairs, 1))
        if found := _features(blocks, clean, self.filters, self.usual):
            features, pairs = found
            weights[pairs, 0] = self.time_weights[pairs.clip(max=len(self.time_weights) - 1)]
            sums[pairs] = weights[pairs] * (features @ self.weights + self.biases)
        return sums.cumsum(axis=0) / weights.cumsum(axis=0).clip(min=1e-300)


def fit_readout(
    trials: Sequence[Blocks], cleans: Sequence[np.ndarray], labels: np.ndarray, banks: Sequence[int]
) -> TangentReadout:
    """`labels` count from 0, and each trial has two consecutive clean blocks.

    `banks` numbers each band's filter bank. Each bank gets its own discriminant, and they add up.
    """
    pairs = list(zip(trials, cleans, strict=True))
    means = np.array([blocks.covariances[clean].mean(axis=0) for blocks, clean in pairs])
    usual = means.mean(axis=0)
    filters = np.array([_contrasting(band, labels) for band in means.swapaxes(0, 1)])
    logs = _apply(np.log, filters.swapaxes(1, 2) @ means @ filters).mean(axis=0)
    filters = filters @ _apply(lambda powers: np.exp(-powers / 2), logs)
    found = [_features(blocks, clean, filters, usual) for blocks, clean in pairs]
    n_pairs = max(len(clean) for clean in cleans) - 1
    features = np.zeros((len(found), n_pairs, next(filter(None, found))[0].shape[1]))
    present = np.zeros(features.shape[:2])
    for trial, each in enumerate(found):
        if each:
            features[trial, each[1]], present[trial, each[1]] = each[0], 1.0
    feature_banks = np.repeat(banks, features.shape[2] // len(banks))
    even = _discriminant(features, present, labels, feature_banks)
    time_weights = _time_weights(features @ even[0], present, labels)
    weights, biases, centres = _discriminant(
        features, present * time_weights, labels, feature_banks
    )
    return TangentReadout(filters, usual, weights, biases, time_weights, centres @ weights + biases)


def _contrasting(covariances: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """One band's common spatial patterns, each class against the rest; few channels are kept."""
    n_channels, n_classes = covariances.shape[1], labels.max() + 1
    covariances = covariances / np.einsum("tii->t", covariances)[:, None, None]
    ridge = _RIDGE / n_channels * np.eye(n_channels)
    if n_channels <= _FILTERS_PER_END * n_classes:
        return np.eye(n_channels)
    means = [covariances[labels == label].mean(axis=0) + ridge for label in range(n_classes)]
    return np.hstack([linalg.eigh(each, sum(means))[1][:, :_FILTERS_PER_END] for each in means])


def _features(
    blocks: Blocks, clean: np.ndarray, filters: np.ndarray, usual: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """A tangent vector for each pair of consecutive clean blocks, and the pairs' indices."""
    pairs = np.flatnonzero(clean[:-1] & clean[1:])
    halves = (blocks.covariances[pairs] + blocks.covariances[pairs + 1]) / 2
    outputs = filtered(halves, filters, blocks.live, usual) if len(pairs) else None
    if outputs is None:
        return None
    rows, columns = np.triu_indices(filters.shape[2])
    return _apply(np.log, outputs)[..., rows, columns].reshape(len(pairs), -1), pairs


def _discriminant(
    features: np.ndarray, shares: np.ndarray, labels: np.ndarray, banks: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Shrinkage LDA with equal priors on the trials' weighted means: weights, biases, centres."""
    means = np.einsum("tp,tpf->tf", shares / shares.sum(axis=1, keepdims=True), features)
    centres = np.array([means[labels == label].mean(axis=0) for label in range(labels.max() + 1)])
    middle = centres.mean(axis=0)
    weights = np.zeros_like(centres.T)
    for bank in np.unique(banks):
        residuals = (means - centres[labels])[:, banks == bank]
        within = residuals.T @ residuals / len(means)
        level = max(np.trace(within) / len(within), 1e-12)
        within = (1 - _SHRINKAGE) * within + _SHRINKAGE * level * np.eye(len(within))
        weights[banks == bank] = np.linalg.solve(within, (centres - middle).T[banks == bank])
    return weights, -np.sum((centres + middle).T * weights, axis=0) / 2, centres


def _time_weights(scores: np.ndarray, present: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """A matched filter: how far apart the classes lie at each time, smoothed. They sum to 1."""
    scores = scores - scores.mean(axis=2, keepdims=True)
    centre = scores.sum(axis=0) / present.sum(axis=0).clip(min=1)[:, None]
    lead = (scores - centre)[np.arange(len(labels)), :, labels] * present
    total, count = (
        ndimage.gaussian_filter1d(each.sum(axis=0), _SMOOTHING_BLOCKS, mode="nearest")
        for each in (lead, present)
    )
    weights = ((total / count.clip(min=1e-9)).clip(min=0) + 1e-9) * present.any(axis=0)
    return weights / weights.sum() + 1e-12


def _apply(function: Callable[[np.ndarray], np.ndarray], matrices: np.ndarray) -> np.ndarray:
    """A function of symmetric matrices. The logarithm floors a rank that is lacking."""
    powers, axes = np.linalg.eigh(matrices)
    if function is np.log:
        powers = np.maximum(powers, 1e-6 * powers[..., -1:] + 1e-30)
    return (axes * function(powers)[..., None, :]) @ axes.swapaxes(-1, -2)
