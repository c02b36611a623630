"""Which robot to drive, and its limits."""

import re
from typing import Literal

from pydantic import Field, field_validator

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
    "goal_covered",
    "low_battery",
    "dock_fails",
    "objects_missing",
    "false_detections",
    "person_vanishes",
    "person_swaps_id",
    "nobody_comes",
    "drops_load",
    "skills_fail",
    "ignores_cancel",
]


class RobotSettings(StrictModel):
    kind: Literal["mock", "gazebo", "nav2", "none"] = Field(
        "mock", description="what carries out errands"
    )
    namespace: str = Field("", description="the robot's ROS namespace, which our nodes join")
    speed_up: float = Field(
        1.0, gt=0, le=50, description="how much faster than the stack's clock the mock world runs"
    )
    max_linear_m_s: float = Field(0.5, gt=0, le=2, description="the gate's limit on driving speed")
    max_angular_rad_s: float = Field(
        1.5, gt=0, le=4, description="the gate's limit on turning speed"
    )
    radius_m: float = Field(
        0.22, ge=0.1, le=0.6, description="the robot's radius, for `home check` and the simulators"
    )
    navigator_wait_s: float = Field(
        60.0, ge=1, le=600, description="how long an errand waits for a starting or slow Nav2"
    )
    dock_place: str = Field(
        "", description="the home file's place in front of the dock; empty for no docking"
    )
    dock_after_idle_s: float = Field(
        600.0, ge=10, le=86400, description="how long without an errand before the robot docks"
    )
    low_battery_share: float = Field(
        0.2, ge=0, le=0.9, description="below this charge the robot docks, and only fetches help"
    )
    follow_distance_m: float = Field(
        1.0, ge=1, le=3, description="how far behind a person the robot stays"
    )
    helper_wait_s: float = Field(
        120.0, ge=10, le=1800, description="how long the robot waits for its tray to be loaded"
    )
    speak: bool = Field(True, description="a real robot's computer says its requests aloud")
    min_score: float = Field(0.6, ge=0, le=1, description="weaker detections are ignored")
    faults: tuple[Fault, ...] = Field((), description="ways in which the mock robot misbehaves")

    @field_validator("namespace")
    @classmethod
    def _is_a_ros_name(cls, namespace: str) -> str:
        if not re.fullmatch(r"/?([A-Za-z_]\w{0,60}(/|\Z)){0,3}", namespace, re.ASCII):
            raise ValueError("write it like robot1 or /lab/robot1, with letters, digits and _")
        return namespace
