"""The strategy that guards the small menus, on which a chance selection would cost the most."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.paradigm.strategy import (
    BLANK_WEIGHT,
    MOST_STEP_RETRIES,
    Choice,
    RoundPlan,
    SelectionStrategy,
    chosen_option,
)
from bci_robot.messages.decoding import Decision
from bci_robot.messages.stimulus import Option

MOST_EXTRA_ROUNDS = 8
FADING = 0.995
"""For each round, so that suspicion halves in about a quarter of an hour."""


@dataclass
class Suspicion:
    """Recent attempts that contradicted themselves, as those of a wandering gaze do.

    Each extra round divides the chance of agreeing by three. After n such attempts that chance is
    about 1/n² of the first one's, so its sum over a day of wandering stays small.
    """

    attempts: float = 0.0

    @property
    def extra_rounds(self) -> int:
        return min(round(2 * math.log(1 + self.attempts, 3)), MOST_EXTRA_ROUNDS)


class Agreement(SelectionStrategy):
    """The same cell in `n_rounds` rounds running, while it moves from light to light.

    A rhythm of the person's own can pass for one light all day, and a gaze can pass over them all,
    but neither can follow a cell about.
    """

    def __init__(
        self,
        weights: dict[str, float],
        targets: Sequence[str],
        certainty: float,
        n_rounds: int,
        suspicion: Suspicion,
        random: np.random.Generator,
        lead_s: float = 0.0,
    ) -> None:
        self._lead_s = lead_s
        self._weights = weights
        self._targets = targets
        self._certainty = certainty
        self._agreed, self._must_agree = 0, n_rounds + suspicion.extra_rounds
        self._suspicion = suspicion
        self._random = random
        self._shift = 0
        self._chosen: Choice | None = None
        self._misses = 0

    def next_round(self) -> RoundPlan:
        n_targets = len(self._targets)
        places = {(i + self._shift) % n_targets: cell for i, cell in enumerate(self._weights)}
        cells = [places.get(index, "") for index in range(n_targets)]
        options = tuple(map(Option, self._targets, [(cell,) if cell else () for cell in cells]))
        prior = tuple(self._weights.get(cell, BLANK_WEIGHT) for cell in cells)
        if self._chosen:  # a rare cell has paid its price in the first round
            prior = tuple(1.0 if cell else BLANK_WEIGHT for cell in cells)
        return RoundPlan(
            options,
            prior,
            self._certainty,
            lead_s=self._lead_s,
            agreed=self._agreed,
            must_agree=self._must_agree,
        )

    def count(self, decision: Decision) -> Choice | None:
        cell = "".join(chosen_option(self.next_round(), decision).cells)
        before, self._suspicion.attempts = self._chosen, self._suspicion.attempts * FADING
        if before is None and not cell:
            return Choice("", decision.evidence.idle)
        if before and cell != before.cell:
            # A round with no answer is no contradiction: a weak response misses many.
            if not decision.choice and self._misses < MOST_STEP_RETRIES:
                self._misses += 1
                return None
            self._suspicion.attempts += bool(decision.choice)
            return Choice("", 1.0)
        self._chosen = Choice(cell, max(decision.probability, before.probability if before else 0))
        self._agreed, self._misses = self._agreed + 1, 0
        if self._agreed == self._must_agree:
            self._suspicion.attempts = 0.0
            return self._chosen
        # The second light always differs; later ones cannot be foreseen.
        self._shift = int(self._random.integers(0 if before else 1, len(self._targets)))
        return None
