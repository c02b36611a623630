"""Which task may move the robot. The gate and the task runner each judge this for themselves."""

import math

from bci_robot.messages.errands import Heartbeat, Stop
from bci_robot.messages.nodes import Alive


class MotionInterlock:
    """Follows the dialogue's heartbeat and the pulse of one `partner` node.

    A task is barred for good by a stop, by a lapse of either signal, or when the heartbeat stops
    naming it. So is a task already under way at the first heartbeat: it may have been stopped
    before this process started.
    """

    def __init__(self, timeout_s: float, partner: str) -> None:
        self.task_id = ""
        self.paused = self._unconfirmed = False
        self.max_linear_m_s = math.inf
        self._timeout_s = timeout_s
        self._partner = partner
        self._beat_s: float | None = None
        self._partner_s: float | None = None
        self._named_s = 0.0
        self._barred: dict[str, str] = {}

    def hear(self, message: object, now_s: float) -> None:
        # A late signal must not hide the gap before it.
        self.check(now_s)
        if isinstance(message, Stop):
            self.bar(self.task_id, "stopped")
        elif isinstance(message, Alive) and message.node_name == self._partner:
            self._partner_s = now_s
        elif isinstance(message, Heartbeat):
            if self._beat_s is None:
                self.bar(message.task_id, "link_lost")
            if message.task_id != self.task_id:
                self.bar(self.task_id, "stopped")
                self._named_s = now_s
            self.task_id, self.paused, self._beat_s = message.task_id, message.paused, now_s
            self._unconfirmed = message.unconfirmed
            self.max_linear_m_s = message.max_linear_m_s if message.max_linear_m_s > 0 else math.inf

    def check(self, now_s: float) -> None:
        """Bar the present task if a signal has lapsed."""
        if self.task_id:
            partner_s = self._named_s if self._partner_s is None else self._partner_s
            if not (self._fresh(self._beat_s, now_s) and self._fresh(partner_s, now_s)):
                self.bar(self.task_id, "link_lost")

    def bar(self, task_id: str, reason: str) -> None:
        if task_id:
            self._barred.setdefault(task_id, reason)

    def barred(self, task_id: str) -> str:
        """Why a task may never move again: "stopped" or "link_lost"; else ""."""
        return self._barred.get(task_id, "")

    def refusal(self, now_s: float) -> str:
        """Why nothing may move now; "" if the named task may."""
        if not self.task_id:
            return "no_task" if self._fresh(self._beat_s, now_s) else "no_heartbeat"
        if reason := self.barred(self.task_id):
            return reason
        if self._unconfirmed:
            return "unconfirmed"
        if self._partner_s is None:
            return "no_goal"
        return "paused" if self.paused else ""

    def _fresh(self, heard_s: float | None, now_s: float) -> bool:
        return heard_s is not None and now_s - heard_s <= self._timeout_s
