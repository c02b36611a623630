"""Reads and fills the standard geometry and time messages."""

import math
from typing import Any

from bci_robot.messages.navigation import Pose
from bci_robot.ros.adapters.transforms import Transform, Vector, unit


def seconds(stamp: Any) -> float:
    """Of a Time or a Duration."""
    return stamp.sec + stamp.nanosec * 1e-9


def set_seconds(stamp: Any, time_s: float) -> None:
    time_s = min(max(time_s, 0.0), 2.0**31 - 1) if math.isfinite(time_s) else 0.0
    stamp.sec, stamp.nanosec = divmod(round(time_s * 1e9), 1_000_000_000)


def set_header(header: Any, frame: str, time_s: float) -> None:
    header.frame_id = frame
    set_seconds(header.stamp, time_s)


def vector(point: Any) -> Vector:
    return (point.x, point.y, point.z)


def set_vector(point: Any, values: Vector) -> None:
    point.x, point.y, point.z = map(float, values)


def transform(shift: Any, turn: Any) -> Transform:
    """Of a Pose's position and orientation, or a Transform's translation and rotation."""
    return Transform(vector(shift), unit((turn.x, turn.y, turn.z, turn.w)))


def set_transform(shift: Any, turn: Any, value: Transform) -> None:
    set_vector(shift, value.shift)
    turn.x, turn.y, turn.z, turn.w = map(float, value.turn)


def flat(value: Transform) -> Pose:
    return Pose(value.shift[0], value.shift[1], value.yaw_rad)


def lifted(pose: Pose) -> Transform:
    return Transform.planar(pose.x_m, pose.y_m, pose.yaw_rad)


def get_pose(message: Any) -> Pose:
    return flat(transform(message.position, message.orientation))


def set_pose(message: Any, pose: Pose) -> None:
    set_transform(message.position, message.orientation, lifted(pose))
