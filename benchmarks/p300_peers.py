"""The usual P300 pipelines, untuned, through MNE, pyRiemann and scikit-learn."""

from dataclasses import dataclass, replace
from functools import cache

import mne
import numpy as np
from pyriemann.estimation import XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from scipy import special
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold, cross_val_predict
from sklearn.pipeline import Pipeline, make_pipeline

from bci_robot.decoders.p300.epochs import CuedTrial, cued_trials
from bci_robot.evaluation.scoring import Outcome
from bci_robot.recordings.recording import IDLE, Recording

EPOCH_S = 0.8
LDA, XDAWN = "shrinkage LDA", "xDAWN + tangent space"
RULES = {"all flashes": (np.inf, False), "stop at 0.8": (0.8, False), "0.99 or idle": (0.99, True)}
"""Each rule's threshold, and whether "none of them" holds half the prior."""


@dataclass(frozen=True, eq=False)
class Course:
    trial: CuedTrial
    seconds: np.ndarray
    log_ratios: np.ndarray
    """Summed per item after each flash; shape (n_flashes, n_items)."""


def pipeline(name: str) -> Pipeline:
    if name == LDA:
        lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
        return make_pipeline(mne.decoding.Vectorizer(), lda)
    covariances = XdawnCovariances(4, estimator="lwf", xdawn_estimator="lwf")
    return make_pipeline(covariances, TangentSpace(), LogisticRegression(max_iter=1000))


def _trials(recording: Recording) -> list[CuedTrial]:
    """`cued_trials` refuses a recording that is idle throughout, so each trial is lent a target."""
    if any(trial.target != IDLE for trial in recording.trials):
        return cued_trials([recording])
    lent = [replace(t, target=str(recording.flashes_in(t)[0].items[0])) for t in recording.trials]
    cued = zip(cued_trials([replace(recording, trials=tuple(lent))]), recording.trials, strict=True)
    return [replace(each, trial=trial, target=-1) for each, trial in cued]


def epochs(name: str, recording: Recording) -> tuple[list[CuedTrial], np.ndarray]:
    """Causally filtered, as live use demands."""
    low_hz, high_hz, feature_hz = (0.5, 12, 32) if name == LDA else (1, 20, 64)
    rate_hz = recording.info.rate_hz
    data = recording.data_uv - recording.data_uv[:, :1]
    data = mne.filter.filter_data(
        data, rate_hz, low_hz, high_hz, method="iir", phase="forward", verbose="error"
    )
    trials = _trials(recording)
    onsets_s = np.array([flash.onset_s for trial in trials for flash in trial.flashes])
    rows = np.round((onsets_s[:, None] + np.arange(0, EPOCH_S, 1 / feature_hz)) * rate_hz)
    return trials, data.take(rows.astype(int), axis=1, mode="clip").swapaxes(0, 1)


@cache
def fitted(name: str, train: Recording) -> tuple[Pipeline, float, float, float]:
    """With the cross-validated scores' means for other flashes and targets, and their variance."""
    trials, known = epochs(name, train)
    labels = np.concatenate([trial.labels for trial in trials])
    groups = np.repeat(np.arange(len(trials)), [len(trial.flashes) for trial in trials])
    scores = cross_val_predict(
        pipeline(name), known, labels, groups=groups, cv=GroupKFold(3), method="decision_function"
    )
    other, target = scores[~labels].mean(), scores[labels].mean()
    variance = np.var(scores - np.where(labels, target, other))
    return pipeline(name).fit(known, labels), other, target, variance


def courses(name: str, train: Recording, test: Recording) -> list[Course]:
    """Gaussian log-likelihood ratios of the scores. A channel that `test` lacks counts as zero."""
    classifier, other, target, variance = fitted(name, train)
    trials, unknown = epochs(name, test)
    lacking = len(train.data_uv) - len(test.data_uv)
    scores = classifier.decision_function(np.pad(unknown, ((0, 0), (0, lacking), (0, 0))))
    ratios = (target - other) * (scores - (target + other) / 2) / variance
    ends = np.cumsum([len(trial.flashes) for trial in trials])
    return [
        Course(
            trial,
            np.array([flash.onset_s for flash in trial.flashes]) - trial.trial.onset_s + EPOCH_S,
            np.cumsum(trial.lit * own[:, None], axis=0),
        )
        for trial, own in zip(trials, np.split(ratios, ends[:-1]), strict=True)
    ]


def outcome(course: Course, rule: str, person: str) -> Outcome:
    threshold, may_idle = RULES[rule]
    n_looks, n_items = course.log_ratios.shape
    idle = np.full(n_looks, np.log(n_items) if may_idle else -np.inf)
    probabilities = special.softmax(np.column_stack([course.log_ratios, idle]), axis=1)[:, :-1]
    sure = np.flatnonzero(probabilities.max(axis=1) >= threshold)
    look = sure[0] if len(sure) else -1
    choice = str(course.log_ratios[look].argmax()) if len(sure) or not may_idle else None
    return Outcome(course.trial.trial.target, choice, course.seconds[look], n_items, person)


def right_after(course: Course, seconds: np.ndarray) -> np.ndarray:
    """The chance that a choice forced at each time is right; ties are drawn by lot."""
    sums = np.vstack([np.zeros(course.log_ratios.shape[1]), course.log_ratios])
    sums = sums[course.seconds.searchsorted(seconds, side="right")]
    best = sums == sums.max(axis=1, keepdims=True)
    return best[:, course.trial.target] / best.sum(axis=1)
