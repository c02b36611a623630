"""The real driver and the real firmware, joined by a pty, in simulated time."""

import shutil
from ctypes.util import find_library

import numpy as np

from bci_robot.display.leds.driver import POLL_S, LedBoard
from bci_robot.display.leds.frames import encode_frame
from bci_robot.sim.leds.board import SimulatedBoard
from bci_robot.sim.leds.chip import LED_PINS
from tests.support import require


def require_simulator():
    tools = all(shutil.which(tool) for tool in ("make", "cc", "avr-gcc"))
    require(tools and find_library("simavr"), "make, gcc, gcc-avr, avr-libc and libsimavr-dev")


def rises_s(board, after_s=0.0):
    """Every time that any LED lit up."""
    times_s = np.sort(np.concatenate([board.times_s(pin, True) for pin in LED_PINS]))
    return times_s[times_s >= after_s]


def dark_since_s(board):
    """When the last LED went out; infinity while one is lit."""
    falls_s = np.concatenate([board.times_s(pin, False) for pin in LED_PINS])
    return falls_s.max() if len(falls_s) == len(rises_s(board)) else np.inf


def grid_fit(times_s):
    """The frequency of evenly spaced edges, and their peak-to-peak distance from that grid."""
    counts = np.arange(len(times_s))
    line = np.polyfit(counts, times_s, 1)
    return 1 / line[0], np.ptp(times_s - np.polyval(line, counts))


def fill_the_line(board):
    """Keep it 80 % full, with frames that the board has to check and throw away."""
    junk = encode_frame(bytes(range(1, 40)))[:-2] + b"\1\0"
    board.to_board = lambda data: data + 2 * junk


class Bench:
    def __init__(self, **options):
        self.board = SimulatedBoard(**{"boot_s": 0.1, **options})
        self.board.start(0.0)
        self.driver = LedBoard(self.board.port)
        self.now_s = 0.0
        self.shown = []

    def run(self, seconds, host=True, until=None):
        for _ in range(round(seconds / POLL_S)):
            if until and until():
                return True
            self.now_s += POLL_S
            if host:
                self.shown += self.driver.poll(self.now_s)
            self.board.tick(self.now_s)
        return False

    def connect(self):
        assert self.run(10, until=lambda: self.driver.ready), self.driver.problem
        return self

    def close(self):
        self.driver.close(self.now_s)
        self.board.close(self.now_s)
