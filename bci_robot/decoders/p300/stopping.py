"""From log-likelihood ratios to probabilities, and when those are enough."""

import math
from dataclasses import dataclass
from operator import mul

import numpy as np

from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.stimulus import Flash

DEFAULT_CERTAINTY = 0.99
DEFAULT_LAST_CERTAINTY = 0.7
"""The least that is enough once the flashes have run out, unless a certainty is named."""
WRONG_CHOICE_S = 85.0
"""What a wrong choice costs, as waiting. An abstention costs one more round."""
MOST_LAST_IDLE = 0.1
"""That lower certainty leaves doubt about which item, but little about whether any is attended."""
IDLE_PRIOR = 0.25
_LOG_IDLE_PRIOR = math.log(IDLE_PRIOR)
_MAX_GROUPS = 256


def log_prior(question: Question, idle_prior: float = IDLE_PRIOR) -> np.ndarray:
    """Log prior of each target; "none of them" holds the rest."""
    weights = np.asarray(question.prior or np.ones(len(question.targets)), dtype=float)
    with np.errstate(divide="ignore"):
        return np.log((1 - idle_prior) * weights / weights.sum())


def posterior(log_odds: np.ndarray) -> np.ndarray:
    """Shape (..., n_items + 1), idle last, from each item's log prior plus its log-likelihood
    ratio against idle, shape (..., n_items)."""
    idle = np.full((*log_odds.shape[:-1], 1), _LOG_IDLE_PRIOR)
    joint = np.concatenate([log_odds, idle], axis=-1)
    odds = np.exp(joint - joint.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


@dataclass(frozen=True)
class StopWhenSure:
    """Choose as soon as one target reaches `certainty`, or at the end on `last_certainty`."""

    certainty: float = DEFAULT_CERTAINTY
    last_certainty: float = DEFAULT_LAST_CERTAINTY

    def __call__(self, probability: float, ended: bool, idle: float = 0.0) -> bool:
        relaxed = ended and idle <= MOST_LAST_IDLE
        return probability >= (self.last_certainty if relaxed else self.certainty)


@dataclass(frozen=True)
class StopAtEnd:
    """Use the whole trial, then choose the best target however unlikely it is."""

    def __call__(self, probability: float, ended: bool, idle: float = 0.0) -> bool:
        return ended


def rule_for(question: Question) -> StopWhenSure | StopAtEnd:
    if question.forced:
        return StopAtEnd()
    if question.certainty:
        return StopWhenSure(question.certainty, question.certainty)
    return default_rule(question.max_s)


def default_rule(round_s: float) -> StopWhenSure:
    """The shorter the round, the better it is to ask again than to guess."""
    even = WRONG_CHOICE_S / (WRONG_CHOICE_S + round_s)
    return StopWhenSure(last_certainty=min(max(even, DEFAULT_LAST_CERTAINTY), DEFAULT_CERTAINTY))


class Posterior:
    """An open question, with the odds of its targets and of idle so far."""

    def __init__(self, question: Question, sample_s: float, idle_prior: float = IDLE_PRIOR) -> None:
        self.question = question
        self._idle_prior = idle_prior
        self.end_s = question.onset_s + question.max_s
        # Files round onsets, so the first flash may lie just before the question.
        self._slack_s = sample_s / 2
        self._positions = {int(name): index for index, name in enumerate(question.targets)}
        self._rule = rule_for(question)
        self._log_prior = log_prior(question, idle_prior)
        self._prior = np.exp(self._log_prior).tolist()
        self._groups: dict[tuple[int, ...], tuple[int, ...]] = {}
        """The positions of the groups that have flashed, as most come round again."""
        self.clear()

    def positions(self, flash: Flash) -> tuple[int, ...] | None:
        """Where the flash's items are among the targets; None if it is not in the question."""
        if not self.question.onset_s <= flash.onset_s + self._slack_s < self.end_s:
            return None
        lit = self._groups.get(flash.items)
        if lit is None:
            known = self._positions
            lit = tuple(sorted({known[item] for item in flash.items if item in known}))
            if len(self._groups) < _MAX_GROUPS:
                self._groups[flash.items] = lit
        return lit

    def clear(self) -> None:
        self._hold(self._prior, self._idle_prior)
        self._informed = False

    def update(self, log_ratios: np.ndarray) -> None:
        """From each target's log-likelihood ratio against idle."""
        log_odds = self._log_prior + log_ratios
        lead = float(log_odds.max())
        self._hold(np.exp(log_odds - lead).tolist(), self._idle_prior * math.exp(min(-lead, 700)))

    def update_likelihoods(self, targets: list[float], idle: float) -> None:
        """From the likelihoods themselves, on any common scale."""
        self._hold(list(map(mul, self._prior, targets)), self._idle_prior * idle)

    def _hold(self, targets: list[float], idle: float) -> None:
        self._odds = targets
        self._idle_odds = idle
        self._total = sum(self._odds) + idle
        self._evidence: Evidence | None = None
        self._informed = True

    def relative_likelihoods(self) -> tuple[float, float]:
        """Of attending to some target, and of idleness."""
        attending, idle = sum(self._odds) / self._total, self._idle_odds / self._total
        return attending / (1 - self._idle_prior), idle / self._idle_prior

    def evidence(self) -> Evidence:
        if self._evidence is None:
            targets = tuple([odds / self._total for odds in self._odds])
            idle = self._idle_odds / self._total
            self._evidence = Evidence(targets, idle, self.question.round_id)
        return self._evidence

    def decide(self, time_s: float, ended: bool) -> Decision | None:
        """The answer, if the rule is met or the question has ended."""
        lead = max(self._odds)
        probability = lead / self._total
        sure = self._rule(probability, ended, self._idle_odds / self._total)
        chosen = sure and (self._informed or self.question.forced)
        if not chosen and not ended:
            return None
        choice = self.question.targets[self._odds.index(lead)] if chosen else ""
        return Decision(choice, probability, float(time_s), self.evidence(), self.question.round_id)
