"""From a task's name to its steps."""

from pkgutil import resolve_name

from bci_robot.home.task_kinds import TASKS, task_kinds
from bci_robot.robot.plugin_tasks import run_plugin
from bci_robot.robot.skills import Robot, Steps


def task_steps(name: str, robot: Robot, target: str) -> Steps[str]:
    kind = TASKS.get(name) or task_kinds()[name]
    if kind.plugin:
        return (yield from run_plugin(kind.plugin, robot, target))
    return (yield from resolve_name(kind.generator)(robot, target))
