"""Stepwise linear discriminant analysis, and the BCI2000 speller's baseline built on it."""

import numpy as np
from scipy import special
from sklearn.base import BaseEstimator

from bci_robot.decoders.linear import Linear, TwoClasses, check_width
from bci_robot.decoders.p300.screening import ScreenedDecoder
from bci_robot.eeg.filters import band_pass

EPOCH_S = 0.8
_COLLINEAR = 1e-8


class StepwiseLda(Linear):
    """Least-squares regression of ±1 labels on the features that partial F-tests select.

    It classifies rows of shape (n_rows, n_features).

    Parameters
    ----------
    p_enter : float, default=0.1
        A feature enters at a p-value below this, the smallest first.
    p_remove : float, default=0.15
        A feature leaves at a p-value above this, the largest first.
    max_features : int, default=60
        The most that the model holds. It never holds more than one for every four rows.

    Attributes
    ----------
    classes_ : ndarray, shape (2,)
        The labels, sorted. A positive score speaks for the second.
    selected_ : ndarray, shape (n_selected,)
        The chosen columns, in order of entry.
    p_values_ : ndarray, shape (n_selected,)
        Their p-values in the final model.
    coef_ : ndarray, shape (n_features,)
        The weights, which are zero for the other columns.
    intercept_ : float
        The regression's constant.
    """

    def __init__(self, p_enter: float = 0.10, p_remove: float = 0.15, max_features: int = 60):
        self.p_enter = p_enter
        self.p_remove = p_remove
        self.max_features = max_features

    def _learn(self, X: np.ndarray, is_target: np.ndarray) -> None:
        if self.p_enter > self.p_remove:
            raise ValueError("p_enter must not exceed p_remove, or selection never ends")
        check_width(X)
        labels = np.where(is_target, 1.0, -1.0)
        regression = _Regression(X, labels)
        limit = min(self.max_features, max(1, len(X) // 4))
        visited = set()
        while (chosen := frozenset(regression.selected)) not in visited:
            visited.add(chosen)
            leaving, entering = regression.p_to_leave(), regression.p_to_enter()
            if leaving.size and leaving.max() > self.p_remove:
                regression.toggle(regression.selected[leaving.argmax()])
            elif len(chosen) < limit and entering.min() < self.p_enter:
                regression.toggle(int(regression.gains().argmax()))
        self.selected_ = np.array(regression.selected, dtype=int)
        self.p_values_ = regression.p_to_leave()
        self.coef_ = regression.weights()
        self.intercept_ = float(labels.mean() - self.coef_ @ X.mean(axis=0))


class _Regression:
    """Adds and drops one feature at a time, by sweeping the matrix of cross-products."""

    def __init__(self, X: np.ndarray, labels: np.ndarray) -> None:
        columns = np.column_stack([X, labels])
        centred = columns - columns.mean(axis=0)
        self._norms = np.linalg.norm(centred, axis=0)
        self._norms[np.ptp(columns, axis=0) == 0] = np.inf
        centred /= self._norms
        self._swept = centred.T @ centred
        self._n_rows = len(X)
        self.selected: list[int] = []

    def toggle(self, feature: int) -> None:
        leaving = feature in self.selected
        column = self._swept[:, feature].copy()
        pivot = column[feature]
        self._swept -= np.outer(column, column / pivot)
        self._swept[:, feature] = self._swept[feature] = column / (-pivot if leaving else pivot)
        self._swept[feature, feature] = -1 / pivot
        (self.selected.remove if leaving else self.selected.append)(feature)

    def gains(self) -> np.ndarray:
        """How much of the residual sum of squares each feature outside the model would explain."""
        own = self._swept.diagonal()[:-1]  # negative for those in the model
        return self._swept[-1, :-1] ** 2 / np.where(own > _COLLINEAR, own, np.inf)

    def p_to_enter(self) -> np.ndarray:
        gains, residual = self.gains(), self._swept[-1, -1]
        if residual < _COLLINEAR:
            return np.ones_like(gains)
        return self._p(gains, residual - gains, len(self.selected) + 1)

    def p_to_leave(self) -> np.ndarray:
        losses = self._swept[-1, self.selected] ** 2 / -self._swept.diagonal()[self.selected]
        return self._p(losses, self._swept[-1, -1], len(self.selected))

    def weights(self) -> np.ndarray:
        weights = np.zeros(len(self._norms) - 1)
        scales = self._norms[-1] / self._norms[self.selected]
        weights[self.selected] = self._swept[-1, self.selected] * scales
        return weights

    def _p(self, explained: np.ndarray, residual: np.ndarray, n_features: int) -> np.ndarray:
        freedom = self._n_rows - n_features - 1
        if freedom < 1:
            return np.ones_like(explained)
        return special.fdtrc(1, freedom, explained * freedom / np.maximum(residual, 1e-15))


class Bci2000Classifier(TwoClasses):
    """SWLDA on each channel's detrended epoch in `n_blocks` block means (about 20 Hz).

    Epochs have shape (n_epochs, n_channels, n_times). It is fitted on single epochs, as BCI2000
    does, or on disjoint averages of `stimulations` epochs.
    """

    def __init__(self, n_blocks: int = 17, stimulations: int = 1, max_features: int = 60) -> None:
        self.n_blocks = n_blocks
        self.stimulations = stimulations
        self.max_features = max_features

    def _learn(self, X: np.ndarray, is_target: np.ndarray) -> None:
        features = self._features(X)
        others, targets = (self._averages(features[each]) for each in (~is_target, is_target))
        labels = np.repeat([0, 1], [len(others), len(targets)])
        self.stepwise_ = StepwiseLda(max_features=self.max_features)
        self.stepwise_.fit(np.vstack([others, targets]), labels)
        # Targets are rare, so regression's own threshold would call nearly nothing a target.
        means = [self.stepwise_.decision_function(each).mean() for each in (others, targets)]
        self.threshold_ = float(np.mean(means))

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return self.stepwise_.decision_function(self._features(X)) - self.threshold_

    def _features(self, epochs: np.ndarray) -> np.ndarray:
        n_times = epochs.shape[-1]
        starts = np.unique(np.arange(self.n_blocks) * n_times // self.n_blocks)
        sums = np.add.reduceat(detrended(epochs), starts, axis=-1)
        return (sums / np.diff(starts, append=n_times)).reshape(len(epochs), -1)

    def _averages(self, features: np.ndarray) -> np.ndarray:
        k = min(self.stimulations, len(features))
        whole = features[: len(features) // k * k]
        return whole.reshape(-1, k, features.shape[1]).mean(axis=1)


class SwldaDecoder(ScreenedDecoder):
    """The BCI2000 baseline of Alvarado-González's thesis on P300 shape features."""

    def __init__(self, stimulations: int = 1, max_features: int = 60) -> None:
        self.stimulations = stimulations
        self.max_features = max_features

    def _classifier(self) -> BaseEstimator:
        return Bci2000Classifier(stimulations=self.stimulations, max_features=self.max_features)

    def _sections(self, rate_hz: float) -> np.ndarray:
        return speller_filter(rate_hz)

    def _offsets(self, rate_hz: float) -> np.ndarray:
        return speller_offsets(rate_hz)


def speller_filter(rate_hz: float) -> np.ndarray:
    """The thesis' band. It is applied to the stream, as 0.1 Hz cannot settle within an epoch."""
    return band_pass(0.1, 12.0, rate_hz, order=4)


def speller_offsets(rate_hz: float) -> np.ndarray:
    return np.arange(int(EPOCH_S * rate_hz))


def detrended(epochs: np.ndarray) -> np.ndarray:
    """Each epoch and channel less its least-squares line."""
    ramp = np.linspace(-1, 1, epochs.shape[-1])
    centred = epochs - epochs.mean(axis=-1, keepdims=True)
    return centred - (centred @ ramp)[..., None] * (ramp / (ramp @ ramp))
