"""Which robot to drive, and its limits."""

from typing import Literal

from pydantic import Field

from bci_robot.section import Section


class RobotSettings(Section):
    kind: Literal["mock", "gazebo", "nav2"] = Field("mock", description="what carries out errands")
    speed_up: float = Field(
        1.0, gt=0, le=50, description="how much faster than the stack's clock the mock world runs"
    )
