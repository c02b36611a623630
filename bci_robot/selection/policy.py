"""Which paradigm answers each menu, and how much evidence it takes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.caution import CERTAINTY
from bci_robot.display.schedule import FlashSchedule
from bci_robot.eeg.frequency_targets import by_frequency
from bci_robot.messages.dialogue import Offer, Purpose
from bci_robot.messages.stimulus import Device, Paradigm, Round
from bci_robot.selection.strategies import Agreement, OddsTest, SelectionStrategy, Steps, Tree

FEWEST_P300_ITEMS = 6
MOST_P300_REPETITIONS = 12
FEWEST_LIGHTS = 3
QUIT_ODDS = 100
"""Times those of waking. A quit by chance leaves the person with nothing, not even help."""

# Starting motion takes two selections, the second a sure one; stopping it takes one.
_DOUBT: dict[Paradigm, dict[Purpose, float]] = {
    "p300": {"wake": 0.0001, "confirm": 0.002, "stop": 0.01},
    "ssvep": {"wake": 0.02, "confirm": 0.05, "stop": 0.01},
    "imagery": {"wake": 0.005, "confirm": 0.04, "stop": 0.12, "choose": 0.05, "spell": 0.05},
}
_DOUBT_SCALE = {"quick": 2.0, "balanced": 1.0, "careful": 0.25}


class Calibrated(Protocol):
    """What the policy needs to know of a model."""

    @property
    def targets(self) -> tuple[str, ...]: ...

    @property
    def trial_s(self) -> float: ...


def paradigms_of(settings: Settings) -> tuple[Paradigm, ...]:
    return ("p300", "ssvep") if settings.paradigm == "hybrid" else (settings.paradigm,)


def device_of(paradigm: Paradigm, settings: Settings) -> Device:
    return settings.stimulus.flicker_on if paradigm == "ssvep" else "screen"


@dataclass(frozen=True)
class Policy:
    settings: Settings
    models: Mapping[Paradigm, Calibrated]
    random: np.random.Generator

    def prepare(self, offer: Offer) -> tuple[SelectionStrategy, Round]:
        """The offer's strategy, and its rounds less their id, options and lead."""
        paradigm = self._paradigm_for(offer.purpose)
        model = self.models[paradigm]
        cells = [cell.id for cell in offer.cells]
        weights = dict(zip(cells, offer.prior or [1.0] * len(cells), strict=True))
        certainty = self._certainty(paradigm, offer.purpose)
        guarded = offer.purpose in ("wake", "confirm", "stop")
        columns, max_s = 0, model.trial_s
        strategy: SelectionStrategy
        if paradigm == "p300":
            n_items, columns, max_s = self._grid(offer, model)
            strategy = Steps(weights, [str(item) for item in range(n_items)], certainty)
        elif paradigm == "ssvep":
            lights = by_frequency(model.targets)
            lights = lights[:FEWEST_LIGHTS] if guarded else lights
            twice = offer.purpose in ("wake", "confirm")
            strategy = (
                Agreement(cells, lights, certainty) if twice else Steps(weights, lights, certainty)
            )
        elif guarded:
            odds = {cell: (QUIT_ODDS if cell == "quit" else 1) / (1 - certainty) for cell in cells}
            strategy = OddsTest(odds, model.targets, self.random)
        else:
            strategy = Tree(cells, model.targets, certainty, self.random)
        device = device_of(paradigm, self.settings)
        return strategy, Round(0, paradigm, (), device, columns, 0.0, max_s, offer_id=offer.id)

    def _paradigm_for(self, purpose: Purpose) -> Paradigm:
        if self.settings.paradigm != "hybrid":
            return self.settings.paradigm
        return "ssvep" if purpose in ("wake", "stop") else "p300"

    def _certainty(self, paradigm: Paradigm, purpose: Purpose) -> float:
        doubt = _DOUBT[paradigm].get(purpose)
        if doubt is None:
            return CERTAINTY[self.settings.caution]
        # Caution must never make the robot harder to stop.
        return 1 - doubt * (1.0 if purpose == "stop" else _DOUBT_SCALE[self.settings.caution])

    def _grid(self, offer: Offer, model: Calibrated) -> tuple[int, int, float]:
        """The number of P300 items, their columns and the longest a round may flash."""
        stimulus = self.settings.stimulus
        if stimulus.timing == "recorded":
            n_items = len(model.targets)
            return n_items, math.ceil(math.sqrt(n_items)), model.trial_s
        columns = offer.columns or math.ceil(math.sqrt(max(len(offer.cells), FEWEST_P300_ITEMS)))
        n_items = columns * math.ceil(max(len(offer.cells), FEWEST_P300_ITEMS) / columns)
        slots = FlashSchedule(n_items, columns, stimulus.flash_pattern).slots_per_repetition
        return n_items, columns, MOST_P300_REPETITIONS * slots * stimulus.flash_period_s
