"""The registry of the tasks that an icon can name. Reading it imports none of them."""

from dataclasses import dataclass
from typing import Literal

from bci_robot.runtime.plugins import Plugin, installed_plugins

TargetGroup = Literal["places", "objects", "people", "skills"]


@dataclass(frozen=True)
class TaskKind:
    generator: str
    """As `module:name`. It takes the robot and the target."""
    targets: tuple[TargetGroup, ...] = ("places", "objects", "people")
    """Where in the home file its target may be from. The first task of each is its default."""
    plugin: Plugin | None = None


TASKS = {
    "go": TaskKind("bci_robot.robot.tasks:go", ("places",)),
    "find": TaskKind("bci_robot.robot.tasks:find", ("objects",)),
    "bring": TaskKind("bci_robot.robot.bring:bring", ("objects",)),
    "follow": TaskKind("bci_robot.robot.tasks:follow", ("people",)),
    "help": TaskKind("bci_robot.robot.tasks:fetch_help", ("people",)),
    "skill": TaskKind("bci_robot.robot.lab_skills:run_skill", ("skills",)),
}
RESERVED = ("dock",)
"""What the robot does by itself, and no icon names."""


def task_kinds() -> dict[str, TaskKind]:
    """Ours, then those of plug-ins whose names are free."""
    plugins = installed_plugins("task").values()
    taken = {*TASKS, *RESERVED}
    return TASKS | {p.name: TaskKind(p.reference, plugin=p) for p in plugins if p.name not in taken}
