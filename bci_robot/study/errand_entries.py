"""What the log keeps of errands: their start, the robot's track and their end."""

import math
from dataclasses import dataclass
from typing import Any

from bci_robot.dialogue.states import UNDER_WAY
from bci_robot.messages.dialogue import DialogueStatus, Selection
from bci_robot.messages.errands import Stop, TaskRequest, TaskResult
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.setup import InputStatus, Readability
from bci_robot.study.log_writer import LogWriter

TRACK_STEP_M = 0.2


@dataclass
class _Running:
    facts: dict[str, str]
    began_s: float
    metres: float = 0.0
    stopped_by: str = ""


class ErrandEntries:
    """An errand that nobody selected, such as a trip to the dock, has no icon."""

    hears = (
        *(Selection, DialogueStatus, TaskRequest, TaskResult),
        *(Stop, Odometry, InputStatus, Readability),
    )

    def __init__(self, log: LogWriter) -> None:
        self._log = log
        self._status = DialogueStatus("setting_up")
        self._selected = ("", math.nan)
        self._running: _Running | None = None
        self._pose: Pose | None = None
        self._tracked: Pose | None = None
        self._heard: dict[type, bool] = {}

    def hear(self, message: Any, now_s: float) -> None:
        running = self._running
        match message:
            case Odometry(pose):
                before, self._pose = self._pose or pose, pose
                if running:
                    running.metres += _apart_m(before, pose)
                    if not self._tracked or _apart_m(self._tracked, pose) >= TRACK_STEP_M:
                        self._add_pose(running, now_s)
            case Selection(cell=cell):
                confirming = self._status.state == "confirming"
                self._selected = (self._status.subject if confirming else cell, now_s)
            case TaskRequest(id_, kind, target):
                self.end("stopped", "replaced", now_s)
                icon = self._selected[0] if self._selected[1] == now_s else ""
                facts = {"id": id_, "icon": icon, "kind": kind, "target": target}
                self._running = _Running(facts, now_s)
                self._log.add("errand_start", now_s, **facts)
                self._add_pose(self._running, now_s)
            case Stop(source) if running:
                running.stopped_by = running.stopped_by or source or "unknown"
            case TaskResult() if running and message.id == running.facts["id"]:
                self.end(message.outcome, message.reason, now_s, message.message)
            case InputStatus(fine) | Readability(fine):
                self._heard[type(message)] = fine
            case DialogueStatus():
                was, self._status = self._status.state, message
                awaiting = (*UNDER_WAY, "stopping")
                if was in awaiting and message.state not in awaiting:
                    self.end(*self._given_up(was), now_s, message.words)

    def end(self, outcome: str, reason: str, now_s: float, message: str = "") -> None:
        running, self._running = self._running, None
        if running:
            self._add_pose(running, now_s)
            self._log.add(
                "errand",
                now_s,
                **running.facts,
                outcome=outcome,
                reason=reason,
                message=message,
                stopped_by=running.stopped_by,
                seconds=round(now_s - running.began_s, 3),
                metres=round(running.metres, 3),
            )

    def _given_up(self, was: str) -> tuple[str, str]:
        """The outcome and the reason, where the dialogue has ended an errand with no result."""
        if self._status.unanswered:
            return "stopped", "no_answer"
        if was == "stopping":
            return "stopped", "no_reply"
        if self._status.state == "reporting":
            return "failed", "link_lost" if all(self._heard.values()) else "input_lost"
        return "stopped", "help" if self._status.state == "confirming" else "withdrawn"

    def _add_pose(self, running: _Running, now_s: float) -> None:
        self._tracked = pose = self._pose
        if pose:
            place = {"x_m": round(pose.x_m, 3), "y_m": round(pose.y_m, 3)}
            self._log.add("pose", now_s, id=running.facts["id"], **place)


def _apart_m(one: Pose, other: Pose) -> float:
    return math.hypot(one.x_m - other.x_m, one.y_m - other.y_m)
