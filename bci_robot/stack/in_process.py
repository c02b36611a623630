"""The whole stack in one process, without ROS."""

from collections.abc import Iterable, Sequence

from bci_robot.config.settings import Settings
from bci_robot.runtime.component import Component
from bci_robot.runtime.loop import Loop
from bci_robot.stack.nodes import build, nodes_for, stack_clock


def make_loop(
    settings: Settings, node_names: Sequence[str] = (), extra: Iterable[Component] = ()
) -> Loop:
    """A loop of these nodes (by default, all that are needed) and any `extra` components."""
    components = [
        component
        for node_name in node_names or nodes_for(settings)
        for component in build(node_name, settings)
    ]
    clock = None if settings.simulation.unpaced else stack_clock(settings)
    return Loop([*components, *extra], clock, settings.simulation.speed)
