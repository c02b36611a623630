"""Which board to read, and how."""

from pydantic import Field

from bci_robot.section import Section


class EegSettings(Section):
    board: str = Field(
        "", description="a BrainFlow board, 'lsl', 'replay' or 'simulated'; empty asks on the page"
    )
