"""Scanning: a highlight steps through the menu, and the person presses when it is on their cell."""

import math
from collections.abc import Callable

from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.base import Asking, Paradigm
from bci_robot.decoders.paradigm.simulation import Brain
from bci_robot.decoders.paradigm.strategy import SelectionStrategy, Steps
from bci_robot.decoders.switch.scanning import CELL_PASSES, NAME, Scanner, ScanPresenter
from bci_robot.decoders.switch.simulated import SimulatedPresser
from bci_robot.messages.stimulus import Round, item_names
from bci_robot.runtime.component import Component

ROW_PASSES = 3


class Scanning(Paradigm):
    name = NAME
    title = "One switch"
    stimulus = "flashes"
    uses_presses = True

    def ask(self, asking: Asking) -> tuple[SelectionStrategy, Round]:
        n_cells = len(asking.cells)
        columns = asking.offer.columns or n_cells
        rows = math.ceil(n_cells / columns)
        n_steps = ROW_PASSES * max(rows, min(n_cells, columns)) + CELL_PASSES * columns + 1
        strategy = Steps(asking.weights, item_names(range(rows * columns)), asking.certainty)
        step_s = asking.settings.switch.step_s
        return strategy, self.new_round(asking.settings, n_steps * step_s, columns)

    def presenters(self, settings: Settings, seed: int | None) -> list[Component]:
        return [ScanPresenter(settings.switch.step_s)]

    def answerers(self, settings: Settings) -> list[Component]:
        return [Scanner(settings.switch.step_s)]

    def stand_ins(
        self, settings: Settings, intent: Callable[[Round], str], brain: Brain
    ) -> list[Component]:
        return [SimulatedPresser(settings.switch, intent, brain)]


PARADIGM = Scanning()
