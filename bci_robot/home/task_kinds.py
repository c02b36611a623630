"""The tasks that an icon can name."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal


@dataclass(frozen=True)
class TaskKind:
    generator: str
    """As `module:name`, so that reading a home file imports no task."""
    targets: Literal["places", "objects", "people"]
    """Which part of the home file its target is from. The first kind listed is their default."""

    def load(self) -> Any:
        return resolve_name(self.generator)


TASKS = {
    "go": TaskKind("bci_robot.robot.tasks:go", "places"),
    "find": TaskKind("bci_robot.robot.tasks:find", "objects"),
    "follow": TaskKind("bci_robot.robot.tasks:follow", "people"),
    "help": TaskKind("bci_robot.robot.tasks:fetch_help", "people"),
}
