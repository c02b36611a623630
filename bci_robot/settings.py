"""Everything that can be set, in one place."""

from typing import Literal

from pydantic import Field

from bci_robot.eeg.settings import EegSettings
from bci_robot.robot.settings import RobotSettings
from bci_robot.section import Document, Section
from bci_robot.stimulus.leds.settings import LedSettings
from bci_robot.stimulus.page.settings import PageSettings
from bci_robot.stimulus.settings import StimulusSettings

INTERNAL = (
    "stimulus.timing",
    "page.serve",
    *(f"simulation.{name}" for name in ("unpaced", "repeat", "report", "rate_hz", "channels")),
)
"""What commands tell their own parts. Users cannot set these, so any release may change them."""


class SimulationSettings(Section):
    speed: float = Field(1.0, gt=0, le=50, description="the stack's seconds per real second")
    unpaced: bool = Field(False, description="without ROS, run as fast as the processor allows")
    seed: int = Field(0, ge=0, description="seeds the simulated person and robot")
    person: str = Field("", description="a folder with a real person's recordings to replay")
    strength: float = Field(1.0, ge=0, description="scales the simulated person's responses")
    lapse_share: float = Field(0.04, ge=0, le=1, description="how much they fail to attend")
    rate_hz: float = Field(250.0, ge=100, le=4000, description="the simulated headset's rate")
    channels: int = Field(8, ge=8, le=256, description="the simulated headset's electrodes")
    ask: tuple[str, ...] = Field((), description="the icons the simulated person asks for")
    repeat: bool = Field(False, description="start again after the last request")
    report: str = Field("", description="where to write what became of the requests")


class Settings(Document):
    version: Literal[1] = 1
    user: str = Field("", description="whose profile to use")
    home: str = Field("", description="the home file; empty for the example flat")
    paradigm: Literal["p300", "ssvep", "imagery", "hybrid"] = Field(
        "p300", description="how the person selects"
    )
    method: str = Field("default", description="the decoder that calibration fits")
    caution: Literal["quick", "balanced", "careful"] = Field(
        "balanced", description="trades speed against wrong selections"
    )
    models: tuple[str, ...] = Field((), description="model files to use, skipping the set-up")
    record: bool = Field(True, description="record everything to the user's profile")
    link_timeout_s: float = Field(
        0.35, ge=0.2, le=10, description="real seconds of silence after which a node is dead"
    )
    eeg: EegSettings = EegSettings()
    stimulus: StimulusSettings = StimulusSettings()
    page: PageSettings = PageSettings()
    leds: LedSettings = LedSettings()
    robot: RobotSettings = RobotSettings()
    simulation: SimulationSettings = SimulationSettings()
