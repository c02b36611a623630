"""Which LED board to drive, and how."""

from pydantic import Field

from bci_robot.section import Section


class LedSettings(Section):
    port: str = Field("", description="a serial port, 'auto', or empty for a board on the page")
