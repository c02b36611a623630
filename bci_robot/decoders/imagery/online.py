"""Common spatial patterns and a classifier, refitted after every trial.

Ortiz Ramírez (2021), Machine Learning para MI-BCI orientada al procesado de las señales EEG en
tiempo real, Universidad de Sevilla.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from bci_robot.decoders.imagery.blocks import band_passed
from bci_robot.decoders.imagery.classifiers import CLASSIFIERS, Margins
from bci_robot.decoders.imagery.csp import (
    CovarianceClassifier,
    covariances,
    ends,
    extreme_filters,
    powers_through,
    two_classes,
    unit_power,
)
from bci_robot.runtime.errors import BciRobotError

BAND_HZ = (8.0, 32.0)
WINDOW_S = (0.5, 2.5)
_FORGETTING = 0.1


def online_epoch(trial_uv: np.ndarray, rate_hz: float) -> np.ndarray:
    """The band-passed epoch, or as much as there is, from raw samples that start at the cue.

    Parameters
    ----------
    trial_uv : ndarray, shape (n_channels, n_samples)
        The trial so far, in µV.
    rate_hz : float
        Its sampling rate.
    """
    first, end = (round(each * rate_hz) for each in WINDOW_S)
    return band_passed(trial_uv[:, :end], BAND_HZ, rate_hz, order=3)[:, first:]


class OnlineCsp(CovarianceClassifier):
    """CSP and a classifier that learn from band-passed epochs one at a time (Ortiz Ramírez 2021).

    Epochs have shape (n_epochs, n_channels, n_times), and `fit` takes them in their order.

    Parameters
    ----------
    classifier : str, default="lda"
        A name from the table in docs/research/imagery.md, such as "qda", "knn_7" or "svm_linear".
    n_filters : int, default=8
        How many spatial filters to keep, from both ends of the spectrum.
    filters : str, default="sorted"
        "sorted", "unsorted" (in the solver's order) or "none" (the channels themselves).
    recompute : bool, default=False
        Work out every stored trial's features again under the newest filters. Otherwise a trial
        keeps those it had under the filters of its day.
    absolute_warm_up : bool, default=False
        Give warm-up trials log powers, where all others have log shares of power.
    warm_up : int, default=0
        The number of trials before the first prediction; 0 for the classifier's own.
    random_state : int, default=0
        Seeds the classifiers that draw at random.

    Attributes
    ----------
    classes_ : ndarray, shape (2,)
        The labels, sorted. A positive score speaks for the second.
    filters_ : ndarray, shape (n_channels, n_filters)
        The newest spatial filters.
    sums_ : ndarray, shape (2, n_channels, n_channels)
        Each class's sum of power-normalised covariances.
    labels_ : ndarray, shape (n_trials,)
        Each stored trial's index into `classes_`.
    covariances_ : list of ndarray
        Each stored trial's covariance.
    features_ : list of ndarray
        Each stored trial's features.
    """

    def __init__(
        self,
        classifier: str = "lda",
        n_filters: int = 8,
        filters: str = "sorted",
        recompute: bool = False,
        absolute_warm_up: bool = False,
        warm_up: int = 0,
        random_state: int = 0,
    ) -> None:
        self.classifier = classifier
        self.n_filters = n_filters
        self.filters = filters
        self.recompute = recompute
        self.absolute_warm_up = absolute_warm_up
        self.warm_up = warm_up
        self.random_state = random_state

    @property
    def ready(self) -> bool:
        """Has the warm-up ended?"""
        if not hasattr(self, "labels_"):
            return False
        row = CLASSIFIERS[self.classifier]
        each_needs = self.filters_.shape[1] + 1 if row.full_rank else 1
        enough = len(self.labels_) >= (self.warm_up or row.warm_up)
        return enough and bool(np.bincount(self.labels_, minlength=2).min() >= each_needs)

    def fit_covariances(self, trial_covariances: np.ndarray, y: np.ndarray) -> "OnlineCsp":
        self._start(y, trial_covariances.shape[-1])
        for covariance, label in zip(trial_covariances, y, strict=True):
            self._store(covariance, label)
        return self

    def partial_fit(self, X: np.ndarray, y: Sequence, classes: Any = None) -> "OnlineCsp":
        """Learn from more epochs, and refit. The first call names both `classes`."""
        trial_covariances = covariances(X)
        if not hasattr(self, "labels_"):
            self._start(y if classes is None else classes, trial_covariances.shape[-1])
        for covariance, label in zip(trial_covariances, y, strict=True):
            self._store(covariance, label)
        if self.ready:
            self._fitted()
        return self

    def margins(self, powers: np.ndarray) -> np.ndarray:
        if not self.ready:
            raise BciRobotError(f"{self.classifier} is still warming up. Give it more trials.")
        return self._fitted()(_log_shares(powers))

    def __getstate__(self) -> dict[str, Any]:
        return {name: each for name, each in super().__getstate__().items() if name != "_margins"}

    def _start(self, classes: Any, n_channels: int) -> None:
        for name, choices in (
            ("classifier", CLASSIFIERS),
            ("filters", ("sorted", "unsorted", "none")),
        ):
            if getattr(self, name) not in choices:
                raise BciRobotError(
                    f"There is no {name} {getattr(self, name)!r}. Choose {', '.join(choices)}."
                )
        self.classes_ = two_classes(classes)
        self.sums_ = np.zeros((2, n_channels, n_channels))
        self.filters_ = np.eye(n_channels)
        self.labels_ = np.empty(0, dtype=int)
        self.features_: list[np.ndarray] = []
        self.covariances_: list[np.ndarray] = []

    def _store(self, covariance: np.ndarray, label: Any) -> None:
        if label not in self.classes_:
            raise BciRobotError(f"{label!r} is not one of the classes {self.classes_.tolist()}.")
        if not np.trace(covariance) > 0:
            raise BciRobotError("An epoch is flat on every channel. Leave that trial out.")
        was_ready, index = self.ready, int(label == self.classes_[1])
        old_filters = self.filters_
        self.sums_[index] += unit_power(covariance) * len(covariance)
        self.labels_ = np.r_[self.labels_, index]
        self.covariances_.append(covariance)
        self._margins: Margins | None = None
        counts = np.bincount(self.labels_, minlength=2)
        if not counts.all():
            return
        self.filters_ = self._solve(*(self.sums_ / counts[:, None, None]))
        # A channel that dies or returns may change the number of filters, and so every feature.
        if self.recompute or (self.features_ and old_filters.shape != self.filters_.shape):
            self.features_, was_ready = [], False
        waiting = np.array(self.covariances_[len(self.features_) :])
        powers = powers_through(old_filters if was_ready else self.filters_, waiting)
        absolute = self.absolute_warm_up and not was_ready and not self.recompute
        self.features_ += list(np.log(powers) if absolute else _log_shares(powers))

    def _solve(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        if self.filters == "none":
            return np.eye(len(first))
        if self.filters == "sorted":
            return extreme_filters(first, second, self.n_filters)
        filters = ends(linalg.eig(first, second)[1].real, self.n_filters)
        return filters / np.sqrt(powers_through(filters, second))

    def _fitted(self) -> Margins:
        # Model files hold the features, not the library's objects, so a loaded model fits anew.
        margins = getattr(self, "_margins", None)
        if margins is None:
            fit = CLASSIFIERS[self.classifier].fit
            margins = self._margins = fit(np.array(self.features_), self.labels_, self.random_state)
        return margins


@dataclass(frozen=True)
class Feedback:
    choice: str
    margin: float
    """The height of the bar: positive for the class that sorts last."""


@dataclass(frozen=True)
class Step:
    """What one trial showed before it was learned from. Both bars are None during the warm-up."""

    target: str
    half: Feedback | None
    whole: Feedback | None
    hit_rate: float
    """A running share of hits that forgets, for display."""


class OnlineLoop:
    """Cued practice: each trial is judged by the trials before it, then learned from.

    The model is refitted straight after each trial, so the final one has seen every training
    trial, where the source's has seen all but the last.

    Parameters
    ----------
    classes : sequence of str
        The two classes that are cued.
    model : OnlineCsp or None, default=None
        The model to go on training; None starts a new one.

    Attributes
    ----------
    hit_rate : float
        A running mean of how often a whole trial was judged rightly, starting from 0.5.
    """

    def __init__(self, classes: Sequence[str], model: OnlineCsp | None = None) -> None:
        self.model = model or OnlineCsp()
        self.hit_rate = 0.5
        self._classes = two_classes(classes)

    def feedback(self, epoch: np.ndarray) -> Feedback | None:
        """Judge an epoch or its beginning, shape (n_channels, n_samples), without learning."""
        if not self.model.ready or epoch.shape[1] < 2:
            return None
        margin = float(self.model.decision_function(epoch[None])[0])
        return Feedback(str(self._classes[int(margin > 0)]), margin)

    def step(self, epoch: np.ndarray, target: str) -> Step:
        half, whole = self.feedback(epoch[:, : epoch.shape[1] // 2]), self.feedback(epoch)
        self.model.partial_fit(epoch[None], [target], self._classes)
        if whole:
            self.hit_rate += _FORGETTING * ((whole.choice == target) - self.hit_rate)
        return Step(target, half, whole, self.hit_rate)


def _log_shares(powers: np.ndarray) -> np.ndarray:
    return np.log(powers / powers.sum(axis=-1, keepdims=True))
