"""A simulated LED board that the real driver opens as a serial port."""

import os
import random
import select
import tempfile
import uuid
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from bci_robot.display.leds.driver import POLL_S
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.leds.chip import CLOCK_HZ, LED_PINS, Chip, PinEdge


class SimulatedBoard(Component):
    """The chip behind a pty, on the stack's clock. List it after the driver's component.

    Like an Uno it resets when its port is opened, is deaf for `boot_s`, and then emits noise.
    It has its own power, so it runs on when the cable is pulled.
    """

    period_s = POLL_S

    def __init__(
        self,
        clock_error: float = 0.0,
        boot_s: float = 2.0,
        wiring: Sequence[int] = LED_PINS,
        elf: Path | None = None,
    ) -> None:
        self.wiring = tuple(wiring)
        """The pin that each LED is wired to."""
        self.edges: deque[PinEdge] = deque(maxlen=50_000)
        self.to_board: Callable[[bytes], bytes] = bytes
        self.to_host: Callable[[bytes], bytes] = bytes
        """What the cable does to the bytes, each way."""
        self._elf = elf
        self._clock_hz = CLOCK_HZ * (1 + clock_error)
        self._boot_s = boot_s
        self._folder = Path(tempfile.gettempdir()) / f"led-board-{uuid.uuid4().hex}"
        self.port = str(self._folder / "port")
        self._pty: int | None = None
        self._opened = False
        self._noise = random.Random(0)
        self._zero_s = self._now_s = 0.0
        self._awake_s: float | None = None

    def plug(self) -> None:
        import tty

        self._pty, far_end = os.openpty()
        tty.setraw(far_end)
        Path(self.port).symlink_to(os.ttyname(far_end))
        os.close(far_end)
        os.set_blocking(self._pty, False)

    def unplug(self) -> None:
        if self._pty is not None:
            Path(self.port).unlink()
            os.close(self._pty)
        self._pty, self._opened = None, False

    def reset(self) -> None:
        self._awake_s = self._now_s + self._boot_s
        self._chip.reset(self._cycle(self._awake_s))

    def start(self, now_s: float) -> Messages:
        self._zero_s = self._now_s = now_s
        self._chip = Chip(self._elf)
        self._folder.mkdir(mode=0o700)
        self.plug()
        return ()

    def tick(self, now_s: float) -> Messages:
        arrived = self._read()
        while self._now_s < now_s:
            self._now_s = min(now_s, self._now_s + 0.5)
            sent, edges = self._chip.run(self._cycle(self._now_s))
            self.edges += edges
            self._write(sent)
        # Last, so that no byte arrives before it was sent, however late this tick is.
        if self._awake_s is None:
            self._chip.receive(self.to_board(arrived))
        elif now_s >= self._awake_s:
            self._awake_s = None
            self._write(self._noise.randbytes(40))
        return ()

    def close(self, now_s: float) -> Messages:
        self.unplug()
        self._chip.close()
        self._folder.rmdir()
        return ()

    def times_s(self, pin: int, lit: bool) -> np.ndarray:
        """When a pin rose, or fell, on the stack's clock."""
        cycles = [edge.cycle for edge in self.edges if edge.pin == pin and edge.lit == lit]
        return self._zero_s + np.array(cycles, dtype=float) / self._clock_hz

    def lit(self, led: int, times_s: np.ndarray) -> np.ndarray:
        """Whether an LED was lit at each of some recent, increasing times."""
        cycles = (times_s - self._zero_s) * self._clock_hz
        lit = np.zeros(len(cycles), dtype=bool)
        settled = len(cycles)
        for edge in reversed(self.edges):
            if not settled:
                break
            if edge.pin == self.wiring[led]:
                first = int(np.searchsorted(cycles[:settled], edge.cycle))
                lit[first:settled] = edge.lit
                settled = first
        return lit

    def _cycle(self, time_s: float) -> int:
        return round((time_s - self._zero_s) * self._clock_hz)

    def _read(self) -> bytes:
        if self._pty is None:
            return b""
        watcher = select.poll()
        watcher.register(self._pty, select.POLLIN)
        events = sum(event for _, event in watcher.poll(0))
        was_open, self._opened = self._opened, not events & select.POLLHUP
        if self._opened and not was_open:
            self.reset()
        with suppress(OSError):
            return os.read(self._pty, 4096) if events & select.POLLIN else b""
        return b""

    def _write(self, data: bytes) -> None:
        if data and self._pty is not None and self._opened:
            with suppress(OSError):
                os.write(self._pty, self.to_host(data))
