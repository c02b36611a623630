"""How one offer becomes one or more rounds, and their decisions one cell.

A paradigm can tell only so many targets apart, so `Steps` narrows a large menu down.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.messages.decoding import Decision
from bci_robot.messages.dialogue import ALWAYS_LAST
from bci_robot.messages.stimulus import Option

BLANK_WEIGHT = 0.02
"""Of a cell's prior. Nobody looks at a blank on purpose."""
FINDING_S = 1.0
"""For finding a cell among a few. A person who needs longer only lengthens the round."""
MOST_STEP_RETRIES = 4
"""A person with a weak response misses many rounds, and must not lose the steps they have made."""


@dataclass(frozen=True)
class RoundPlan:
    """What the next round asks."""

    options: tuple[Option, ...]
    prior: tuple[float, ...] = ()
    certainty: float = 0.0
    forced: bool = False
    lead_s: float = 0.0
    """The pause before it; 0 for the usual one."""
    agreed: int = 0
    must_agree: int = 0
    """As in `Round`."""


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


def split_evenly(cells: Sequence[str], n_groups: int) -> list[tuple[str, ...]]:
    """Neighbours stay together, so that a group is easy to take in."""
    parts = np.array_split(np.arange(len(cells)), min(n_groups, len(cells)))
    return [tuple(cells[index] for index in part) for part in parts]


def chosen_option(plan: RoundPlan, decision: Decision) -> Option:
    return next((each for each in plan.options if each.target == decision.choice), Option(""))


class Steps(SelectionStrategy):
    """One round where the cells fit the targets; else groups, then their cells or the way back."""

    def __init__(
        self,
        weights: dict[str, float],
        targets: Sequence[str],
        certainty: float,
        lead_s: float = 0.0,
        apart: int = 2,
    ) -> None:
        """`apart` is the place of the second of a pair, such as Yes and No, among blanks."""
        self._lead_s = lead_s
        self._apart = apart
        self._weights = weights
        self._targets = targets
        self._certainty = certainty
        self._path = [(tuple(weights), 1.0)]
        self._misses = 0

    def next_round(self) -> RoundPlan:
        cells, below_top = self._path[-1][0], len(self._path) > 1
        n_places = len(self._targets) - below_top
        groups = split_evenly(cells, n_places)
        usual = sum(self._weights[cell] for cell in cells) / len(groups)
        n_first = sum(group[0] not in ALWAYS_LAST for group in groups)
        blanks: list[tuple[str, ...]] = [()] * (n_places - len(groups))
        groups[n_first:n_first] = blanks
        # Errors fall mostly on neighbours, so a pair such as yes and no is kept apart.
        if n_first == 2 and blanks:
            has_more = len(groups) > 2 + len(blanks)
            groups.insert(
                min(self._apart, 1 + len(blanks)) if has_more else len(groups), groups.pop(1)
            )
        options = list(map(Option, self._targets, groups))
        shares = [sum(map(self._weights.__getitem__, g)) or usual * BLANK_WEIGHT for g in groups]
        if below_top:
            options.append(Option(self._targets[-1], back=True))
            shares.append(usual / 2)
        return RoundPlan(tuple(options), tuple(shares), self._certainty, lead_s=self._lead_s)

    def count(self, decision: Decision) -> Choice | None:
        option = chosen_option(self.next_round(), decision)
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
