"""The menu stands still, and another node says what the person selects."""

import math
from collections.abc import Callable

from bci_robot.config.settings import Settings
from bci_robot.decoders.external.supplier import SimulatedSupplier, SupplierWatch
from bci_robot.decoders.paradigm.base import Asking, Paradigm
from bci_robot.decoders.paradigm.simulation import Brain
from bci_robot.decoders.paradigm.strategy import SelectionStrategy, Steps
from bci_robot.messages.stimulus import Round, item_names
from bci_robot.runtime.component import Component

ROUND_S = 30.0
SILENCE_S = 1.0
"""In real seconds."""


class External(Paradigm):
    name = "external"
    title = "Another node"
    stimulus = "flashes"
    """With no plan, nothing flashes."""
    is_supplied = True

    def ask(self, asking: Asking) -> tuple[SelectionStrategy, Round]:
        n_cells = len(asking.cells)
        columns = asking.offer.columns or math.ceil(math.sqrt(n_cells))
        strategy = Steps(asking.weights, item_names(range(n_cells)), asking.certainty)
        return strategy, self.new_round(asking.settings, ROUND_S, columns)

    def answerers(self, settings: Settings) -> list[Component]:
        return [SupplierWatch(max(SILENCE_S, settings.link_timeout_s) * settings.simulation.speed)]

    def stand_ins(
        self, settings: Settings, intent: Callable[[Round], str], brain: Brain
    ) -> list[Component]:
        return [SimulatedSupplier(intent)] if settings.simulation.ask else []


PARADIGM = External()
