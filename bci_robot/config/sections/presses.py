"""What counts as a press of the person's switch, and how fast the menu is scanned."""

from typing import Literal

from pydantic import Field

from bci_robot.config.strict_model import StrictModel


class SwitchSettings(StrictModel):
    key: str = Field(
        "Enter",
        pattern=r"^(Enter|F\d\d?|Arrow(Up|Down|Left|Right)|Page(Up|Down)|[a-z0-9])$",
        description="the key that is the switch, such as Enter, F7, PageDown or 1",
    )
    gesture: Literal["", "blink", "clench"] = Field(
        "", description="also take three quick blinks, or a jaw clench, from the headset"
    )
    step_s: float = Field(1.2, ge=0.4, le=10, description="how long the scan rests on each step")
    hold_s: float = Field(0.0, ge=0, le=3, description="a shorter press is ignored")
    debounce_s: float = Field(0.5, ge=0, le=5, description="so is one this soon after the last")
    stops: bool = Field(False, description="beside an EEG paradigm, a press stops the robot")
