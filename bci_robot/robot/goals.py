"""One navigation goal at a time, with a deadline on every answer."""

import math
from dataclasses import dataclass, replace
from typing import Any

from bci_robot.messages.navigation import (
    GoalCancel,
    GoalFeedback,
    GoalReply,
    GoalResult,
    NavigateGoal,
    SpinGoal,
)

_REASONS = {
    **dict.fromkeys((102, 202, 702, 712), "not_localised"),
    **dict.fromkeys((104, 105, 106, 205, 701, 703, 711, 714), "blocked"),
    **dict.fromkeys((203, 204), "off_map"),
    206: "goal_occupied",
    **dict.fromkeys((207, 208), "no_path"),
}
"""By the error codes of Nav2's FollowPath, ComputePathToPose, Spin and BackUp."""
_SILENT_ROBOT_S = 5.0


@dataclass
class Goal:
    """What has become of one request."""

    request: NavigateGoal | SpinGoal
    end: str = ""
    """Empty while it lasts; then succeeded, withdrawn, cancelled or a reason for failure."""
    accepted: bool = False
    feedback: GoalFeedback | None = None
    heard_s: float = math.nan
    """When it was sent, cancelled or last heard of, on the stack's clock."""
    heard_robot_s: float = math.nan


class Goals:
    """The client of the navigator. What it wants sent collects in `outbox`.

    A goal is sent only once the one before it has ended, or its cancel has gone unanswered:
    Nav2 aborts a goal whose tree differs from that of the running one, and drives on.
    """

    def __init__(self, patience_s: float) -> None:
        self.outbox: list[Any] = []
        self.current: Goal | None = None
        self._patience_s = patience_s
        self._leaving: Goal | None = None
        self._last_id = 0
        self._now_s = self._robot_s = 0.0

    @property
    def steering(self) -> bool:
        """Whether the navigator has shown that it is running the current goal."""
        goal = self.current
        if goal is None:
            return False
        return goal.accepted if isinstance(goal.request, SpinGoal) else goal.feedback is not None

    def begin(self, request: NavigateGoal | SpinGoal) -> Goal:
        self.withdraw()
        self._last_id += 1
        self.current = goal = Goal(replace(request, id=self._last_id))
        self._send_when_clear()
        return goal

    def withdraw(self) -> None:
        goal, self.current = self.current, None
        if goal is None:
            return
        goal.end = "withdrawn"
        if not math.isnan(goal.heard_s):
            goal.heard_s = self._now_s
            self._leaving = goal
            self.outbox.append(GoalCancel(goal.request.id))

    def cancel_strangers(self) -> None:
        """End goals that an earlier process may have left running."""
        self.outbox.append(GoalCancel(0))

    def hear(self, message: GoalReply | GoalFeedback | GoalResult, now_s: float) -> None:
        self._now_s = now_s
        accepted = isinstance(message, GoalReply) and message.answer == "accepted"
        goal = self.current
        if goal is None or message.id != goal.request.id:
            if accepted and message.id <= self._last_id:
                # Until now there was no handle by which to cancel it.
                self.outbox.append(GoalCancel(message.id))
            elif self._leaving and message.id == self._leaving.request.id:
                self._leaving = self._leaving if isinstance(message, GoalFeedback) else None
                self._send_when_clear()
            return
        goal.heard_s, goal.heard_robot_s = now_s, self._robot_s
        if isinstance(message, GoalFeedback):
            goal.feedback = message
        elif isinstance(message, GoalResult):
            # Several of Nav2's aborts carry no code, so the status decides.
            failure = _REASONS.get(message.error_code, "navigation_failed")
            goal.end = "succeeded" if message.status == "succeeded" else failure
            if message.status == "canceled":
                goal.end = "cancelled"
            elif goal.end == "navigation_failed" and goal.feedback is None:
                self.cancel_strangers()
        elif accepted:
            goal.accepted = True
        else:
            goal.end = "navigator_absent" if message.answer == "absent" else "navigator_inactive"
        if goal.end:
            self.current = None

    def tick(self, now_s: float, robot_s: float) -> None:
        self._now_s, self._robot_s = now_s, robot_s
        if self._leaving and now_s - self._leaving.heard_s > self._patience_s:
            self._leaving = None
        self._send_when_clear()
        goal = self.current
        if goal is None or not now_s - goal.heard_s > self._patience_s:
            return
        # A paused simulator is silent too, but then the robot's clock stands still.
        stalled = robot_s - goal.heard_robot_s > _SILENT_ROBOT_S
        if not goal.accepted or (stalled and isinstance(goal.request, NavigateGoal)):
            self.withdraw()
            goal.end = "no_reply"

    def _send_when_clear(self) -> None:
        goal = self.current
        if goal and self._leaving is None and math.isnan(goal.heard_s):
            goal.heard_s, goal.heard_robot_s = self._now_s, self._robot_s
            self.outbox.append(goal.request)
