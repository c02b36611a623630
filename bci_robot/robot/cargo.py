"""Whether the robot has been given something, and whether it still has it."""

import math

from bci_robot.messages.skills import Carrying, Loaded

DROPPED_AFTER_S = 1.0
"""A load that shifts on a threshold may be off its sensor for a moment."""


class Cargo:
    """It listens while a task is paused too, so a press during a check-in is not lost."""

    def __init__(self) -> None:
        self.loaded = False
        self._holds = False
        self._sensed = False
        self._empty_since_s = math.inf

    def expect(self) -> None:
        """Only what happens from now on counts, not what an earlier errand left on the tray."""
        self.loaded = self._sensed = False

    def hear(self, message: Loaded | Carrying, now_s: float) -> None:
        if isinstance(message, Loaded):
            self.loaded |= message.pressed
        elif message.holds != self._holds:
            self._holds = message.holds
            self._empty_since_s = math.inf if message.holds else now_s
            if message.holds:
                self.loaded = self._sensed = True

    def is_dropped(self, now_s: float) -> bool:
        """Only a sensor that has felt the load can tell."""
        return self._sensed and now_s - self._empty_since_s >= DROPPED_AFTER_S
