"""The menus, as data."""

from dataclasses import dataclass

from bci_robot.home.home import Home
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import Cell

CONTROLS = ("sleep", "say", "recalibrate", "help")
RARE_WEIGHTS = {"help": 0.1, "carry_on": 0.2, "quit": 0.01}
"""Priors in the small menus, on which these cells must not be hit by chance."""


@dataclass(frozen=True)
class Errand:
    """What an icon asks of the robot."""

    icon: str
    label: str
    kind: str
    target: str


class Menus:
    def __init__(self, home: Home, words: Words) -> None:
        self._words = words
        icons = tuple(Cell(icon.id, icon.label, icon.icon) for icon in home.menu)
        self.main = icons + self.controls(*CONTROLS)
        self.columns = home.columns
        self.errands = {i.id: Errand(i.id, i.label, i.task, i.target) for i in home.menu}
        self.errands["help"] = Errand("help", words("cell.help"), "help", home.carer)

    def controls(self, *ids: str) -> tuple[Cell, ...]:
        return tuple(Cell(id_, self._words(f"cell.{id_}"), id_) for id_ in ids)
