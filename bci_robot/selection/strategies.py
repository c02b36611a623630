"""How one offer becomes one or more rounds, and their decisions one cell.

A paradigm can tell only so many targets apart, and errs. `Steps` narrows a large menu down;
`Agreement` and `OddsTest` guard the small menus, on which a chance selection would cost the most.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.messages.decoding import Decision
from bci_robot.messages.stimulus import Option

BLANK_WEIGHT = 0.02
"""Of a cell's prior. Nobody looks at a blank on purpose."""
MOST_STEP_RETRIES = 4
"""A person with a weak response misses many rounds, and must not lose the steps they have made."""
MOST_FORK_TRIALS = 8
MOST_ODDS_TEST_TRIALS = 40
SUREST_IMAGERY_TRIAL = 0.97
"""One trial may be an artefact, however clear it looks."""


@dataclass(frozen=True)
class RoundPlan:
    """What the next round asks."""

    options: tuple[Option, ...]
    prior: tuple[float, ...] = ()
    certainty: float = 0.0
    forced: bool = False


@dataclass(frozen=True)
class Choice:
    cell: str
    probability: float
    """Of the cell; with no cell, that the person was attending to nothing."""


class SelectionStrategy(ABC):
    @abstractmethod
    def next_round(self) -> RoundPlan: ...

    @abstractmethod
    def count(self, decision: Decision) -> Choice | None:
        """Take the answer to the last plan. None asks for another."""


def _split(cells: Sequence[str], n_groups: int) -> list[tuple[str, ...]]:
    """Neighbours stay together, so that a group is easy to take in."""
    parts = np.array_split(np.arange(len(cells)), min(n_groups, len(cells)))
    return [tuple(cells[index] for index in part) for part in parts]


def _chosen(plan: RoundPlan, decision: Decision) -> Option:
    return next((each for each in plan.options if each.target == decision.choice), Option(""))


class Steps(SelectionStrategy):
    """One round where the cells fit the targets; else groups, then their cells or the way back."""

    def __init__(self, weights: dict[str, float], targets: Sequence[str], certainty: float) -> None:
        self._weights = weights
        self._targets = targets
        self._certainty = certainty
        self._path = [(tuple(weights), 1.0)]
        self._misses = 0

    def next_round(self) -> RoundPlan:
        cells, below_top = self._path[-1][0], len(self._path) > 1
        n_places = len(self._targets) - below_top
        groups = _split(cells, n_places)
        usual = sum(self._weights[cell] for cell in cells) / len(groups)
        # Errors fall mostly on neighbours, so a pair such as yes and no is kept apart.
        blanks_at = 1 if len(groups) == 2 else len(groups)
        groups[blanks_at:blanks_at] = [()] * (n_places - len(groups))
        options = list(map(Option, self._targets, groups))
        shares = [sum(map(self._weights.__getitem__, g)) or usual * BLANK_WEIGHT for g in groups]
        if below_top:
            options.append(Option(self._targets[-1], back=True))
            shares.append(usual / 2)
        return RoundPlan(tuple(options), tuple(shares), self._certainty)

    def count(self, decision: Decision) -> Choice | None:
        option = _chosen(self.next_round(), decision)
        misses, self._misses = self._misses, 0
        if option.back:
            self._path.pop()
        elif option.cells:
            self._path.append((option.cells, self._path[-1][1] * decision.probability))
            if len(option.cells) == 1:
                return Choice(option.cells[0], self._path[-1][1])
        elif len(self._path) > 1 and misses < MOST_STEP_RETRIES:
            self._misses = misses + 1
        else:
            return Choice("", decision.evidence.idle)
        return None


class Agreement(SelectionStrategy):
    """The same cell on two different lights.

    A rhythm of the person's own can pass for one light all day, but it cannot follow a cell about.
    """

    def __init__(self, cells: Sequence[str], targets: Sequence[str], certainty: float) -> None:
        self._cells = cells
        self._targets = targets
        self._certainty = certainty
        self._first: Choice | None = None
        self._misses = 0

    def next_round(self) -> RoundPlan:
        shift, n_targets = self._first is not None, len(self._targets)
        places = {(index + shift) % n_targets: (cell,) for index, cell in enumerate(self._cells)}
        options = tuple(Option(t, places.get(index, ())) for index, t in enumerate(self._targets))
        prior = tuple(1.0 if option.cells else BLANK_WEIGHT for option in options)
        return RoundPlan(options, prior, self._certainty)

    def count(self, decision: Decision) -> Choice | None:
        cell = "".join(_chosen(self.next_round(), decision).cells)
        if self._first is None:
            self._first = Choice(cell, decision.probability)
            return None if cell else Choice("", decision.evidence.idle)
        if cell == self._first.cell:
            return Choice(cell, max(self._first.probability, decision.probability))
        self._misses += 1
        return None if not decision.choice and self._misses < 2 else Choice("", 1.0)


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
        self._groups = _split(cells, 2)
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
        self._groups, self._log_odds = _split(cells, 2), 0.0
        self._swapped, self._n_trials = False, 0
        return None


class OddsTest(_TwoSided):
    """One or two cells, told apart from idling although imagery has no idle class.

    The sides are drawn at random, so for a person who is not following a cell, twice its side's
    probability averages 1. The product of these reaches a cell's `odds` at most once in so many
    strategies (Ville's inequality), whatever their EEG does.
    """

    def __init__(
        self, odds: dict[str, float], targets: Sequence[str], random: np.random.Generator
    ) -> None:
        super().__init__(targets, random)
        cells = list(odds)
        self._groups = [tuple(cells[:1]), tuple(cells[1:])]
        self._needed = list(odds.values())
        self._odds = np.array([1.0, float(len(cells) > 1)])
        self._swapped = bool(random.integers(2))

    def count(self, decision: Decision) -> Choice | None:
        share = self._first_group_probability(decision)
        self._odds *= (2 * share, 2 * (1 - share))
        self._swapped = bool(self._random.integers(2))
        best = int(self._odds.argmax())
        if self._odds[best] >= self._needed[best]:
            return Choice(self._groups[best][0], self._odds[best] / (1 + self._odds.sum()))
        hopeless = self._odds[best] < 0.25 or self._n_trials >= MOST_ODDS_TEST_TRIALS
        return Choice("", 1.0) if hopeless else None
