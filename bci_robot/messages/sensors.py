"""What a simulated robot's sensors give. Over ROS these travel as the standard messages."""

from dataclasses import dataclass

import numpy as np

from bci_robot.messages.navigation import Pose


@dataclass(frozen=True)
class WheelOdometry:
    """Dead reckoning, counted from where the robot was switched on. It drifts."""

    pose: Pose
    linear_m_s: float
    angular_rad_s: float
    time_s: float


@dataclass(frozen=True, eq=False)
class LaserSweep:
    ranges_m: np.ndarray
    """Evenly round a full turn, anticlockwise from straight behind; infinite for no return."""
    time_s: float


@dataclass(frozen=True, eq=False)
class CameraFrame:
    rgb: np.ndarray
    """Shape (rows, columns, 3), uint8, with no distortion."""
    focal_px: float
    seen_from: Pose
    """The robot's true pose on the map when it was taken."""
    time_s: float

    @property
    def camera_matrix(self) -> np.ndarray:
        x_px, y_px = (self.rgb.shape[1] - 1) / 2, (self.rgb.shape[0] - 1) / 2
        return np.array([[self.focal_px, 0, x_px], [0, self.focal_px, y_px], [0, 0, 1]])


@dataclass(frozen=True)
class FrameSearched:
    """The marker node has finished with the frame that was taken at this time."""

    time_s: float
