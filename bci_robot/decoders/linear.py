"""Linear two-class classifiers that keep nothing but their weights, so a model file holds them."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import linalg
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.covariance import ledoit_wolf
from sklearn.utils.validation import check_is_fitted

from bci_robot.runtime.errors import BciRobotError

MAX_FEATURES = 8192


class TwoClasses(ClassifierMixin, BaseEstimator, ABC):
    """A classifier whose score is positive for the greater of two labels."""

    @abstractmethod
    def _learn(self, X: np.ndarray, is_target: np.ndarray) -> None:
        """Set the learned values."""

    @abstractmethod
    def decision_function(self, X: np.ndarray) -> np.ndarray:
        """Shape (n,)."""

    def fit(self, X: np.ndarray, y: np.ndarray) -> "TwoClasses":
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(self.classes_) != 2:
            raise ValueError(f"needs two classes, not {len(self.classes_)}")
        self._learn(np.asarray(X, dtype=float), labels == 1)
        return self

    def predict(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        return self.classes_[(self.decision_function(X) > 0).astype(int)]


class Linear(TwoClasses):
    """Scores rows of shape (n, n_features) as `X @ coef_ + intercept_`."""

    takes: ClassVar[str] = "features"
    coef_: np.ndarray
    intercept_: float

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return np.asarray(X) @ self.coef_ + self.intercept_


class FisherLda(Linear):
    """Fisher's discriminant, with the threshold midway between the class means.

    The within-class covariance is shrunk towards a scaled identity (Ledoit and Wolf 2004).
    Features are not standardised, so no orthogonal transform of them changes a score.
    """

    def _learn(self, X: np.ndarray, is_target: np.ndarray) -> None:
        check_width(X)
        other, target = X[~is_target].mean(axis=0), X[is_target].mean(axis=0)
        within, _ = ledoit_wolf(
            X - np.where(is_target[:, None], target, other), assume_centered=True
        )
        within[np.diag_indices_from(within)] += 1e-9 * within.diagonal().mean() or 1.0
        self.coef_ = linalg.cho_solve(linalg.cho_factor(within), target - other)
        self.intercept_ = -float(self.coef_ @ (target + other)) / 2


class LinearSvm(Linear):
    """A linear support vector machine on standardised features."""

    def __init__(self, cost: float = 1.0) -> None:
        self.cost = cost

    def _learn(self, X: np.ndarray, is_target: np.ndarray) -> None:
        from sklearn.svm import SVC

        mean, spread = X.mean(axis=0), X.std(axis=0)
        spread[spread == 0] = 1.0
        machine = SVC(kernel="linear", C=self.cost).fit((X - mean) / spread, is_target)
        self.coef_ = machine.coef_[0] / spread
        self.intercept_ = float(machine.intercept_[0] - self.coef_ @ mean)


def check_width(X: np.ndarray) -> None:
    if X.shape[1] > MAX_FEATURES:
        raise BciRobotError(
            f"This method would need {X.shape[1]} features and takes {MAX_FEATURES} at most. "
            "Use fewer channels, or the default method."
        )
