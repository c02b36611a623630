"""The menus, as data."""

import math
from dataclasses import dataclass, replace

from bci_robot.dialogue.seen_menu import SEEN_MENU, seen_menu
from bci_robot.home.home import Home
from bci_robot.home.schema import Icon, walk
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import ALWAYS_LAST, Cell
from bci_robot.messages.pictures import SeenObjects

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
    confirm: bool = True


class Menus:
    """The home's tree of menus, and where in it the person is."""

    def __init__(self, home: Home, words: Words) -> None:
        self._words = words
        self._home = home
        self._main = home.menu
        self._seen: Icon | None = None
        self._columns = home.columns
        self.submenus = {icon.id: icon for icon in walk(home.menu) if icon.menu}
        self.answers = {icon.id: icon.say for icon in walk(home.menu) if icon.say}
        self.errands = {icon.id: _errand(icon, home) for icon in home.errands.values()}
        self.errands["help"] = Errand("help", words("cell.help"), "help", home.carer)
        self.path: list[str] = []
        """The submenus that are open, outermost first."""

    @property
    def main(self) -> tuple[Cell, ...]:
        # The seen objects come and go, so they stand where they displace nothing.
        *controls, help_ = self.controls(*CONTROLS)
        seen = [_cell(self._seen)] if self._seen else []
        return (*map(_cell, self._main), *controls, *seen, help_)

    @property
    def cells(self) -> tuple[Cell, ...]:
        if not self.path:
            return self.main
        return (*map(_cell, self.submenus[self.path[-1]].menu), *self.controls(*ALWAYS_LAST))

    @property
    def columns(self) -> int:
        return (
            min(self._columns, math.ceil(math.sqrt(len(self.cells))))
            if self.path
            else self._columns
        )

    def show_seen(self, seen: SeenObjects, task: str) -> None:
        """Their submenu stays as it is while it is open."""
        if SEEN_MENU in self.path:
            return
        self._seen = seen_menu(seen, self._home, self._words("cell.seen"), task)
        if self._seen:
            self.submenus[SEEN_MENU] = self._seen
            self.errands |= {icon.id: _errand(icon, self._home) for icon in self._seen.menu}

    def controls(self, *ids: str) -> tuple[Cell, ...]:
        return tuple(Cell(id_, self._words(f"cell.{id_}"), id_) for id_ in ids)


def without_errands(home: Home) -> Home:
    """The home with only those icons that need no robot."""

    def kept(icons: tuple[Icon, ...]) -> tuple[Icon, ...]:
        pruned = (icon.model_copy(update={"menu": kept(icon.menu)}) for icon in icons)
        return tuple(icon for icon in pruned if icon.say or icon.menu)

    return replace(home, menu=kept(home.menu))


def _errand(icon: Icon, home: Home) -> Errand:
    confirm = icon.task != "skill" or home.skills[icon.target].confirm
    return Errand(icon.id, icon.label, icon.task, icon.target, confirm)


def _cell(icon: Icon) -> Cell:
    return Cell(
        icon.id, icon.label, icon.icon, tuple(i.id for i in walk(icon.menu)), bool(icon.say)
    )
