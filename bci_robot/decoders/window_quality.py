"""Verdicts on SSVEP and imagery calibrations, from trials the judged model had not seen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from bci_robot.decoders.windows import StoppingRule, look_times_s, posterior

SIGNIFICANCE = 0.005


@dataclass(frozen=True, eq=False)
class Course:
    """How the evidence grew in one trial."""

    log_ratios: np.ndarray
    """Shape (n_looks, n_targets); zero where a look said nothing."""
    seconds: Sequence[float]
    target: int
    """-1 in an idle trial."""

    def forced_choice(self, look: int = -1) -> int:
        """The best target; -1 if there is nothing to go by."""
        return int(np.argmax(self.log_ratios[look])) if np.ptp(self.log_ratios[look]) else -1

    def stop(self, rule: StoppingRule) -> tuple[int, float]:
        """The selection, -1 for none, and when the selector would have made it."""
        for log_ratios, seconds in zip(self.log_ratios, self.seconds, strict=True):
            chances = posterior(log_ratios, (), rule.idle_prior)[:-1]
            if chances.max() >= rule.bar(seconds / self.seconds[-1]):
                return int(np.argmax(chances)), seconds
        return -1, self.seconds[-1]


def follow(
    look: Callable[[float], np.ndarray | None],
    duration_s: float,
    target: int,
    n_targets: int,
    rule: StoppingRule | None = None,
) -> Course:
    """The course that `look` gives. With a rule, it skips from the stop to the end."""
    rows, seconds, stopped = [], [], False
    looks_s = look_times_s(duration_s)
    for end_s in looks_s:
        if not stopped or end_s == looks_s[-1]:
            found = look(end_s)
            rows.append(np.zeros(n_targets) if found is None else found)
            seconds.append(end_s)
            if rule:
                best = posterior(rows[-1], (), rule.idle_prior)[:-1].max()
                stopped = best >= rule.bar(end_s / looks_s[-1])
    return Course(np.array(rows), seconds, target)


def stratified_folds(targets: np.ndarray, n_folds: int) -> np.ndarray:
    """Each trial's fold. A fold holds consecutive trials of each target, so drift is not hidden."""
    folds = np.zeros(len(targets), dtype=int)
    for target in np.unique(targets):
        n_trials = int(np.sum(targets == target))
        folds[targets == target] = np.arange(n_trials) * min(n_folds, n_trials) // n_trials
    return folds


def forced_accuracy(courses: Sequence[Course]) -> float:
    """The share of attended trials whose best target was the right one."""
    return float(np.mean([c.forced_choice() == c.target for c in courses if c.target >= 0]))


def beats_chance(courses: Sequence[Course]) -> bool:
    """Is the forced accuracy more than guessing the commonest target could well give?"""
    targets = [each.target for each in courses if each.target >= 0]
    hits = round(forced_accuracy(courses) * len(targets))
    chance = np.bincount(targets).max() / len(targets)
    return bool(hits and special.bdtrc(hits - 1, len(targets), chance) < SIGNIFICANCE)


def honest_slope(scores: np.ndarray, labels: np.ndarray) -> float:
    """What to multiply held-out scores, shape (n_trials, n_classes), by to get log-likelihoods.

    The targets are softened as in Platt (1999), so a few lucky trials never yield certainty.
    """
    n_trials, n_classes = scores.shape
    scores = scores - scores.mean(axis=1, keepdims=True)
    scale = float(np.sqrt(np.mean(scores**2))) if n_trials else 0.0
    if not scale > 0:
        return 0.0
    doubt = 1 / (n_trials / n_classes + 2)
    targets = np.where(np.eye(n_classes)[labels], 1 - doubt, doubt / (n_classes - 1))

    def loss(slope: float) -> float:
        return -float(np.sum(targets * special.log_softmax(slope * scores / scale, axis=1)))

    return float(optimize.minimize_scalar(loss, bounds=(0, 20), method="bounded").x) / scale
