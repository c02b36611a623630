"""The menus, as data."""

from dataclasses import dataclass

from bci_robot.home.home import Home
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import Cell, Purpose

CONTROLS = ("sleep", "say", "recalibrate", "help")
_SMALL_MENUS: dict[Purpose, tuple[str, ...]] = {
    "wake": ("wake", "quit"),
    "confirm": ("yes", "no"),
    "stop": ("stop",),
}


@dataclass(frozen=True)
class Errand:
    """What an icon asks of the robot."""

    icon: str
    label: str
    kind: str
    target: str


class Menus:
    def __init__(self, home: Home, words: Words) -> None:
        def controls(ids: tuple[str, ...]) -> tuple[Cell, ...]:
            return tuple(Cell(id_, words(f"cell.{id_}"), id_) for id_ in ids)

        self.cells = {purpose: controls(ids) for purpose, ids in _SMALL_MENUS.items()}
        icons = tuple(Cell(icon.id, icon.label, icon.icon) for icon in home.menu)
        self.cells["choose"] = icons + controls(CONTROLS)
        self.columns = home.columns
        self.errands = {i.id: Errand(i.id, i.label, i.task, i.target) for i in home.menu}
        self.errands["help"] = Errand("help", words("cell.help"), "help", home.carer)
