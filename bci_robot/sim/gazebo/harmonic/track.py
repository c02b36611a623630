"""Where the robot truly went and what it touched, beside where its wheels say that it went."""

import math
from collections import deque
from pathlib import Path

import numpy as np

from bci_robot.config.private_files import write_private
from bci_robot.messages.navigation import Pose

COLUMNS = "time_s,x_m,y_m,yaw_rad,odometry_x_m,odometry_y_m,touching"
_RECENT_STEPS = 50


class TrueTrack:
    def __init__(self, start: Pose, file: str = "") -> None:
        self.driven_m = 0.0
        self.drift_m = 0.0
        """How far off the wheel odometry is now."""
        self.contacts = 0
        """How often the robot began to touch something, by Gazebo's collision detection."""
        self._start, self._file = start, file
        self._touching = False
        self._recent = deque([(0.0, start.x_m, start.y_m, start.yaw_rad)], maxlen=_RECENT_STEPS)
        self._rows = [COLUMNS]
        self.save()  # A file that cannot be written is refused before the drive.

    def add(self, time_s: float, pose: Pose, reckoned: Pose, touching: bool) -> None:
        at_m = pose.x_m, pose.y_m
        believed_m = placed(np.array([reckoned.x_m, reckoned.y_m]), self._start)
        self.driven_m += math.dist(at_m, self._recent[-1][1:3])
        self.drift_m = math.dist(at_m, believed_m)
        self.contacts += touching and not self._touching
        self._touching = touching
        self._recent.append((time_s, *at_m, pose.yaw_rad))
        if self._file:
            numbers = ",".join(f"{each:.3f}" for each in (*self._recent[-1], *believed_m))
            self._rows.append(f"{numbers},{touching:d}")

    def pose_at(self, time_s: float) -> Pose:
        """At a time within the last few steps."""
        times_s, xs_m, ys_m, yaws_rad = np.array(self._recent).T
        columns = xs_m, ys_m, np.unwrap(yaws_rad)
        return Pose(*(float(np.interp(time_s, times_s, column)) for column in columns))

    def summary(self) -> str:
        return (
            f"drove {self.driven_m:.1f} m; the wheel odometry ended {self.drift_m:.2f} m off; "
            f"contacts with people, walls or furniture: {self.contacts}"
        )

    def save(self) -> None:
        if self._file:
            write_private(Path(self._file), "\n".join(self._rows) + "\n")


def placed(points_m: np.ndarray, pose: Pose) -> np.ndarray:
    """Points of shape (..., 2), from the frame of `pose` to the frame that it is in."""
    cos, sin = math.cos(pose.yaw_rad), math.sin(pose.yaw_rad)
    return points_m @ np.array([[cos, sin], [-sin, cos]]) + (pose.x_m, pose.y_m)
