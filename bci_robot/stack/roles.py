"""The roles of the live stack. Over ROS each is a node; without it they share one loop."""

import time
from collections.abc import Callable
from importlib import import_module

from bci_robot.parts import Part, Pulse
from bci_robot.settings import Settings

USER_SIDE = ("acquisition", "decoder", "dialogue", "stimulus", "leds")
ROBOT_SIDE = ("tasks", "gate", "mock_robot")


def roles_for(settings: Settings) -> tuple[str, ...]:
    """The roles to run on this host. A real robot runs its own side."""
    unused = {"leds"} if not settings.leds.port else set()
    if settings.robot.kind == "nav2":
        unused.update(ROBOT_SIDE)
    return tuple(role for role in USER_SIDE + ROBOT_SIDE if role not in unused)


def build(role: str, settings: Settings) -> list[Part]:
    """The parts of one role, from `build(settings)` in the module of its name."""
    parts: list[Part] = import_module(f"bci_robot.stack.{role}").build(settings)
    return [*parts, Pulse(role, 0.1 * settings.simulation.speed)]


def stack_clock(settings: Settings) -> Callable[[], float]:
    """The clock of EEG and stimuli. Every process on a host reads the same time from it."""
    speed = settings.simulation.speed
    return lambda: time.perf_counter() * speed
