"""Which board to read, and how."""

from typing import Literal

from pydantic import Field

from bci_robot.config.strict_model import StrictModel


class EegSettings(StrictModel):
    board: str = Field(
        "", description="a BrainFlow board, 'lsl', 'replay' or 'simulated'; empty asks on the page"
    )
    channels: tuple[str, ...] = Field(
        (), description="the electrode on each of the board's inputs, in order; '-' for unused"
    )
    serial_port: str = Field("", description="the board's or its dongle's serial port")
    mac_address: str = Field("", description="a Bluetooth board's address")
    serial_number: str = Field("", description="picks one of several boards")
    ip_address: str = Field("", description="a network board's address")
    ip_port: int = Field(0, ge=0, le=65535, description="a network board's port")
    ip_protocol: Literal["", "udp", "tcp"] = Field("", description="a network board's protocol")
    other_info: str = Field("", description="BrainFlow's option of that name")
    timeout_s: int = Field(0, ge=0, le=600, description="how long to look for the board")
    commands: tuple[str, ...] = Field((), description="sent to the board before it streams")
    file: str = Field("", description="what 'replay' or 'playback_file' plays")
    master_board: str = Field("", description="the board behind 'playback_file' or 'streaming'")
    lsl_name: str = Field("", description="the LSL stream's name; empty for the only EEG stream")
    lsl_unit: Literal["", "V", "mV", "uV"] = Field(
        "", description="the LSL stream's unit; empty for the one it declares"
    )
    lsl_markers: bool = Field(False, description="publish trials, flashes and decisions on LSL")
