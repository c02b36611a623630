"""The classifiers that Ortiz Ramírez (2021) compares in the online loop.

Each is a function from features, labels (0 and 1) and a seed to a function that gives margins,
positive for label 1. Where the source leans on a MATLAB default, the documented one is assumed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special, stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.ensemble import BaggingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

Margins = Callable[[np.ndarray], np.ndarray]
_FLOOR = 1e-6


@dataclass(frozen=True)
class Classifier:
    fit: Callable[[np.ndarray, np.ndarray, int], Margins]
    warm_up: int
    """How many trials it needs before its first prediction."""
    full_rank: bool = False
    """Each class also needs more trials than there are features."""


def _linear(
    features: np.ndarray, labels: np.ndarray, seed: int, scatter: str, priors: bool = False
) -> Margins:
    means = np.array([features[labels == label].mean(axis=0) for label in (0, 1)])
    residuals = features - (features.mean(axis=0) if scatter == "total" else means[labels])
    freedom = len(labels) - {"total": 1, "pooled": 0}.get(scatter, 2)
    covariance = residuals.T @ residuals / max(1, freedom)
    if scatter == "diagonal":
        covariance = np.diag(np.diag(covariance))
    direction = np.linalg.pinv(covariance, 1e-10, hermitian=True) @ (means[1] - means[0])
    bias = special.logit(labels.mean()) * priors - direction @ means.mean(axis=0)
    return lambda rows: rows @ direction + bias


def _gaussian_bayes(features: np.ndarray, labels: np.ndarray, seed: int) -> Margins:
    ridge = _FLOOR * max(features.var(axis=0).mean(), _FLOOR) * np.eye(features.shape[1])
    first, second = (
        stats.multivariate_normal(
            own.mean(axis=0), np.cov(own.T, bias=True) + ridge, allow_singular=True
        )
        for own in (features[labels == 0], features[labels == 1])
    )
    return lambda rows: np.atleast_1d(second.logpdf(rows) - first.logpdf(rows))


def _kernel_bayes(features: np.ndarray, labels: np.ndarray, seed: int) -> Margins:
    def log_density(rows: np.ndarray, own: np.ndarray) -> np.ndarray:
        spread = stats.median_abs_deviation(own, scale="normal")
        spread = np.where(spread > 0, spread, features.std(axis=0)).clip(min=_FLOOR)
        kernels = stats.norm.logpdf(rows[:, None], own, spread * (4 / (3 * len(own))) ** 0.2)
        return np.sum(special.logsumexp(kernels, axis=1, b=1 / len(own)), axis=1) + np.log(len(own))

    first, second = features[labels == 0], features[labels == 1]
    return lambda rows: log_density(rows, second) - log_density(rows, first)


def _library(
    make: Callable[[], Any], features: np.ndarray, labels: np.ndarray, seed: int
) -> Margins:
    return _margins_of(make().fit(features, labels))


def _neighbours(features: np.ndarray, labels: np.ndarray, seed: int, k: int) -> Margins:
    model = KNeighborsClassifier(min(k, len(labels)), weights=lambda far: 1 / (far**2 + 1e-24))
    return _margins_of(model.fit(features, labels))


def _tree(
    features: np.ndarray, labels: np.ndarray, seed: int, splits: int = 0, pruning: int = 0
) -> Margins:
    tree = DecisionTreeClassifier(
        min_samples_split=10, max_leaf_nodes=splits + 1 if splits else None, random_state=seed
    )
    if pruning:
        alphas = np.unique(tree.cost_complexity_pruning_path(features, labels).ccp_alphas)
        tree.set_params(ccp_alpha=max(0.0, alphas[min(pruning, len(alphas) - 1)]) + 1e-12)
    return _margins_of(tree.fit(features, labels))


def _subspaces(
    base: Callable[[], Any], features: np.ndarray, labels: np.ndarray, seed: int
) -> Margins:
    half = (features.shape[1] + 1) // 2
    ensemble = BaggingClassifier(base(), 30, max_features=half, bootstrap=False, random_state=seed)
    return _margins_of(ensemble.fit(features, labels))


def _margins_of(model: Any) -> Margins:
    if hasattr(model, "decision_function") and not isinstance(model, BaggingClassifier):
        return model.decision_function
    return lambda rows: 2 * model.predict_proba(rows)[:, 1] - 1


def _of(make: Callable[..., Any], **arguments: Any) -> Callable[..., Margins]:
    return partial(_library, partial(make, **arguments))


CLASSIFIERS = {
    "lda": Classifier(partial(_linear, scatter="total"), 2),
    "lda_pooled": Classifier(partial(_linear, scatter="pooled"), 2),
    "lda_priors": Classifier(partial(_linear, scatter="total", priors=True), 2),
    "library_lda": Classifier(_of(LinearDiscriminantAnalysis), 3),
    "library_lda_diagonal": Classifier(partial(_linear, scatter="diagonal", priors=True), 3),
    "library_lda_pinv": Classifier(partial(_linear, scatter="within", priors=True), 3),
    "qda": Classifier(_of(QuadraticDiscriminantAnalysis, reg_param=_FLOOR, tol=0.0), 20, True),
    "gaussian_bayes": Classifier(_gaussian_bayes, 2),
    "naive_bayes": Classifier(_of(GaussianNB), 4),
    "kernel_naive_bayes": Classifier(_kernel_bayes, 4),
    "knn_1": Classifier(partial(_neighbours, k=1), 2),
    "knn_7": Classifier(partial(_neighbours, k=7), 2),
    "knn_10": Classifier(partial(_neighbours, k=10), 2),
    "tree": Classifier(_tree, 2),
    "tree_pruned_1": Classifier(partial(_tree, pruning=1), 2),
    "tree_pruned_3": Classifier(partial(_tree, pruning=3), 2),
    "tree_coarse": Classifier(partial(_tree, splits=4), 2),
    "tree_medium": Classifier(partial(_tree, splits=20), 2),
    "tree_fine": Classifier(partial(_tree, splits=100), 2),
    "svm_linear": Classifier(_of(SVC, kernel="linear"), 2),
    "svm_standardised": Classifier(
        _of(lambda: make_pipeline(StandardScaler(), SVC(kernel="linear"))), 2
    ),
    "svm_gaussian": Classifier(_of(SVC, gamma=1.0), 2),
    "svm_polynomial": Classifier(_of(SVC, kernel="poly", gamma=1.0, coef0=1.0), 2),
    # All but unpenalised: with none at all, the first trials are separable and it never converges.
    "logistic": Classifier(_of(LogisticRegression, C=1e6, solver="newton-cholesky"), 7),
    "subspace_lda": Classifier(partial(_subspaces, LinearDiscriminantAnalysis), 3),
    "subspace_knn": Classifier(partial(_subspaces, partial(KNeighborsClassifier, 1)), 4),
}
