"""Everything that can be set, in one place."""

from typing import Literal

from pydantic import Field, field_validator

from bci_robot.config.paradigms import DEFAULT_PARADIGM, paradigm_choices
from bci_robot.config.sections.camera import CameraSettings
from bci_robot.config.sections.eeg import EegSettings
from bci_robot.config.sections.gazebo import GazeboSettings
from bci_robot.config.sections.leds import LedSettings
from bci_robot.config.sections.page import PageSettings
from bci_robot.config.sections.presses import SwitchSettings
from bci_robot.config.sections.robot import RobotSettings
from bci_robot.config.sections.safety import AlarmSettings, SafetySettings, StorageSettings
from bci_robot.config.sections.sharing import RosSettings
from bci_robot.config.sections.simulation import SimulationSettings
from bci_robot.config.sections.stimulus import StimulusSettings
from bci_robot.config.strict_model import Document

INTERNAL = (
    "stimulus.timing",
    "page.serve",
    "run_folder",
    "study_block",
    *(f"simulation.{name}" for name in ("unpaced", "repeat", "report", "rate_hz", "channels")),
)
"""What commands tell their components. Users cannot set these, so any release may change them."""


class Settings(Document):
    version: Literal[1] = 1
    user: str = Field("", description="whose profile to use")
    home: str = Field("", description="the home file; empty for the example flat")
    paradigm: str = Field(
        DEFAULT_PARADIGM, description=f"how the person selects: {', '.join(paradigm_choices())}"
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
    run_folder: str = Field("", description="where the nodes keep what a restart needs")
    study_block: str = Field("", description="the block of a study to run, as JSON")
    eeg: EegSettings = EegSettings()
    stimulus: StimulusSettings = StimulusSettings()
    page: PageSettings = PageSettings()
    leds: LedSettings = LedSettings()
    robot: RobotSettings = RobotSettings()
    switch: SwitchSettings = SwitchSettings()
    camera: CameraSettings = CameraSettings()
    ros: RosSettings = RosSettings()
    safety: SafetySettings = SafetySettings()
    alarm: AlarmSettings = AlarmSettings()
    storage: StorageSettings = StorageSettings()
    simulation: SimulationSettings = SimulationSettings()
    gazebo: GazeboSettings = GazeboSettings()

    @field_validator("paradigm")
    @classmethod
    def _is_registered(cls, name: str) -> str:
        if name.lower() not in paradigm_choices():
            raise ValueError(f"there is no {name[:40]!r}. Use {', '.join(paradigm_choices())}.")
        return name.lower()
