"""Power-normalised common spatial patterns with LDA, for two classes.

Rodríguez Cassolà (2018), Medición, procesado y clasificación de señales electroencefalográficas,
Universidad de Sevilla, who credits the normalisation to Cruces and Beeta.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import linalg
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin

from bci_robot.runtime.errors import BciRobotError


def covariances(epochs: np.ndarray) -> np.ndarray:
    """Of band-passed epochs, shape (..., n_channels, n_samples)."""
    epochs = np.asarray(epochs, dtype=float)
    if not np.isfinite(epochs).all():
        raise BciRobotError("An epoch holds a missing sample. Leave that trial out.")
    centred = epochs - epochs.mean(axis=-1, keepdims=True)
    return centred @ centred.swapaxes(-1, -2) / (epochs.shape[-1] - 1)


def unit_power(trial_covariances: np.ndarray) -> np.ndarray:
    power = np.einsum("...ii->...", trial_covariances)[..., None, None]
    return trial_covariances / power.clip(min=1e-300)


def two_classes(labels: Any) -> np.ndarray:
    classes = np.unique(labels)
    if len(classes) != 2:
        raise BciRobotError(
            f"Common spatial patterns compare two classes, not {len(classes)}. "
            "Use the default method for more."
        )
    return classes


def extreme_filters(above: np.ndarray, below: np.ndarray, n_filters: int) -> np.ndarray:
    """The solutions of `above w = λ below w` with the lowest and highest λ, in rising order.

    Each has `w' below w = 1`. Directions that `below` lacks, as after an average reference, are
    left out.
    """
    powers, axes = linalg.eigh(below)
    real = powers > 1e-10 * powers[-1]
    whiten = axes[:, real] / np.sqrt(powers[real])
    return ends(whiten @ linalg.eigh(whiten.T @ above @ whiten)[1], n_filters)


def ends(filters: np.ndarray, n_filters: int) -> np.ndarray:
    n_all = filters.shape[1]
    n_kept = min(n_filters, n_all)
    return filters[:, np.r_[: n_kept // 2, n_all - (n_kept + 1) // 2 : n_all]]


def powers_through(filters: np.ndarray, trial_covariances: np.ndarray) -> np.ndarray:
    return np.sum(filters * (trial_covariances @ filters), axis=-2).clip(min=1e-300)


class Csp(TransformerMixin, BaseEstimator):
    """Common spatial patterns: turns band-passed epochs of two classes into log variances.

    Epochs have shape (n_epochs, n_channels, n_times).

    Parameters
    ----------
    n_filters : int, default=6
        How many spatial filters to keep, from both ends of the spectrum.
    normalise : bool, default=True
        Give each trial the same total power in the fit, so that no loud one dominates.

    Attributes
    ----------
    classes_ : ndarray, shape (2,)
        The labels, sorted.
    filters_ : ndarray, shape (n_channels, n_filters)
        The spatial filters, the highest share of `classes_[1]` first.
    """

    def __init__(self, n_filters: int = 6, normalise: bool = True) -> None:
        self.n_filters = n_filters
        self.normalise = normalise

    def fit(self, X: np.ndarray, y: np.ndarray) -> "Csp":
        return self.fit_covariances(covariances(X), y)

    def fit_covariances(self, trial_covariances: np.ndarray, y: np.ndarray) -> "Csp":
        self.classes_ = two_classes(y)
        scaled = unit_power(trial_covariances) if self.normalise else trial_covariances
        first, second = (scaled[np.asarray(y) == each].mean(axis=0) for each in self.classes_)
        self.filters_ = extreme_filters(second, first + second, self.n_filters)[:, ::-1].copy()
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        return np.log(powers_through(self.filters_, covariances(X)))


class CovarianceClassifier(ClassifierMixin, BaseEstimator, ABC):
    """A two-class classifier of band-passed epochs that needs only their covariances."""

    classes_: np.ndarray
    filters_: np.ndarray

    @abstractmethod
    def fit_covariances(self, trial_covariances: np.ndarray, y: np.ndarray) -> Any:
        """Learn from shape (n_trials, n_channels, n_channels), and return self."""

    @abstractmethod
    def margins(self, powers: np.ndarray) -> np.ndarray:
        """From the powers through `filters_`, a row a trial; positive for `classes_[1]`."""

    def fit(self, X: np.ndarray, y: np.ndarray) -> Any:
        return self.fit_covariances(covariances(X), np.asarray(y))

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return self.margins(powers_through(self.filters_, covariances(X)))

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.classes_[(self.decision_function(X) > 0).astype(int)]


class CspLda(CovarianceClassifier):
    """`Csp`, standardised log variances, then Fisher's discriminant with no priors or shrinkage.

    It classifies band-passed epochs of shape (n_epochs, n_channels, n_times).

    Parameters
    ----------
    n_filters : int, default=6
        How many spatial filters to keep, from both ends of the spectrum.
    normalise : bool, default=True
        Give each trial the same total power in the fit, so that no loud one dominates.

    Attributes
    ----------
    classes_ : ndarray, shape (2,)
        The labels, sorted. A positive score speaks for the second.
    filters_ : ndarray, shape (n_channels, n_filters)
        The spatial filters, the highest share of `classes_[1]` first.
    mean_ : ndarray, shape (n_filters,)
        The mean of each log variance.
    scale_ : ndarray, shape (n_filters,)
        Its standard deviation.
    coef_ : ndarray, shape (n_filters,)
        The weights of the standardised features.
    intercept_ : float
        Puts the threshold midway between the classes.
    """

    def __init__(self, n_filters: int = 6, normalise: bool = True) -> None:
        self.n_filters = n_filters
        self.normalise = normalise

    def fit_covariances(self, trial_covariances: np.ndarray, y: np.ndarray) -> "CspLda":
        csp = Csp(self.n_filters, self.normalise).fit_covariances(trial_covariances, y)
        self.classes_, self.filters_ = csp.classes_, csp.filters_
        features = np.log(powers_through(self.filters_, trial_covariances))
        self.mean_, self.scale_ = (
            features.mean(axis=0),
            features.std(axis=0, ddof=1).clip(min=1e-12),
        )
        first, second = ((features[y == each] - self.mean_) / self.scale_ for each in self.classes_)
        if min(len(first), len(second)) < 2:
            raise BciRobotError("A class has a single trial. Record at least two of each.")
        scatter = np.atleast_2d(np.cov(first.T) + np.cov(second.T))
        self.coef_ = np.linalg.pinv(scatter) @ (second.mean(axis=0) - first.mean(axis=0))
        self.intercept_ = float(-self.coef_ @ (first.mean(axis=0) + second.mean(axis=0)) / 2)
        return self

    def margins(self, powers: np.ndarray) -> np.ndarray:
        return (np.log(powers) - self.mean_) / self.scale_ @ self.coef_ + self.intercept_
