"""The last word on whether the base moves."""

import math
from typing import Any

from bci_robot.messages.errands import (
    GateStatus,
    Heartbeat,
    Steering,
    Stop,
    TakeOver,
    TakeOverStatus,
)
from bci_robot.messages.navigation import BaseVelocity, WantedVelocity
from bci_robot.messages.nodes import Alive
from bci_robot.robot.interlock import MotionInterlock
from bci_robot.robot.take_over import TakeOverLease
from bci_robot.runtime.component import Component, Messages

_STILL = BaseVelocity(0.0, 0.0)
_ZERO_REPEATS = 10


class Gate(Component):
    """Answers each wanted velocity with that velocity, limited, or with zero.

    It never repeats a motion, so a base's own command time-out still works. Zero is repeated for a
    while in case one is lost; then the gate is silent, and leaves the base to a joystick or a dock.
    """

    subscribes = (WantedVelocity, Heartbeat, Stop, Alive, Steering, TakeOver)
    publishes = (BaseVelocity, GateStatus, TakeOverStatus)

    def __init__(self, timeout_s: float, max_linear_m_s: float, max_angular_rad_s: float) -> None:
        self.period_s = timeout_s / 5
        self._timeout_s = timeout_s
        self._max_linear_m_s = max_linear_m_s
        self._max_angular_rad_s = max_angular_rad_s
        self._interlock = MotionInterlock(timeout_s, partner="tasks")
        self._status = GateStatus(False, "no_heartbeat")
        self._lease = TakeOverLease(timeout_s)
        self._taken_over = TakeOverStatus()
        self._steering = ""
        self._steering_s = self._wanted_s = -math.inf
        self._moving = False
        # The gate before this one may have died with the base in motion.
        self._zeros_owed = _ZERO_REPEATS

    def start(self, now_s: float) -> Messages:
        return (_STILL, self._status, self._taken_over)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Alive) and message.node_name != "tasks":
            return ()
        self._interlock.hear(message, now_s)
        self._lease.hear(message, now_s)
        if isinstance(message, Steering):
            self._steering, self._steering_s = message.task_id, now_s
        news = self._review(now_s)
        if isinstance(message, WantedVelocity):
            self._wanted_s = now_s
            passed = self._limited(message) if self._status.open else _STILL
            self._moving = passed != _STILL
            if self._moving:
                self._zeros_owed = 0
            return (passed, *news)
        if isinstance(message, Stop) or (self._moving and not self._status.open):
            return (self._halt(), *news)
        return news

    def tick(self, now_s: float) -> Messages:
        self._interlock.check(now_s)
        self._lease.check(now_s)
        news = self._review(now_s)
        if self._moving and (not self._status.open or now_s - self._wanted_s > self._timeout_s):
            return (self._halt(), *news)
        if self._zeros_owed:
            self._zeros_owed -= 1
            return (_STILL, *news)
        return news

    def close(self, now_s: float) -> Messages:
        return (_STILL, GateStatus(False, "link_lost", self._interlock.task_id), TakeOverStatus())

    def _halt(self) -> BaseVelocity:
        self._moving = False
        self._zeros_owed = _ZERO_REPEATS
        return _STILL

    def _review(self, now_s: float) -> Messages:
        task_id = self._interlock.task_id
        reason = self._interlock.refusal(now_s)
        if not reason and (self._steering != task_id or now_s - self._steering_s > self._timeout_s):
            reason = "no_goal"
        if self._lease.active:
            self._interlock.bar(task_id, "taken_over")
            reason = ""
        before = self._status, self._taken_over
        self._status = GateStatus(not reason, reason, task_id)
        self._taken_over = self._lease.status(now_s)
        return tuple(each for each in (self._status, self._taken_over) if each not in before)

    def _limited(self, wanted: WantedVelocity) -> BaseVelocity:
        linear, angular = wanted.linear_m_s, wanted.angular_rad_s
        if not (math.isfinite(linear) and math.isfinite(angular)):
            return _STILL
        # Both are scaled alike, so that the robot keeps to the curve that was checked for it.
        fastest_m_s = self._max_linear_m_s
        if not self._lease.active:
            fastest_m_s = min(fastest_m_s, self._interlock.max_linear_m_s)
        excess = max(1.0, abs(linear) / fastest_m_s, abs(angular) / self._max_angular_rad_s)
        return BaseVelocity(linear / excess, angular / excess)
