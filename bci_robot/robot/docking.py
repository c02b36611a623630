"""The battery, and the steps onto and off the dock."""

import math

from bci_robot.config.sections.robot import RobotSettings
from bci_robot.messages.errands import Battery
from bci_robot.messages.navigation import DockGoal
from bci_robot.robot.skills import Robot, Steps, TaskFailed

BATTERY_SILENCE_S = 60.0
"""An older reading is not believed, so a dead driver cannot ground the robot."""
DOCKING_S = 120.0
SENSORS_START_S = 20.0
_ALWAYS_ALLOWED = ("help", "dock")


class Power:
    """What the battery allows, and whether the robot may be on its dock."""

    def __init__(self, settings: RobotSettings) -> None:
        self.dock_place = settings.dock_place
        self.charging = False
        self.docked = False
        """Stays set when charging ends, which it does on the dock once the battery is full."""
        self._low_share = settings.low_battery_share
        self._share = 1.0
        self._heard_s = -math.inf

    def hear(self, battery: Battery, now_s: float) -> None:
        self._share, self.charging, self._heard_s = battery.share, battery.charging, now_s
        self.docked = bool(self.dock_place) and (self.docked or battery.charging)

    def forbids(self, kind: str, now_s: float, under_way: bool = False) -> bool:
        """A task under way may use half of the reserve."""
        if kind in _ALWAYS_ALLOWED or now_s - self._heard_s > BATTERY_SILENCE_S:
            return False
        return self._share < self._low_share * (0.5 if under_way else 1.0)


def leave_dock(robot: Robot, power: Power) -> Steps[None]:
    """It needs no pose, since some robots turn their laser off on the dock."""
    if not power.docked:
        return
    phase, robot.phase = robot.phase, "undocking"
    end = yield from _manoeuvre(robot, leave=True)
    # The docking server aborts with no code when it finds the robot off the dock already.
    if end != "succeeded" and (end != "navigation_failed" or power.charging):
        raise TaskFailed("undock_failed")
    before = robot.senses.odometry
    yield from robot.wait(SENSORS_START_S, lambda: robot.senses.odometry is not before)
    power.docked, robot.phase = False, phase


def go_to_dock(robot: Robot, power: Power) -> Steps[str]:
    if not power.charging:
        yield from leave_dock(robot, power)
        robot.phase, robot.place = "going", power.dock_place
        yield from robot.drive(robot.home.pose(power.dock_place))
        robot.phase = "docking"
        if (yield from _manoeuvre(robot, leave=False)) != "succeeded":
            raise TaskFailed("dock_failed")
        power.docked = True
    return "I am on my dock."


def _manoeuvre(robot: Robot, leave: bool) -> Steps[str]:
    end_s, goal = robot.time_s + DOCKING_S, None
    while robot.time_s < end_s:
        if goal is None or goal.end == "withdrawn":
            goal = robot.goals.begin(DockGoal(0, leave))
        elif goal.end:
            return goal.end
        yield
    return "timed_out"
