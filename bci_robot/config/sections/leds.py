"""Which LED board to drive, and how."""

from pydantic import Field

from bci_robot.config.strict_model import StrictModel

SIMULATED = "simulated"


class LedSettings(StrictModel):
    port: str = Field(
        "", description="a serial port, 'auto', 'simulated', or empty for a board on the page"
    )
    brightness_percent: int = Field(30, ge=1, le=100, description="how bright a lit LED is")
    duty_percent: int = Field(50, ge=1, le=99, description="the lit share of a flicker cycle")
