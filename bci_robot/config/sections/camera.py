"""What is shown and kept of the robot's camera."""

from typing import Literal

from pydantic import Field

from bci_robot.config.strict_model import StrictModel


class CameraSettings(StrictModel):
    show: bool = Field(True, description="show the robot's camera on the page during errands")
    rate_hz: float = Field(2.0, ge=0.2, le=5, description="how many of its pictures a second")
    keep_pictures: bool = Field(
        False, description="save the picture of each found object in the data folder"
    )
    seen_for_s: float = Field(
        14400.0, ge=0, le=604800, description="how long a seen object stays an icon; 0 for never"
    )
    seen_task: Literal["bring", "find"] = Field("bring", description="what such an icon asks for")
    ignored_classes: tuple[str, ...] = Field(
        ("person", "stranger"),
        description="detector classes that never become icons, unless the home file lists them",
    )
