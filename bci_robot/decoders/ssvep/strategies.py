"""The strategy that guards the small menus, on which a chance selection would cost the most."""

from collections.abc import Sequence

from bci_robot.decoders.paradigm.strategy import (
    BLANK_WEIGHT,
    Choice,
    RoundPlan,
    SelectionStrategy,
    chosen_option,
)
from bci_robot.messages.decoding import Decision
from bci_robot.messages.stimulus import Option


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
        cell = "".join(chosen_option(self.next_round(), decision).cells)
        if self._first is None:
            self._first = Choice(cell, decision.probability)
            return None if cell else Choice("", decision.evidence.idle)
        if cell == self._first.cell:
            return Choice(cell, max(self._first.probability, decision.probability))
        self._misses += 1
        return None if not decision.choice and self._misses < 2 else Choice("", 1.0)
