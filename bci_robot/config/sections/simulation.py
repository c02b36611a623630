"""The simulated or recorded person, and the pace of a simulation."""

from typing import Literal

from pydantic import Field

from bci_robot.config.strict_model import StrictModel

SignalFault = Literal[
    "lossy",
    "flapping",
    "headset_off",
    "headset_off_quiet",
    "half_noisy",
    "half_flat",
    "chewing",
    "spasm",
    "weak",
    "dead",
    "hum",
    "alpha",
]


class SimulationSettings(StrictModel):
    speed: float = Field(1.0, gt=0, le=50, description="the stack's seconds per real second")
    unpaced: bool = Field(False, description="without ROS, run as fast as the processor allows")
    seed: int = Field(0, ge=0, description="seeds the simulated person and robot")
    person: str = Field("", description="a folder with a real person's recordings to replay")
    strength: float = Field(1.0, ge=0, description="scales the simulated person's responses")
    lapse_share: float = Field(0.04, ge=0, le=1, description="how much they fail to attend")
    wandering: bool = Field(False, description="with nothing to ask, their gaze roams the lights")
    faults: tuple[SignalFault, ...] = Field(
        (), description="what spoils the person's EEG once the first errand is under way"
    )
    rate_hz: float = Field(250.0, ge=100, le=4000, description="the simulated headset's rate")
    channels: int = Field(8, ge=8, le=256, description="the simulated headset's electrodes")
    ask: tuple[str, ...] = Field((), description="the icons the simulated person asks for")
    repeat: bool = Field(False, description="start again after the last request")
    report: str = Field("", description="where to write what became of the requests")
