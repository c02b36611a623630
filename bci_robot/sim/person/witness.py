"""What a bystander sees of a demo: how far the robot drives, and which alarms sound."""

import math
from typing import Any

from bci_robot.messages.dialogue import AlarmStatus
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.setup import InputStatus, Readability
from bci_robot.runtime.component import Component, Messages

NOTICING_S = 15.0
"""A fault is noticed within this long, so only a longer calm shows that no alarm is coming."""


class Witness(Component):
    """`alarm_after_s` is how long a signal fault takes to raise the alarm; 0 if there is none."""

    subscribes = (Odometry, AlarmStatus, Readability, InputStatus)

    def __init__(self, alarm_after_s: float = 0.0) -> None:
        self.metres = 0.0
        self.alarms: list[str] = []
        """The cause of each alarm so far."""
        self._alarm_after_s = alarm_after_s
        self._pose: Pose | None = None
        self._sounding: tuple[str, ...] = ()
        self._troubles: set[type] = set()
        self._troubled_s = -math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Odometry(pose):
                before, self._pose = self._pose or pose, pose
                self.metres += math.hypot(pose.x_m - before.x_m, pose.y_m - before.y_m)
            case AlarmStatus(causes):
                self.alarms += [cause for cause in causes if cause not in self._sounding]
                self._sounding = causes
            case Readability(False) | InputStatus(False):
                self._troubles.add(type(message))
            case _ if type(message) in self._troubles:
                self._troubles.remove(type(message))
                self._troubled_s = now_s
        return ()

    @property
    def is_cut_off(self) -> bool:
        """The person cannot be read, and the product has called for help."""
        return bool(self._troubles and set(self._sounding) - {"help"})

    def awaits_alarm(self, since_s: float, now_s: float) -> bool:
        """Whether a demo whose requests were all settled at `since_s` should go on."""
        if not self._alarm_after_s or self.is_cut_off:
            return False
        calm = not self._troubles and now_s - max(since_s, self._troubled_s) > NOTICING_S
        return not calm and now_s - since_s < self._alarm_after_s + 2 * NOTICING_S
