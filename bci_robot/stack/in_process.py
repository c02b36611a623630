"""The whole stack in one process, without ROS."""

from collections.abc import Iterable, Sequence

from bci_robot.loop import Loop
from bci_robot.parts import Part
from bci_robot.settings import Settings
from bci_robot.stack.roles import build, roles_for, stack_clock


def make_loop(settings: Settings, roles: Sequence[str] = (), extra: Iterable[Part] = ()) -> Loop:
    """A loop of `roles` (by default, all that the settings need) and any `extra` parts."""
    parts = [part for role in roles or roles_for(settings) for part in build(role, settings)]
    clock = None if settings.simulation.unpaced else stack_clock(settings)
    return Loop([*parts, *extra], clock, settings.simulation.speed)
