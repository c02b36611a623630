"""A robot for the real Nav2 to drive: a disc with a laser, drifting wheels and a detector."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.home.floor import XY
from bci_robot.home.home import Home
from bci_robot.messages.errands import People
from bci_robot.messages.navigation import BaseVelocity, Detections, Pose
from bci_robot.messages.sensors import LaserSweep, WheelOdometry
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.robot import laser
from bci_robot.sim.robot.base import KinematicBase
from bci_robot.sim.robot.planner import Planner
from bci_robot.sim.robot.scene import Scene

COMMAND_TIMEOUT_S = 0.5
"""As a TurtleBot 4's."""
SWEEP_S = 0.2
PERSON_RADIUS_M, OBJECT_RADIUS_M = 0.2, 0.1
DISTANCE_ERROR, TURN_ERROR, VEER_RAD_PER_M = 0.02, -0.02, 0.01
_STILL = BaseVelocity(0.0, 0.0)


class LaserRobot(Component):
    """Runs in real time. Its detections are in its own frame, so they share Nav2's pose error.

    The laser also sees the people, and any object that the home file puts on the open floor.
    """

    subscribes = (BaseVelocity,)
    publishes = (WheelOdometry, LaserSweep, Detections, People)
    period_s = 0.05

    def __init__(self, home: Home, settings: Settings, epoch_s: float) -> None:
        """Stamps are the stack's clock plus `epoch_s`."""
        self._floor, self._epoch_s = home.floor, epoch_s
        planner = Planner(home.floor, settings.robot.radius_m)
        self._base = KinematicBase(planner, home.start_pose())
        self._scene = Scene(home, planner, set(settings.robot.faults), settings.simulation.seed)
        self._random = np.random.default_rng(settings.simulation.seed)
        self._on_floor: list[tuple[XY, float]] = [
            (each.at_m, OBJECT_RADIUS_M)
            for each in home.objects.values()
            if each.at_m and planner.clearance_m(each.at_m) > 0
        ]
        self._reckoned = Pose(0.0, 0.0)
        self._command = _STILL
        self._command_s = self._swept_s = -math.inf
        self._moved_s = self._began_s = 0.0

    def start(self, now_s: float) -> Messages:
        self._moved_s = self._began_s = now_s
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        self._move(now_s)
        is_finite = math.isfinite(message.linear_m_s + message.angular_rad_s)
        self._command, self._command_s = message if is_finite else _STILL, now_s
        return ()

    def tick(self, now_s: float) -> Messages:
        self._move(now_s)
        state, stamp_s = self._base.read(), now_s + self._epoch_s
        odometry = WheelOdometry(self._reckoned, state.linear_m_s, state.angular_rad_s, stamp_s)
        if now_s - self._swept_s < SWEEP_S - 0.01:
            return (odometry,)
        self._swept_s = now_s
        people = self._scene.people(now_s - self._began_s)
        bodies = [((each.x_m, each.y_m), PERSON_RADIUS_M) for each in people.present]
        ranges_m = laser.scan(self._floor, state.pose, bodies + self._on_floor, self._random)
        seen = _relative(self._scene.look(state.pose, people), state.pose)
        return odometry, LaserSweep(ranges_m, stamp_s), seen, people

    def _move(self, now_s: float) -> None:
        seconds = max(min(now_s, self._command_s + COMMAND_TIMEOUT_S) - self._moved_s, 0.0)
        self._moved_s = now_s
        self._base.step(self._command, seconds)
        state, pose = self._base.read(), self._reckoned
        metres = state.linear_m_s * seconds * (1 + DISTANCE_ERROR)
        turn_rad = state.angular_rad_s * seconds * (1 + TURN_ERROR) + VEER_RAD_PER_M * metres
        self._reckoned = Pose(
            pose.x_m + metres * math.cos(pose.yaw_rad + turn_rad / 2),
            pose.y_m + metres * math.sin(pose.yaw_rad + turn_rad / 2),
            math.remainder(pose.yaw_rad + turn_rad, math.tau),
        )
        if now_s - self._command_s >= COMMAND_TIMEOUT_S:
            self._command = _STILL
            self._base.step(_STILL, 0.0)


def _relative(detections: Detections, pose: Pose) -> Detections:
    cos, sin = math.cos(pose.yaw_rad), math.sin(pose.yaw_rad)
    return Detections(
        tuple(
            replace(each, x_m=dx_m * cos + dy_m * sin, y_m=dy_m * cos - dx_m * sin)
            for each in detections.seen
            for dx_m, dy_m in [(each.x_m - pose.x_m, each.y_m - pose.y_m)]
        )
    )
