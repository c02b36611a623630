"""Selecting with two imagined movements: `Tree` for large menus, `OddsTest` for guarded ones."""

import math
from collections.abc import Sequence

import numpy as np

from bci_robot.decoders.paradigm.strategy import (
    Choice,
    RoundPlan,
    SelectionStrategy,
    split_evenly,
)
from bci_robot.messages.decoding import Decision
from bci_robot.messages.stimulus import Option

MOST_FORK_TRIALS = 8
MOST_ODDS_TEST_TRIALS = 40
SUREST_IMAGERY_TRIAL = 0.97
"""One trial may be an artefact, however clear it looks."""


class _TwoSided(SelectionStrategy):
    """Forced imagery trials, with the two groups of cells on either side."""

    def __init__(self, targets: Sequence[str], random: np.random.Generator) -> None:
        self._targets = targets[:2]
        self._random = random
        self._groups: list[tuple[str, ...]] = []
        self._swapped = False
        self._n_trials = 0

    def next_round(self) -> RoundPlan:
        groups = self._groups[::-1] if self._swapped else self._groups
        options = tuple(map(Option, self._targets, groups))
        return RoundPlan(options, forced=True)

    def _first_group_probability(self, decision: Decision) -> float:
        self._n_trials += 1
        first, second = decision.evidence.probabilities
        share = first + decision.evidence.idle / 2 if first + second > 0 else 0.5
        share = min(max(share, 1 - SUREST_IMAGERY_TRIAL), SUREST_IMAGERY_TRIAL)
        return 1 - share if self._swapped else share


class Tree(_TwoSided):
    """A binary tree. Each fork gathers trials, swapping sides against bias, until it is sure."""

    def __init__(
        self,
        cells: Sequence[str],
        targets: Sequence[str],
        certainty: float,
        random: np.random.Generator,
    ) -> None:
        super().__init__(targets, random)
        self._certainty = certainty
        self._groups = split_evenly(cells, 2)
        self._log_odds = 0.0
        self._probability = 1.0

    def count(self, decision: Decision) -> Choice | None:
        share = self._first_group_probability(decision)
        self._log_odds += math.log(share / (1 - share))
        self._swapped = not self._swapped
        sureness = 1 / (1 + math.exp(-abs(self._log_odds)))
        if sureness < self._certainty:
            return Choice("", 1.0) if self._n_trials >= MOST_FORK_TRIALS else None
        cells = self._groups[self._log_odds < 0]
        self._probability *= sureness
        if len(cells) == 1:
            return Choice(cells[0], self._probability)
        self._groups, self._log_odds = split_evenly(cells, 2), 0.0
        self._swapped, self._n_trials = False, 0
        return None


class OddsTest(_TwoSided):
    """A few cells, told apart from idling although imagery has no idle class.

    The sides are drawn at random, so for a person who is not following a cell, twice its side's
    probability averages 1. The product of these reaches a cell's `odds` at most once in so many
    tests (Ville's inequality), whatever their EEG does. The first cell stands against the rest,
    which are then told apart in the same way.
    """

    def __init__(
        self, odds: dict[str, float], targets: Sequence[str], random: np.random.Generator
    ) -> None:
        super().__init__(targets, random)
        self._needed = odds
        self._begin(tuple(odds))

    def _begin(self, cells: tuple[str, ...]) -> None:
        self._groups = [cells[:1], cells[1:]]
        self._odds = np.array([1.0, float(len(cells) > 1)])
        self._swapped, self._n_trials = bool(self._random.integers(2)), 0

    def count(self, decision: Decision) -> Choice | None:
        share = self._first_group_probability(decision)
        self._odds *= (2 * share, 2 * (1 - share))
        self._swapped = bool(self._random.integers(2))
        best = int(self._odds.argmax())
        cells = self._groups[best]
        if self._odds[best] >= min(self._needed[cell] for cell in cells):
            if len(cells) == 1:
                return Choice(cells[0], self._odds[best] / (1 + self._odds.sum()))
            self._begin(cells)
            return None
        hopeless = self._odds[best] < 0.25 or self._n_trials >= MOST_ODDS_TEST_TRIALS
        return Choice("", 1.0) if hopeless else None
