"""Sends the robot to its dock: the one motion that the person has not confirmed.

So it is allowed only while the person could stop it, and it gives way to everything. It needs a
readable EEG and a menu on offer, and any selection ends it, as Stop does.
"""

import math
import uuid
from collections.abc import Sequence
from typing import Any

from bci_robot.config.sections.robot import RobotSettings
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import Alarm, DialogueStatus, Selection, Speech
from bci_robot.messages.errands import (
    Battery,
    Stop,
    TakeOverStatus,
    TaskCancel,
    TaskProgress,
    TaskRequest,
    TaskResult,
)
from bci_robot.messages.nodes import Alive
from bci_robot.messages.setup import InputStatus, LearningStatus, Readability
from bci_robot.runtime.component import Component, Messages

QUIET_S = 30.0
"""How long the person must have chosen nothing, however low the battery is."""
TRIES = 3
TRIP_SILENCE_S = 10.0
_AT_REST = ("asleep", "choosing")


class ChargingTrips(Component):
    """`task_id` is for the dialogue's heartbeat to name while no errand is."""

    subscribes = (
        *(Battery, DialogueStatus, Selection, Stop, Alarm, Alive, InputStatus, Readability),
        *(LearningStatus, TakeOverStatus, TaskProgress, TaskResult),
    )
    publishes = (TaskRequest, TaskCancel, Speech)

    def __init__(
        self, settings: RobotSettings, words: Words, watched: Sequence[str], timeout_s: float
    ) -> None:
        self.task_id = ""
        self.period_s = timeout_s / 4
        self._settings = settings
        self._words = words
        self._timeout_s = timeout_s
        self._heard_s = dict.fromkeys(watched, -math.inf)
        self._obstacles = {"dialogue", "input"}
        self._battery = Battery(1.0)
        self._warned = False
        self._tries_left = TRIES
        self._used_s = self._chosen_s = self._trip_heard_s = 0.0
        self._tried_s = -math.inf

    def start(self, now_s: float) -> Messages:
        self._used_s = self._chosen_s = now_s
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Alive(node_name):
                if node_name in self._heard_s:
                    self._heard_s[node_name] = now_s
            case Battery():
                return self._weigh(message)
            case DialogueStatus(state=state):
                self._note("dialogue", state not in _AT_REST)
                self._note("errand", state == "executing")
            case InputStatus(ready=ready):
                self._note("input", not ready)
            case Readability(readable=readable):
                self._note("signal", not readable)
            case LearningStatus(proven):
                self._note("learning", not proven)
            case Alarm(active):
                self._note("alarm", active)
            case TakeOverStatus(left_s=left_s):
                self._note("operator", left_s > 0)
            case Selection(cell=cell) if cell:
                self._chosen_s = now_s
                return self._end()
            case Stop(source):
                # The person ends every follow with Stop. Anyone else's means: stay where you are.
                if source != "eeg":
                    self._tries_left = 0
                return self._end()
            case TaskProgress(id) if id == self.task_id:
                self._trip_heard_s = now_s
            case TaskResult(id, outcome) if id and id == self.task_id:
                return self._report(outcome, now_s)
        return self._end() if self._obstacles else ()

    def tick(self, now_s: float) -> Messages:
        if self._obstacles & {"errand", "operator"}:
            self._used_s = self._chosen_s = now_s
        alive = all(now_s - at_s <= self._timeout_s for at_s in self._heard_s.values())
        if self.task_id:
            lost = not alive or now_s - self._trip_heard_s > TRIP_SILENCE_S
            return (*self._end(), *self._report("failed", now_s)) if lost else ()
        if self._obstacles or not alive or not self._is_due(now_s):
            return ()
        self.task_id, self._trip_heard_s = uuid.uuid4().hex, now_s
        request = TaskRequest(self.task_id, "dock", self._settings.dock_place)
        return request, Speech(self._words("dock.going"))

    def close(self, now_s: float) -> Messages:
        return self._end()

    def _note(self, obstacle: str, present: bool) -> None:
        if present and obstacle in ("errand", "operator") and obstacle not in self._obstacles:
            self._tries_left, self._tried_s = TRIES, -math.inf
        (self._obstacles.add if present else self._obstacles.discard)(obstacle)

    def _is_due(self, now_s: float) -> bool:
        settings, battery = self._settings, self._battery
        if not (settings.dock_place and self._tries_left) or battery.charging:
            return False
        idle = now_s - self._used_s >= settings.dock_after_idle_s
        quiet = now_s - max(self._chosen_s, self._tried_s) >= QUIET_S
        return quiet and (idle or battery.share < settings.low_battery_share)

    def _weigh(self, battery: Battery) -> Messages:
        self._battery, low_share = battery, self._settings.low_battery_share
        if battery.share > low_share + 0.05:
            self._warned = False
        elif battery.share < low_share and not (self._warned or battery.charging):
            self._warned = True
            return (Speech(self._words("battery.low")),)
        return ()

    def _report(self, outcome: str, now_s: float) -> Messages:
        self.task_id, self._tried_s = "", now_s
        self._tries_left = self._tries_left - 1 if outcome == "failed" else 0
        gave_up = outcome == "failed" and not self._tries_left
        return (Speech(self._words("dock.failed")),) if gave_up else ()

    def _end(self) -> Messages:
        task_id, self.task_id = self.task_id, ""
        return (TaskCancel(task_id),) if task_id else ()
