"""A base whose motion, contacts, laser and camera come from Gazebo Harmonic."""

import math
import time
from collections import deque
from pathlib import Path
from typing import get_args

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.home.home import Home
from bci_robot.messages.navigation import BaseVelocity, Pose
from bci_robot.messages.sensors import CameraFrame, LaserSweep, WheelOdometry
from bci_robot.runtime.terminal import tell
from bci_robot.sim.gazebo.harmonic import body
from bci_robot.sim.gazebo.harmonic.scene import RenderedScene
from bci_robot.sim.gazebo.harmonic.server import GazeboServer
from bci_robot.sim.gazebo.harmonic.track import TrueTrack, placed
from bci_robot.sim.gazebo.harmonic.world import PHYSICS_STEP_S, robot_world
from bci_robot.sim.gazebo.world import as_text
from bci_robot.sim.robot.base import BaseState

START_S = 180.0
STEP_S = 60.0
WAIT_S = 0.03
"""How long a read may block. Any longer, and the process's other components would miss a beat."""
_AT_REST = 0.005
_WARMING_STEP_S = 2 * PHYSICS_STEP_S
_STILL = BaseVelocity(0.0, 0.0)

Reading = WheelOdometry | LaserSweep | CameraFrame


class HarmonicBase:
    """Its states hold the true pose. What a real robot could know comes from `readings`."""

    def __init__(self, home: Home, settings: Settings, scene: RenderedScene) -> None:
        self.time_s = 0.0
        self.is_warm = False
        self.state = BaseState(home.start_pose())
        self.track = TrueTrack(home.start_pose(), settings.gazebo.track_file)
        self._home, self._options, self._scene = home, settings.gazebo, scene
        self._body = body.Body(settings.robot.radius_m)
        self._until_s = self._deadline_s = self._give_up_s = 0.0
        self._wheels_rad = (0.0, 0.0)
        self._reckoned = Pose(0.0, 0.0)
        self._hits_m = np.empty((0, 2))
        self._rendered: deque[tuple[str, float, bytes]] = deque()
        self._readings: list[Reading] = []

    def open(self) -> BaseState:
        """Returns at once. Call `warm_up` until it holds, and only then `step`."""
        self.server = GazeboServer(
            self._write_world, self._options.window, self._options.bridge == "ros_gz"
        )
        self._give_up_s = time.monotonic() + START_S
        self._order(_STILL, _WARMING_STEP_S, START_S)
        return self.state

    def warm_up(self) -> bool:
        """Whether the laser and the camera work yet. That takes seconds, so it does not block."""
        if not self.is_warm and self.read() is not None:
            self._readings = list({type(each): each for each in self._readings}.values())
            self.is_warm = len(self._readings) == len(get_args(Reading))
            if not self.is_warm:
                if time.monotonic() > self._give_up_s:
                    raise self.server.failure("gave no scan or no image")
                self._order(_STILL, _WARMING_STEP_S, START_S)
        return self.is_warm

    def step(self, command: BaseVelocity, seconds: float) -> None:
        self._scene.crowd.step(self.state.pose, self.state.linear_m_s, seconds)
        self._order(command, seconds, STEP_S)

    def read(self) -> BaseState | None:
        for kind, time_s, content in self.server.receive(WAIT_S):
            if kind == "state":
                self._move(time_s, *np.frombuffer(content).tolist())
                return self.state
            if kind == "paused":
                self._deadline_s = time.monotonic() + STEP_S
            else:
                self._rendered.append((kind, time_s, content))
        if time.monotonic() > self._deadline_s:
            raise self.server.failure("stopped answering")
        return None

    def readings(self) -> list[Reading]:
        """What the sensors have given since the last call, odometry first."""
        readings, self._readings = self._readings, []
        return readings

    def close(self) -> None:
        self.server.close()
        tell(f"Gazebo: {self.track.summary()}")
        self.track.save()

    def _write_world(self, folder: Path, lockstep: Path) -> Path:
        window, path = self._options.window, folder / "world.sdf"
        sdf = robot_world(self._home, self._scene, self._body, folder, lockstep, window)
        path.write_text(as_text(sdf), encoding="utf-8")
        return path

    def _order(self, command: BaseVelocity, seconds: float, patience_s: float) -> None:
        self._until_s += seconds
        self._deadline_s = time.monotonic() + patience_s
        wheels = self._body.wheel_speeds_rad_s(command.linear_m_s, command.angular_rad_s)
        poses = self._scene.crowd.poses.values()
        people = [value for each in poses for value in (each.x_m, each.y_m, each.yaw_rad)]
        self.server.send([*wheels, self._until_s, *people])

    def _move(self, time_s: float, *values: float) -> None:
        x_m, y_m, yaw_rad, linear, angular, left_rad, right_rad, touching = values
        pose = Pose(x_m, y_m, yaw_rad)
        if max(abs(linear), abs(angular)) < _AT_REST:
            linear = angular = 0.0
        self.time_s = time_s
        turned_rad = left_rad - self._wheels_rad[0], right_rad - self._wheels_rad[1]
        self._wheels_rad = left_rad, right_rad
        self._reckoned = self._body.reckoned(self._reckoned, *turned_rad)
        self.track.add(time_s, pose, self._reckoned, bool(touching))
        self._readings.append(WheelOdometry(self._reckoned, linear, angular, time_s))
        while self._rendered:
            self._readings.append(self._sensed(*self._rendered.popleft()))
        self.state = BaseState(pose, linear, angular, bool(touching), self._room_ahead_m(pose))

    def _sensed(self, kind: str, time_s: float, content: bytes) -> Reading:
        pose = self.track.pose_at(time_s)
        if kind == "image":
            rgb = np.frombuffer(content, np.uint8).reshape(*body.CAMERA_SIZE_PX[::-1], 3)
            return CameraFrame(rgb, body.FOCAL_PX, pose, time_s)
        ranges_m = np.frombuffer(content)
        hit = np.isfinite(ranges_m)
        rays = np.c_[np.cos(body.LASER_BEARINGS_RAD), np.sin(body.LASER_BEARINGS_RAD)]
        self._hits_m = placed(rays[hit] * ranges_m[hit, None], pose)
        return LaserSweep(ranges_m, time_s)

    def _room_ahead_m(self, pose: Pose) -> float:
        """A sweep is a step or two old, so its hits are kept on the map and seen from here."""
        turned_back = Pose(0.0, 0.0, -pose.yaw_rad)
        ahead_m, aside_m = placed(self._hits_m - (pose.x_m, pose.y_m), turned_back).T
        radius_m = self._body.radius_m
        in_lane = (abs(aside_m) < radius_m) & (ahead_m > 0)
        room_m = ahead_m[in_lane] - np.sqrt(radius_m**2 - aside_m[in_lane] ** 2)
        return float(room_m.min(initial=math.inf))
