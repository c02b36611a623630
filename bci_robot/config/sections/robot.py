"""Which robot to drive, and its limits."""

from typing import Literal

from pydantic import Field

from bci_robot.config.strict_model import StrictModel

Fault = Literal[
    "absent",
    "inactive",
    "not_localised",
    "no_reply",
    "slow_reply",
    "slow_cancel",
    "keeps_driving",
    "stale_results",
    "restarts",
    "aborts",
    "blocked",
    "blocked_once",
    "objects_missing",
    "false_detections",
    "person_vanishes",
    "person_swaps_id",
]


class RobotSettings(StrictModel):
    kind: Literal["mock", "gazebo", "nav2"] = Field("mock", description="what carries out errands")
    speed_up: float = Field(
        1.0, gt=0, le=50, description="how much faster than the stack's clock the mock world runs"
    )
    max_linear_m_s: float = Field(0.5, gt=0, le=2, description="the gate's limit on driving speed")
    max_angular_rad_s: float = Field(
        1.5, gt=0, le=4, description="the gate's limit on turning speed"
    )
    follow_distance_m: float = Field(
        1.0, ge=1, le=3, description="how far behind a person the robot stays"
    )
    min_score: float = Field(0.6, ge=0, le=1, description="weaker detections are ignored")
    faults: tuple[Fault, ...] = Field((), description="ways in which the mock robot misbehaves")
