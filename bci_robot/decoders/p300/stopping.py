"""From log-likelihood ratios to probabilities, and when those are enough."""

from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.messages import Question

DEFAULT_CERTAINTY = 0.99
IDLE_PRIOR = 0.5


def log_prior(question: Question) -> np.ndarray:
    """Log prior of each target; "none of them" holds the rest, `IDLE_PRIOR`."""
    weights = np.asarray(question.prior or np.ones(len(question.targets)), dtype=float)
    with np.errstate(divide="ignore"):
        return np.log((1 - IDLE_PRIOR) * weights / weights.sum())


def posterior(log_odds: np.ndarray) -> np.ndarray:
    """Shape (..., n_items + 1), idle last, from each item's log prior plus its log-likelihood
    ratio against idle, shape (..., n_items)."""
    idle = np.full((*log_odds.shape[:-1], 1), np.log(IDLE_PRIOR))
    joint = np.concatenate([log_odds, idle], axis=-1)
    odds = np.exp(joint - joint.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


@dataclass(frozen=True)
class StopWhenSure:
    """Choose as soon as one target reaches `certainty`; never on less."""

    certainty: float = DEFAULT_CERTAINTY

    def __call__(self, probability: float, ended: bool) -> bool:
        return probability >= self.certainty


@dataclass(frozen=True)
class StopAtEnd:
    """Use the whole trial, then choose the best target however unlikely it is."""

    def __call__(self, probability: float, ended: bool) -> bool:
        return ended


def rule_for(question: Question) -> StopWhenSure | StopAtEnd:
    if question.forced:
        return StopAtEnd()
    return StopWhenSure(question.certainty or DEFAULT_CERTAINTY)
