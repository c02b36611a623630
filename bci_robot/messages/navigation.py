"""Between tasks and the navigator: Nav2's interfaces as plain values, in the map's frame."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Pose:
    x_m: float
    y_m: float
    yaw_rad: float = 0.0


@dataclass(frozen=True)
class NavigateGoal:
    """`NavigateToPose`; with `follow`, under Nav2's follow tree."""

    id: int
    pose: Pose
    follow: bool = False


@dataclass(frozen=True)
class SpinGoal:
    id: int
    yaw_rad: float


@dataclass(frozen=True)
class DockGoal:
    """The docking server's `DockRobot` from just in front of the dock, or its `UndockRobot`."""

    id: int
    leave: bool


@dataclass(frozen=True)
class NavigatorHealth:
    silent: str = ""
    """A server of Nav2 that has stopped giving signs of life; "" once all do."""


@dataclass(frozen=True)
class GoalUpdate:
    """Where the followed person is now."""

    pose: Pose


@dataclass(frozen=True)
class GoalCancel:
    id: int
    """0 cancels every goal, those of a process that has died too."""


@dataclass(frozen=True)
class GoalReply:
    id: int
    answer: Literal["accepted", "rejected", "absent"]


@dataclass(frozen=True)
class GoalFeedback:
    id: int
    remaining_m: float
    remaining_s: float
    recoveries: int = 0


@dataclass(frozen=True)
class GoalResult:
    id: int
    status: Literal["succeeded", "aborted", "canceled"]
    error_code: int = 0
    error_msg: str = ""


@dataclass(frozen=True)
class Odometry:
    pose: Pose
    linear_m_s: float = 0.0
    angular_rad_s: float = 0.0
    time_s: float = 0.0
    """The robot's own clock, which may be simulated; 0 if unknown."""


@dataclass(frozen=True)
class Detection:
    class_id: str
    score: float
    x_m: float
    y_m: float
    track_id: str = ""


@dataclass(frozen=True)
class Detections:
    """What one camera frame held."""

    seen: tuple[Detection, ...]


@dataclass(frozen=True)
class WantedVelocity:
    """Into the gate."""

    linear_m_s: float
    angular_rad_s: float


@dataclass(frozen=True)
class BaseVelocity:
    """Out of the gate."""

    linear_m_s: float
    angular_rad_s: float
