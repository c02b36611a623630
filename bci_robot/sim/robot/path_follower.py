"""Steers a differential drive along a path."""

import math

import numpy as np

from bci_robot.messages.navigation import Pose, WantedVelocity
from bci_robot.sim.robot.planner import Planner

TOP_M_S = 0.5
TOP_RAD_S = 1.5
NEAR_M = 0.12
FACING_RAD = 0.12
_LOOK_AHEAD_CELLS = (10, 6, 3)
_TURN_GAIN_PER_S = 2.5
_TURN_FIRST_RAD = 0.7


class PathFollower:
    """Heads for a point a little ahead, turning on the spot first when it lies far to one side."""

    def __init__(self, planner: Planner, path: np.ndarray, final_yaw_rad: float) -> None:
        self._planner = planner
        self._path = path
        self._final_yaw_rad = final_yaw_rad
        self._along_m = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
        self._index = 0
        self._there = False

    @property
    def remaining_m(self) -> float:
        return float(self._along_m[-1] - self._along_m[self._index])

    def steer(self, pose: Pose) -> WantedVelocity | None:
        """The next command; None on arrival."""
        here = (pose.x_m, pose.y_m)
        ahead = self._path[self._index : self._index + 20]
        self._index += int(np.hypot(*(ahead - here).T).argmin())
        to_end_m = math.dist(here, self._path[-1])
        self._there = self._there or to_end_m < NEAR_M
        if self._there:
            error_rad = math.remainder(self._final_yaw_rad - pose.yaw_rad, math.tau)
            return WantedVelocity(0.0, _turn(error_rad)) if abs(error_rad) > FACING_RAD else None
        clearance_m, radius_m = self._planner.clearance_m(here), self._planner.radius_m
        for cells in _LOOK_AHEAD_CELLS:
            x_m, y_m = aim = tuple(self._path[min(self._index + cells, len(self._path) - 1)])
            wanted_m = min(clearance_m, self._planner.clearance_m(aim), radius_m + 0.18) - 0.02
            if clearance_m and self._planner.narrowest_m(here, aim) >= wanted_m:
                break
        heading_rad = math.atan2(y_m - pose.y_m, x_m - pose.x_m)
        error_rad = math.remainder(heading_rad - pose.yaw_rad, math.tau)
        speed_m_s = min(TOP_M_S, 0.1 + to_end_m, max(0.15, 2.5 * (clearance_m - radius_m + 0.02)))
        speed_m_s *= max(0.0, 1 - abs(error_rad) / _TURN_FIRST_RAD)
        return WantedVelocity(speed_m_s, _turn(error_rad))


def _turn(error_rad: float) -> float:
    return max(-TOP_RAD_S, min(TOP_RAD_S, _TURN_GAIN_PER_S * error_rad))
