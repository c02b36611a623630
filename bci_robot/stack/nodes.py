"""The nodes of the live stack. Over ROS each is a node; without it they share one loop."""

import time
from collections.abc import Callable
from importlib import import_module

from bci_robot.config.settings import Settings
from bci_robot.runtime.component import Component
from bci_robot.stack.pulse import Pulse
from bci_robot.stack.resumption import keepers, resumed_settings

USER_SIDE = ("acquisition", "decoder", "dialogue", "stimulus", "leds")
ROBOT_SIDE = ("tasks", "gate", "mock_robot")


def nodes_for(settings: Settings) -> tuple[str, ...]:
    """The nodes to run on this host. A real robot runs its own side."""
    unused = {"leds"} if not settings.leds.port else set()
    if settings.robot.kind in ("nav2", "none"):
        unused.update(ROBOT_SIDE)
    return tuple(node_name for node_name in USER_SIDE + ROBOT_SIDE if node_name not in unused)


def build(node_name: str, settings: Settings) -> list[Component]:
    """The components of one node, from `build(settings)` in the module of its name."""
    settings = resumed_settings(node_name, settings)
    components: list[Component] = import_module(f"bci_robot.stack.{node_name}").build(settings)
    components += keepers(node_name, settings, components)
    return [*components, Pulse(node_name, 0.1 * settings.simulation.speed)]


def stack_clock(settings: Settings) -> Callable[[], float]:
    """The clock of EEG and stimuli. Every process on a host reads the same time from it."""
    speed = settings.simulation.speed
    return lambda: time.perf_counter() * speed
