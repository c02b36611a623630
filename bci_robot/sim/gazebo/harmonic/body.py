"""The robot's build: where its wheels and sensors are, as numbers and as an SDF model."""

import math
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from bci_robot.messages.navigation import Pose

WHEEL_RADIUS_M = 0.05
LASER_AT_M = (0.0, 0.0, 0.22)
LASER_RAYS = 360
LASER_RANGE_M = (0.1, 8.0)
LASER_BEARINGS_RAD = np.linspace(-math.pi, math.pi, LASER_RAYS, endpoint=False)
CAMERA_AT_M = (0.0, 0.0, 0.9)
CAMERA_SIZE_PX = (640, 360)
CAMERA_VIEW_RAD = math.radians(70)
FOCAL_PX = CAMERA_SIZE_PX[0] / 2 / math.tan(CAMERA_VIEW_RAD / 2)
SENSOR_RATE_HZ = 5
LASER_FRAME, CAMERA_FRAME = "laser", "camera_optical_frame"

# What the odometry believes of the left wheel's size, the right one's and the track, over the
# truth. Unequal wheels and an uncertain track are a differential drive's two systematic errors.
_BELIEVED = (1.008, 1.012, 0.99)


@dataclass(frozen=True)
class Body:
    radius_m: float

    @property
    def half_track_m(self) -> float:
        return 0.6 * self.radius_m

    def wheel_speeds_rad_s(self, linear_m_s: float, angular_rad_s: float) -> tuple[float, float]:
        turn_m_s = angular_rad_s * self.half_track_m
        return (linear_m_s - turn_m_s) / WHEEL_RADIUS_M, (linear_m_s + turn_m_s) / WHEEL_RADIUS_M

    def reckoned(self, pose: Pose, left_rad: float, right_rad: float) -> Pose:
        """Where the odometry puts the robot once its wheels have turned by these angles."""
        left_m = left_rad * WHEEL_RADIUS_M * _BELIEVED[0]
        right_m = right_rad * WHEEL_RADIUS_M * _BELIEVED[1]
        turn_rad = (right_m - left_m) / (2 * self.half_track_m * _BELIEVED[2])
        way_m, heading_rad = (left_m + right_m) / 2, pose.yaw_rad + turn_rad / 2
        return Pose(
            pose.x_m + way_m * math.cos(heading_rad),
            pose.y_m + way_m * math.sin(heading_rad),
            math.remainder(pose.yaw_rad + turn_rad, math.tau),
        )

    def model(self, start: Pose) -> ElementTree.Element:
        template = Path(__file__).with_name("robot.sdf").read_text(encoding="utf-8")
        text = template.format(
            start=start,
            radius_m=self.radius_m,
            caster_m=0.75 * self.radius_m,
            half_track_m=self.half_track_m,
            wheel_m=WHEEL_RADIUS_M,
            rate_hz=SENSOR_RATE_HZ,
            laser_frame=LASER_FRAME,
            laser_at_m=LASER_AT_M,
            rays=LASER_RAYS,
            bearings_rad=(LASER_BEARINGS_RAD[0], LASER_BEARINGS_RAD[-1]),
            range_m=LASER_RANGE_M,
            camera_frame=CAMERA_FRAME,
            camera_at_m=CAMERA_AT_M,
            view_rad=CAMERA_VIEW_RAD,
            size_px=CAMERA_SIZE_PX,
        )
        return ElementTree.fromstring(text)[0]
