"""One navigation goal at a time, with a deadline on every answer."""

import math
from dataclasses import dataclass, replace
from typing import Any

from bci_robot.messages.navigation import (
    DockGoal,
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
    **dict.fromkeys((901, 902, 903, 904, 905, 906, 999), "dock_failed"),
}
"""By the error codes of Nav2's FollowPath, ComputePathToPose, Spin, BackUp and DockRobot."""
_QUIET_ROBOT_S = 1.0
"""Nav2 sends feedback many times a second. After this long without, the robot is held still."""
_SILENT_ROBOT_S = 10.0

Request = NavigateGoal | SpinGoal | DockGoal


@dataclass
class Goal:
    """What has become of one request."""

    request: Request
    end: str = ""
    """Empty while it lasts; then succeeded, withdrawn, cancelled or a reason for failure."""
    accepted: bool = False
    feedback: GoalFeedback | None = None
    heard_s: float = math.nan
    """When it was sent, cancelled or last heard of, on the stack's clock."""
    heard_robot_s: float = math.nan
    due_s: float = -math.inf
    """When to send it again, after a navigator that is still starting has refused it."""

    @property
    def running(self) -> bool:
        """Nav2 accepts a drive before it has loaded the tree, so only feedback shows that."""
        return (
            self.feedback is not None if isinstance(self.request, NavigateGoal) else self.accepted
        )


class Goals:
    """The client of the navigator. What it wants sent collects in `outbox`.

    A goal is sent only once the one before it has ended, or its cancel has gone unanswered:
    Nav2 aborts a goal whose tree differs from that of the running one, and drives on.
    A navigator that is absent, inactive or slow to begin is waited for, for `wait_s`.
    """

    def __init__(self, patience_s: float, wait_s: float = 0.0) -> None:
        self.healthy = True
        """False while a server of Nav2 is silent, when nothing is sent and nothing steers."""
        self._wait_s = wait_s
        self._waiting_since_s: float | None = None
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
        if not (goal and goal.running and self.healthy):
            return False
        return not self._is_silent(goal, self._patience_s / 5, _QUIET_ROBOT_S)

    @property
    def held_up(self) -> bool:
        """Whether the navigator has kept the current goal waiting for longer than is usual."""
        return bool(self.current) and not self.steering and self._waited_s() > self._patience_s / 2

    def start_waiting(self, now_s: float) -> None:
        """The wait for the navigator counts from here."""
        self._waiting_since_s = now_s

    def begin(self, request: Request) -> Goal:
        self.withdraw()
        if self._waiting_since_s is None:
            self._waiting_since_s = self._now_s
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
        elif self._waited_s() < self._wait_s:
            self._send_again(goal)
        else:
            goal.end = "navigator_absent" if message.answer == "absent" else "navigator_inactive"
        if goal.running:
            self._waiting_since_s = None
        if goal.end:
            self.current = None

    def tick(self, now_s: float, robot_s: float) -> None:
        self._now_s, self._robot_s = now_s, robot_s
        if self._leaving and now_s - self._leaving.heard_s > self._patience_s:
            self._leaving = None
        self._send_when_clear()
        goal = self.current
        if goal is None:
            return
        unanswered_s = now_s - goal.heard_s
        if goal.running:
            lost = self._is_silent(goal, self._patience_s, _SILENT_ROBOT_S)
        else:
            lost = self._waited_s() > self._wait_s and unanswered_s > self._patience_s
        if lost:
            self.withdraw()
            goal.end = "no_reply"
        elif not goal.accepted and unanswered_s > 4 * self._patience_s:
            # DDS can lose the first request to a server that it has only just found.
            self.outbox.append(GoalCancel(goal.request.id))
            self._send_again(goal)

    def _waited_s(self) -> float:
        return 0.0 if self._waiting_since_s is None else self._now_s - self._waiting_since_s

    def _is_silent(self, goal: Goal, for_s: float, for_robot_s: float) -> bool:
        # A paused simulator is silent too, but then the robot's clock stands still.
        return (
            isinstance(goal.request, NavigateGoal)
            and self._now_s - goal.heard_s > for_s
            and self._robot_s - goal.heard_robot_s > for_robot_s
        )

    def _send_again(self, goal: Goal) -> None:
        self._last_id += 1
        goal.request, goal.feedback = replace(goal.request, id=self._last_id), None
        goal.heard_s, goal.due_s = math.nan, self._now_s + self._patience_s / 5

    def _send_when_clear(self) -> None:
        goal = self.current
        clear = self.healthy and self._leaving is None
        if goal and clear and math.isnan(goal.heard_s) and self._now_s >= goal.due_s:
            goal.heard_s, goal.heard_robot_s = self._now_s, self._robot_s
            self.outbox.append(goal.request)
