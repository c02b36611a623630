"""How fast and how far the robot may go on the person's last sign of life."""

import math
from collections import deque
from statistics import median

from bci_robot.config.sections.safety import SafetySettings
from bci_robot.messages.dialogue import Leaning
from bci_robot.messages.navigation import Pose

SLOWEST_M_S = 0.1
"""Below this, Nav2 takes the robot for stuck."""
SLOW_STOP_S = 20.0
"""A longer stop time shortens the distance between check-ins in proportion."""
LEAST_SHARE = 1 / 3
ANSWERS_KEPT = 5

SLOWING_SHARE, CREEPING_SHARE, STANDING_SHARE = 1 / 3, 2 / 3, 4 / 3
"""Of the stop distance: what the robot does once it has driven that far in doubt."""
SLOWING_FROM_M_S = 0.5
FORGIVEN_SHARE_PER_S = 1 / 12
"""Rest wears the doubt off slowly, since a person who wants Stop can seem at rest for a moment."""


class Leeway:
    """Nobody can tell when the person began to want Stop. So their stop time is measured on the
    questions that are put to them, such as the confirmation, which need at least as much evidence.

    One Stop can take many times that long. So the robot also slows while it drives in doubt, which
    is for as long as the rounds for Stop do not show that the person is at rest.
    """

    def __init__(self, settings: SafetySettings) -> None:
        self.leaning: Leaning = "unknown"
        self.speed_up = 1.0
        """Of a simulated world. The person reads no faster in it, so doubt grows no faster."""
        self._settings = settings
        self._answers_s: deque[float] = deque(maxlen=ANSWERS_KEPT)
        self._driven_m = self._worked_s = 0.0
        self._in_doubt = 0.0
        """The distance driven in doubt, as a share of the stop distance."""
        self._pose: Pose | None = None

    @property
    def stop_time_s(self) -> float:
        return median(self._answers_s or [0.0])

    @property
    def speed_limit_m_s(self) -> float:
        """0 for no limit."""
        limits_m_s = []
        if self.stop_time_s:
            limits_m_s.append(self._settings.stop_distance_m / self.stop_time_s)
        if self._doubt > SLOWING_SHARE:
            left = (CREEPING_SHARE - self._doubt) / (CREEPING_SHARE - SLOWING_SHARE)
            limits_m_s.append(round(SLOWEST_M_S + left * (SLOWING_FROM_M_S - SLOWEST_M_S), 2))
        return max(SLOWEST_M_S, min(limits_m_s)) if limits_m_s else 0.0

    @property
    def awaits_stop(self) -> bool:
        """The robot has gone as far as it may while the person seems to be selecting Stop."""
        return self.leaning == "stop" and self._doubt >= STANDING_SHARE

    @property
    def is_spent(self) -> bool:
        share = max(LEAST_SHARE, SLOW_STOP_S / max(self.stop_time_s, SLOW_STOP_S))
        far = self._driven_m >= share * self._settings.check_in_m
        return far or self._worked_s >= self._settings.check_in_s

    @property
    def _doubt(self) -> float:
        return 0.0 if self.leaning == "unknown" else self._in_doubt

    def renew(self, answered_in_s: float) -> None:
        self._answers_s.append(answered_in_s)
        self.restart()

    def restart(self) -> None:
        self._driven_m = self._worked_s = self._in_doubt = 0.0

    def forget(self) -> None:
        self._answers_s.clear()

    def move_to(self, pose: Pose) -> None:
        before, self._pose = self._pose or pose, pose
        step_m = math.hypot(pose.x_m - before.x_m, pose.y_m - before.y_m)
        self._driven_m += step_m
        if self.leaning != "rest":
            share = step_m / self.speed_up / self._settings.stop_distance_m
            self._in_doubt = min(self._in_doubt + share, STANDING_SHARE)

    def work(self, seconds: float) -> None:
        self._worked_s += seconds
        if self.leaning == "rest":
            self._in_doubt = max(0.0, self._in_doubt - FORGIVEN_SHARE_PER_S * seconds)
