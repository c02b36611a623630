"""Finding and opening serial ports."""

import errno
import os
import re
from dataclasses import dataclass

import serial
from serial.tools import list_ports

from bci_robot.display.leds.frames import BAUD
from bci_robot.runtime.errors import BciRobotError

AUTO = "auto"

_ARDUINO_VENDORS = (0x2341, 0x2A03)
_UNO_PRODUCTS = (0x0001, 0x0043, 0x0243, 0x006A)
# The USB adapters on Nanos and on copies of the Uno. Other devices use them too, and some of
# those give their FT232R a name of its own.
_CH340, _FT232R = (0x1A86, 0x7523), (0x0403, 0x6001)


@dataclass(frozen=True)
class Port:
    path: str
    description: str
    uno: bool = False
    adapter: bool = False


def usb_ports() -> list[Port]:
    """Reads the system's list, and opens nothing."""
    return [
        Port(
            found.device,
            found.description,
            uno=found.vid in _ARDUINO_VENDORS and found.pid in _UNO_PRODUCTS,
            adapter=(found.vid, found.pid) == _CH340
            or ((found.vid, found.pid) == _FT232R and found.product in (None, "FT232R USB UART")),
        )
        for found in sorted(list_ports.comports())
        if found.vid is not None
    ]


def find_port(ports: list[Port]) -> str:
    """The one port that looks like a board.

    Opening a port resets many devices, and a robot's base may be one of them: so no guessing.
    """
    likely = [port for port in ports if port.uno] or [port for port in ports if port.adapter]
    if not likely:
        raise BciRobotError(
            "No Arduino Uno or Nano is plugged in. Check its cable, or name its port."
        )
    if len(likely) > 1:
        paths = ", ".join(port.path for port in likely)
        raise BciRobotError(f"The LED board could be any of {paths}. Name its port.")
    return likely[0].path


def open_port(path: str) -> serial.Serial:
    try:
        return serial.Serial(path, BAUD, timeout=0, write_timeout=0.02, exclusive=True)
    except (OSError, ValueError) as error:
        number = getattr(error, "errno", None) or _windows_errno(str(error))
        if number == errno.EACCES:
            cause = "permission denied. Join the group that owns it (dialout) and log in again"
        elif number in (errno.EBUSY, errno.EAGAIN):
            cause = "another program is using it. Close that program"
        else:
            reason = os.strerror(number).lower() if number else "it is not a serial port"
            cause = f"{reason}. Check the cable, and see `bci-robot leds list`"
        raise BciRobotError(f"Cannot open the LED board at {path}: {cause}.") from error


def _windows_errno(message: str) -> int | None:
    """On Windows, pyserial keeps the cause only as text. Access is denied to a port in use."""
    found = re.search(r"could not open port .*: \w+Error\((\d+),", message)
    return {errno.EACCES: errno.EBUSY}.get(int(found[1]), int(found[1])) if found else None
