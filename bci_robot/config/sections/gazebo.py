"""How a robot of the kind `gazebo` is simulated."""

from typing import Literal

from pydantic import Field

from bci_robot.config.strict_model import StrictModel


class GazeboSettings(StrictModel):
    version: Literal["auto", "harmonic", "classic"] = Field(
        "auto", description="auto is Harmonic, or Classic where Harmonic cannot be had"
    )
    navigator: Literal["auto", "nav2", "own"] = Field(
        "auto", description="what drives in Harmonic; auto is Nav2 where it is sourced"
    )
    bridge: Literal["auto", "ros_gz", "own"] = Field(
        "auto", description="what carries scans and images; auto is ros_gz_bridge where installed"
    )
    window: bool = Field(False, description="open Harmonic's own window")
    track_file: str = Field("", description="a CSV file for the robot's true track in Harmonic")
