"""People with bodies: they keep to their rounds, but step out of the robot's way."""

import cmath
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bci_robot.home.floor import XY
from bci_robot.messages.navigation import Pose
from bci_robot.sim.robot.planner import NoPlan, Planner
from bci_robot.sim.robot.scene import Walk

PERSON_RADIUS_M = 0.18
GAP_M = 0.3
"""What a person leaves between themself and where the robot is about to be."""
FORESIGHT_S = 1.0
HURRY_M_S = 0.8
_ON_ROUTE_M = 0.3
_RING_MARGIN_M = 0.05
_ARC_STEP_RAD = 0.3
_CROWDING_COST = 10.0
_WAYS = [(math.cos(n * math.tau / 16), math.sin(n * math.tau / 16)) for n in range(16)]


@dataclass
class _Walker:
    walk: Walk
    pose: Pose
    clock_s: float = 0.0
    """Their place in the round, which waits while they are kept from it."""


class Crowd:
    def __init__(
        self, walks: dict[str, Walk], planner: Planner, robot: Pose, robot_radius_m: float
    ) -> None:
        self._planner = planner
        self._space_m = robot_radius_m + PERSON_RADIUS_M + GAP_M
        self._walkers = {id: _Walker(walk, Pose(*walk.at(0.0))) for id, walk in walks.items()}
        for _ in range(20):  # Nobody starts inside the robot.
            self.step(robot, 0.0, 0.1)

    @property
    def poses(self) -> dict[str, Pose]:
        return {id: walker.pose for id, walker in self._walkers.items()}

    def step(self, robot: Pose, speed_m_s: float, seconds: float) -> None:
        for walker in self._walkers.values():
            here = walker.pose.x_m, walker.pose.y_m
            due = walker.walk.at(walker.clock_s + seconds)
            if math.dist(here, due) < _ON_ROUTE_M or self._crowding_m(due, robot, speed_m_s):
                walker.clock_s += seconds
            aim = self._detour(here, due, robot) or self._towards(here, due)
            there = self._stride(here, aim, robot, speed_m_s, seconds)
            walking = math.dist(here, there) > 0.1 * seconds
            heading_rad = math.atan2(there[1] - here[1], there[0] - here[0])
            walker.pose = Pose(*there, heading_rad if walking else walker.pose.yaw_rad)

    def _detour(self, here: XY, due: XY, robot: Pose) -> XY | None:
        """The next point round the robot, if it is in the way and there is room on one side."""
        centre = complex(robot.x_m, robot.y_m)
        start, end = complex(*here) - centre, complex(*due) - centre
        ring_m = self._space_m + _RING_MARGIN_M
        is_blocked = np.abs(np.linspace(start, end, 16)).min() < self._space_m
        if not (is_blocked and 0 < abs(start) < ring_m + _RING_MARGIN_M):
            return None
        short_rad = cmath.phase(end / start)
        for turn_rad in (short_rad, short_rad - math.copysign(math.tau, short_rad)):
            angles_rad = np.linspace(0, turn_rad, 2 + int(abs(turn_rad) / _ARC_STEP_RAD))[1:]
            arc = centre + ring_m * start / abs(start) * np.exp(1j * angles_rad)
            points = [(float(each.real), float(each.imag)) for each in arc]
            if all(self._planner.clearance_m(each) >= PERSON_RADIUS_M for each in points):
                return points[0]
        return None

    def _towards(self, here: XY, due: XY) -> XY:
        """Someone who has given way may have a wall between them and their round."""
        if math.dist(here, due) > _ON_ROUTE_M:
            with suppress(NoPlan):
                x_m, y_m = self._planner.plan(here, due)[:8][-1].tolist()
                return x_m, y_m
        return due

    def _stride(self, here: XY, aim: XY, robot: Pose, speed_m_s: float, seconds: float) -> XY:
        reach_m = HURRY_M_S * seconds
        least_m = min(PERSON_RADIUS_M, self._planner.clearance_m(here))
        choices = [here, *((here[0] + reach_m * x, here[1] + reach_m * y) for x, y in _WAYS)]
        if math.dist(here, aim) <= reach_m:
            if not self._crowding_m(aim, robot, speed_m_s):
                return aim
            choices.append(aim)
        return min(
            (each for each in choices if self._planner.clearance_m(each) >= least_m),
            key=lambda each: (
                math.dist(each, aim) + _CROWDING_COST * self._crowding_m(each, robot, speed_m_s)
            ),
        )

    def _crowding_m(self, point: XY, robot: Pose, speed_m_s: float) -> float:
        """How far `point` lies inside the space round the robot and the way just ahead of it."""
        cos, sin = math.cos(robot.yaw_rad), math.sin(robot.yaw_rad)
        dx_m, dy_m = point[0] - robot.x_m, point[1] - robot.y_m
        nearest_m, farthest_m = sorted((0.0, speed_m_s * FORESIGHT_S))
        along_m = min(max(dx_m * cos + dy_m * sin, nearest_m), farthest_m)
        return max(0.0, self._space_m - math.hypot(dx_m - along_m * cos, dy_m - along_m * sin))
