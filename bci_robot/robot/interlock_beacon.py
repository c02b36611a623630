"""Tells controllers that the gate cannot hold, such as an arm's, whether they may move."""

from typing import Any

from bci_robot.messages.errands import GateStatus, TakeOverStatus
from bci_robot.messages.skills import MotionAllowed
from bci_robot.runtime.component import Component, Messages


class InterlockBeacon(Component):
    """Repeats the gate's verdict, but for its wish that the navigator have a goal.

    It shares the gate's process, so it falls silent if the gate does.
    """

    subscribes = (GateStatus, TakeOverStatus)
    publishes = (MotionAllowed,)

    def __init__(self, period_s: float) -> None:
        self.period_s = period_s
        self._allowed = False

    def handle(self, message: Any, now_s: float) -> Messages:
        before = self._allowed
        if isinstance(message, TakeOverStatus):
            self._allowed &= not message.left_s
        elif not message.open:
            # Every task begins, and resumes, with no goal. An operator's open gate is no errand.
            self._allowed = message.reason == "no_goal"
        return () if self._allowed == before else (MotionAllowed(self._allowed),)

    def tick(self, now_s: float) -> Messages:
        return (MotionAllowed(self._allowed),)

    def close(self, now_s: float) -> Messages:
        return (MotionAllowed(False),)
