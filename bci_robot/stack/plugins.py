"""Which plug-ins are installed, and whether each loads."""

from collections.abc import Iterator

from bci_robot.decoders.methods import all_methods, plugin_method
from bci_robot.home.task_kinds import task_kinds
from bci_robot.robot.plugin_tasks import plugin_task
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.plugins import Plugin, installed_plugins


def survey_plugins() -> Iterator[tuple[bool, str]]:
    """For each: whether it works, and one line about it."""
    for plugin in (*installed_plugins("decoder").values(), *installed_plugins("task").values()):
        try:
            yield True, f"{_kind(plugin)} {plugin.name}, from {plugin.package} {plugin.version}"
        except BciRobotError as error:
            yield False, str(error)


def _kind(plugin: Plugin) -> str:
    if plugin.group == "task":
        kind = task_kinds().get(plugin.name)
        taken, words = not (kind and kind.plugin), "task"
        plugin_task(plugin)
    else:
        paradigm = plugin_method(plugin.name).paradigm
        taken = any((row.paradigm, row.name) == (paradigm, plugin.name) for row in all_methods())
        words = f"{paradigm} decoder"
    if taken:
        raise plugin.broken("bci-robot has one of that name itself")
    return words
