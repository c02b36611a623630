"""How fast and how far the robot may go on the person's last sign of life."""

import math
from collections import deque
from statistics import median

from bci_robot.config.sections.safety import SafetySettings
from bci_robot.messages.navigation import Pose

SLOWEST_M_S = 0.1
"""Below this, Nav2 takes the robot for stuck."""
SLOW_STOP_S = 20.0
"""A longer stop time shortens the distance between check-ins in proportion."""
LEAST_SHARE = 1 / 3
ANSWERS_KEPT = 5


class Leeway:
    """Nobody can tell when the person began to want Stop. So their stop time is measured on the
    questions that are put to them, such as the confirmation, which need at least as much evidence.
    """

    def __init__(self, settings: SafetySettings) -> None:
        self._settings = settings
        self._answers_s: deque[float] = deque(maxlen=ANSWERS_KEPT)
        self._driven_m = self._worked_s = 0.0
        self._pose: Pose | None = None

    @property
    def stop_time_s(self) -> float:
        return median(self._answers_s or [0.0])

    @property
    def speed_limit_m_s(self) -> float:
        """0 for no limit."""
        if not self.stop_time_s:
            return 0.0
        return max(SLOWEST_M_S, self._settings.stop_distance_m / self.stop_time_s)

    @property
    def is_spent(self) -> bool:
        share = max(LEAST_SHARE, SLOW_STOP_S / max(self.stop_time_s, SLOW_STOP_S))
        far = self._driven_m >= share * self._settings.check_in_m
        return far or self._worked_s >= self._settings.check_in_s

    def renew(self, answered_in_s: float) -> None:
        self._answers_s.append(answered_in_s)
        self.restart()

    def restart(self) -> None:
        self._driven_m = self._worked_s = 0.0

    def forget(self) -> None:
        self._answers_s.clear()

    def move_to(self, pose: Pose) -> None:
        before, self._pose = self._pose or pose, pose
        self._driven_m += math.hypot(pose.x_m - before.x_m, pose.y_m - before.y_m)

    def work(self, seconds: float) -> None:
        self._worked_s += seconds
