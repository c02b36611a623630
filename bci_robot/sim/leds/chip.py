"""The real firmware on a simulated ATmega328P."""

import ctypes
import hashlib
import shutil
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bci_robot.config.paths import cache_folder, shipped
from bci_robot.config.private_files import make_private_folder
from bci_robot.runtime.errors import BciRobotError

CLOCK_HZ = 16_000_000
LED_PINS = (3, 5, 6, 9, 10, 11)
SYNC_PIN = 7

_CAPACITY = 4096  # as in harness.c
_PACKAGES = "Install make, gcc, gcc-avr, avr-libc, libsimavr-dev and libelf-dev"


@dataclass(frozen=True)
class PinEdge:
    """A change that a photodiode would see: the PWM carrier is taken out."""

    cycle: int
    pin: int
    lit: bool
    high_cycles: int
    """On a falling edge: how long the pin was high since the rising one."""


def build_simulator() -> Path:
    """The cached folder with the firmware's ELF and the harness, built from today's sources."""
    hardware = shipped("hardware")
    sources = [hardware / "Makefile", *hardware.glob("led_board/*"), *hardware.glob("simulator/*")]
    digest = hashlib.sha256(b"".join(p.read_bytes() for p in sorted(sources) if p.is_file()))
    folder = cache_folder() / f"led-board-{digest.hexdigest()[:16]}"
    if folder.is_dir():
        return folder
    if not shutil.which("make"):
        raise BciRobotError(f"Cannot build the simulated LED board without make. {_PACKAGES}.")
    with tempfile.TemporaryDirectory(dir=make_private_folder(folder.parent)) as scratch:
        # In a copy, so that make sees no path with a space in it.
        copy = shutil.copytree(hardware, Path(scratch) / "hardware")
        command = ["make", "simulator", "BUILD=built"]
        made = subprocess.run(command, cwd=copy, capture_output=True, text=True, timeout=300)
        if made.returncode:
            cause = made.stderr.strip().partition("\n")[0]
            raise BciRobotError(f"Cannot build the simulated LED board: {cause}. {_PACKAGES}.")
        with suppress(OSError):  # another process was quicker
            (copy / "built").rename(folder)
    return folder


@cache
def _harness(folder: Path) -> ctypes.CDLL:
    try:
        harness = ctypes.CDLL(str(folder / "harness.so"))
    except OSError as error:
        raise BciRobotError(f"Cannot load the simulated LED board: {error}. {_PACKAGES}.") from None
    pointer, size, cycle = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_uint64
    for function, result, arguments in (
        (harness.board_open, pointer, [ctypes.c_char_p]),
        (harness.board_close, None, [pointer]),
        (harness.board_reset, None, [pointer, cycle]),
        (harness.board_receive, size, [pointer, ctypes.c_char_p, size]),
        (harness.board_run, ctypes.c_bool, [pointer, cycle]),
        (harness.board_take_sent, size, [pointer, pointer]),
        (harness.board_take_edges, size, [pointer, pointer]),
    ):
        function.restype, function.argtypes = result, arguments  # type: ignore[assignment]
    return harness


class Chip:
    """Runs only when told to, so nothing about it depends on how busy this machine is."""

    def __init__(self, elf: Path | None = None) -> None:
        folder = build_simulator()
        self._harness = _harness(folder)
        self._bytes = ctypes.create_string_buffer(_CAPACITY)
        self._edges = (ctypes.c_uint64 * (4 * _CAPACITY))()
        self._chip = self._harness.board_open(bytes(elf or folder / "led_board.elf"))
        if not self._chip:
            raise BciRobotError(f"Cannot load the firmware. Delete {folder} to build it again.")

    def reset(self, awake_at_cycle: int) -> None:
        self._harness.board_reset(self._chip, awake_at_cycle)

    def receive(self, data: bytes) -> None:
        """Queue bytes for the UART. Beyond 4 kB they are lost, as in an adapter's buffer."""
        self._harness.board_receive(self._chip, data, len(data))

    def run(self, until_cycle: int) -> tuple[bytes, list[PinEdge]]:
        """What the chip sent, and what its pins did. Call at least once a simulated second."""
        if not self._harness.board_run(self._chip, until_cycle):
            raise RuntimeError("The firmware crashed")
        n_bytes = self._harness.board_take_sent(self._chip, self._bytes)
        n_edges = self._harness.board_take_edges(self._chip, self._edges)
        rows = (self._edges[4 * i : 4 * i + 4] for i in range(n_edges))
        edges = [PinEdge(cycle, pin, bool(lit), high) for cycle, pin, lit, high in rows]
        return ctypes.string_at(self._bytes, n_bytes), edges

    def close(self) -> None:
        if self._chip:
            self._harness.board_close(self._chip)
            self._chip = None
