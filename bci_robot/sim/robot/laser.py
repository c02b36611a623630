"""A 2D laser over the floor's grid."""

import math
from collections.abc import Iterable

import numpy as np

from bci_robot.home.floor import XY, Floor
from bci_robot.messages.navigation import Pose

RAYS = 180
RANGE_M = 8.0
NOISE_M = 0.01
BEARINGS_RAD = np.linspace(-math.pi, math.pi, RAYS, endpoint=False)


def scan(
    floor: Floor, pose: Pose, discs: Iterable[tuple[XY, float]], random: np.random.Generator
) -> np.ndarray:
    """The range at each of `BEARINGS_RAD` to the floor's obstacles and to `discs`, or infinity."""
    cos, sin = np.cos(pose.yaw_rad + BEARINGS_RAD), np.sin(pose.yaw_rad + BEARINGS_RAD)
    steps_m = np.arange(0, RANGE_M, floor.cell_m / 2)
    rows = (pose.y_m - floor.origin_m[1] + np.outer(sin, steps_m)) / floor.cell_m
    columns = (pose.x_m - floor.origin_m[0] + np.outer(cos, steps_m)) / floor.cell_m
    n_rows, n_columns = floor.blocked.shape
    hits = floor.blocked[
        rows.clip(0, n_rows - 1).astype(int), columns.clip(0, n_columns - 1).astype(int)
    ]
    ranges_m = np.where(hits.any(axis=1), steps_m[hits.argmax(axis=1)], np.inf)
    for (x_m, y_m), radius_m in discs:
        dx_m, dy_m = x_m - pose.x_m, y_m - pose.y_m
        along_m, aside_m = dx_m * cos + dy_m * sin, dy_m * cos - dx_m * sin
        met = (along_m > 0) & (abs(aside_m) < radius_m)
        entry_m = along_m[met] - np.sqrt(radius_m**2 - aside_m[met] ** 2)
        ranges_m[met] = np.minimum(ranges_m[met], entry_m)
    return ranges_m + random.normal(0, NOISE_M, RAYS)
