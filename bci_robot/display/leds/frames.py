"""The serial protocol, as docs/reference/formats.md gives it."""

import struct
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from bci_robot.messages.stimulus import Code
from bci_robot.runtime.errors import BciRobotError, require_range

VERSION = 1
"""Every board speaks it, so it is used unless codes are needed."""
CODES_VERSION = 2
MAX_CODE_BITS = 256
BAUD = 115_200
N_LEDS = 6
TICK_S = 128e-6
MIN_HZ, MAX_HZ = 1.0, 60.0
MAX_SHOW_S = 60.0

_MAX_CODED = 48 + 4 + 1
_REPLY_BIT = 0x80
_REPLY = struct.Struct("<5BIIH")


class Command(IntEnum):
    HELLO = 1
    PING = 2
    FLICKER = 3
    FLASH = 4
    DARK = 5
    CODE = 6
    PLAY = 7


class Status(IntEnum):
    OK = 0
    WRONG_VERSION = 1
    NO_HELLO = 2
    BAD_COMMAND = 3


class State(IntEnum):
    DARK = 0
    SHOWING = 1
    TIME_UP = 2
    HOST_SILENT = 3


@dataclass(frozen=True)
class Light:
    """One LED's flicker. It is lit for the first `duty_percent` of a cycle, and starts at
    `phase_deg` into it."""

    frequency_hz: float
    phase_deg: float = 0.0
    duty_percent: int = 50
    brightness_percent: int = 100

    def __post_init__(self) -> None:
        for name, value, low, high in (
            ("frequency in Hz", self.frequency_hz, MIN_HZ, MAX_HZ),
            ("phase in degrees", self.phase_deg, -360, 360),
            ("duty in percent", self.duty_percent, 1, 99),
            ("brightness in percent", self.brightness_percent, 0, 100),
        ):
            require_range(f"An LED's {name}", value, low, high)


@dataclass(frozen=True)
class Reply:
    version: int
    sequence: int
    command: int
    status: int
    state: int = 0
    received_ticks: int = 0
    """When the command arrived."""
    onset_ticks: int = 0
    """When the latest flicker or flash began."""
    rejected_frames: int = 0


def encode_command(sequence: int, command: int, payload: bytes = b"", codes: bool = False) -> bytes:
    return encode_frame(bytes((CODES_VERSION if codes else VERSION, sequence, command)) + payload)


def decode_reply(body: bytes) -> Reply | None:
    """None for anything else, such as our own command echoed by some other device."""
    if len(body) < 4 or not body[2] & _REPLY_BIT:
        return None
    if body[0] not in (VERSION, CODES_VERSION):
        return Reply(body[0], body[1], body[2] - _REPLY_BIT, Status.WRONG_VERSION)
    if len(body) != _REPLY.size:
        return None
    version, sequence, command, *rest = _REPLY.unpack(body)
    return Reply(version, sequence, command - _REPLY_BIT, *rest)


def flicker_payload(lights: Sequence[Light], duration_s: float, clock_rate: float = 1.0) -> bytes:
    """`clock_rate` is the board's seconds per real second, which the values make up for."""
    if len(lights) > N_LEDS:
        raise BciRobotError(f"The board has {N_LEDS} LEDs, not {len(lights)}. Use fewer.")
    fields = b"".join(
        struct.pack(
            "<HHBB",
            round(1000 * light.frequency_hz / clock_rate),
            round(light.phase_deg) % 360,
            light.duty_percent,
            light.brightness_percent,
        )
        for light in lights
    )
    return _duration(duration_s * clock_rate) + fields.ljust(6 * N_LEDS, b"\0")


def flash_payload(
    leds: Iterable[int], duration_s: float, brightness_percent: int, sync: bool
) -> bytes:
    chosen = set(leds)
    if not chosen <= set(range(N_LEDS)):
        raise BciRobotError(f"The board has {N_LEDS} LEDs. Use no more than that.")
    return _duration(duration_s) + bytes((sum(1 << i for i in chosen), brightness_percent, sync))


def check_codes(codes: Sequence[Code]) -> None:
    shapes = {(code.rate_hz, len(code.bits)) for code in codes}
    if len(shapes) != 1 or len(codes) > N_LEDS or any(code.bits.strip("01") for code in codes):
        raise BciRobotError(
            f"The LEDs play 1 to {N_LEDS} binary codes of one rate and length. Use the screen."
        )
    require_range("A code's rate in Hz", codes[0].rate_hz, MIN_HZ, MAX_HZ)
    require_range("A code's length in bits", len(codes[0].bits), 1, MAX_CODE_BITS)


def code_payload(led: int, bits: str) -> bytes:
    return bytes((led,)) + int(bits[::-1], 2).to_bytes(-(-len(bits) // 8), "little")


def play_payload(
    codes: Sequence[Code], duration_s: float, brightness_percent: int, clock_rate: float = 1.0
) -> bytes:
    millihertz, mask = round(1000 * codes[0].rate_hz / clock_rate), (1 << len(codes)) - 1
    fields = struct.pack("<HHBB", millihertz, len(codes[0].bits), mask, brightness_percent)
    return _duration(duration_s * clock_rate) + fields


def _duration(seconds: float) -> bytes:
    return struct.pack("<H", max(1, round(1000 * min(seconds, MAX_SHOW_S))))


def encode_frame(body: bytes) -> bytes:
    # COBS, for frames too short to need its rule for long runs.
    runs = (body + struct.pack("<I", zlib.crc32(body))).split(b"\0")
    return b"\0" + b"".join(bytes((len(run) + 1,)) + run for run in runs) + b"\0"


class FrameParser:
    """Finds the good frames in a stream, however it is cut up."""

    def __init__(self) -> None:
        self._partial = b""

    def feed(self, data: bytes) -> list[bytes]:
        """The bodies of the frames that `data` completes."""
        *whole, partial = (self._partial + data).split(b"\0")
        self._partial = partial[: _MAX_CODED + 1]
        bodies = [_checked_body(coded) for coded in whole if coded]
        return [body for body in bodies if body]


def _checked_body(coded: bytes) -> bytes:
    if len(coded) > _MAX_CODED:
        return b""
    runs, at = [], 0
    while at < len(coded):
        runs.append(coded[at + 1 : at + coded[at]])
        at += coded[at]
    plain = b"\0".join(runs)
    intact = at == len(coded) and plain[-4:] == struct.pack("<I", zlib.crc32(plain[:-4]))
    return plain[:-4] if intact else b""
