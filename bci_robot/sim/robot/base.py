"""The simulated robot's body."""

import math
from dataclasses import dataclass
from typing import Protocol

from bci_robot.messages.navigation import BaseVelocity, Pose
from bci_robot.sim.robot.planner import Planner


@dataclass(frozen=True)
class BaseState:
    pose: Pose
    linear_m_s: float = 0.0
    angular_rad_s: float = 0.0
    touching: bool = False
    """Whether it touched anything but the floor during the step."""
    room_ahead_m: float = math.inf
    """How far it could drive straight on, by its laser."""


class Base(Protocol):
    def open(self) -> BaseState: ...

    def step(self, command: BaseVelocity, seconds: float) -> None: ...

    def read(self) -> BaseState | None:
        """The state after the last step; None while that is still being worked out."""

    def close(self) -> None: ...


class KinematicBase:
    """A disc that does exactly as told, unless something is in the way."""

    def __init__(self, planner: Planner, pose: Pose) -> None:
        self._planner = planner
        self._state = BaseState(pose)

    def open(self) -> BaseState:
        return self._state

    def step(self, command: BaseVelocity, seconds: float) -> None:
        pose, linear_m_s = self._state.pose, command.linear_m_s
        turn_rad = command.angular_rad_s * seconds
        here = pose.x_m, pose.y_m
        there = (
            pose.x_m + linear_m_s * seconds * math.cos(pose.yaw_rad + turn_rad / 2),
            pose.y_m + linear_m_s * seconds * math.sin(pose.yaw_rad + turn_rad / 2),
        )
        least_m = min(self._planner.radius_m, self._planner.clearance_m(here))
        touching = self._planner.clearance_m(there) < least_m
        if touching:
            there, linear_m_s = here, 0.0
        moved = Pose(*there, math.remainder(pose.yaw_rad + turn_rad, math.tau))
        self._state = BaseState(moved, linear_m_s, command.angular_rad_s, touching)

    def read(self) -> BaseState:
        return self._state

    def close(self) -> None:
        pass
