"""Shrinkage linear discriminant analysis of flash epochs."""

import numpy as np
from scipy import linalg
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.covariance import ledoit_wolf
from sklearn.utils.validation import check_is_fitted


class ShrinkageLda(ClassifierMixin, BaseEstimator):
    """Tells target flashes from others, with a Ledoit-Wolf estimate of the shared covariance.

    Epochs have shape (n_epochs, n_channels, n_times); the greater label is the target.

    Attributes
    ----------
    classes_ : ndarray, shape (2,)
        The labels, sorted. A positive score speaks for the second.
    coef_ : ndarray, shape (n_channels * n_times,)
        The weight of each sample.
    intercept_ : float
        Puts the threshold midway between the classes.
    """

    def fit(self, X: np.ndarray, y: np.ndarray) -> "ShrinkageLda":
        features = np.reshape(X, (len(X), -1))
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(self.classes_) != 2:
            raise ValueError("needs epochs of two classes: target and other flashes")
        means = np.array([features[labels == label].mean(axis=0) for label in (0, 1)])
        noise = features - means[labels]
        scale = noise.std(axis=0)
        scale[scale < 1e-9] = 1.0
        covariance, _ = ledoit_wolf(noise / scale, assume_centered=True)
        covariance += 1e-6 * np.eye(len(scale))
        weights = linalg.cho_solve(linalg.cho_factor(covariance), (means[1] - means[0]) / scale)
        self.coef_ = weights / scale
        self.intercept_ = -float(self.coef_ @ means.mean(axis=0))
        return self

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return np.reshape(X, (len(X), -1)) @ self.coef_ + self.intercept_

    def predict(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        return self.classes_[(self.decision_function(X) > 0).astype(int)]
