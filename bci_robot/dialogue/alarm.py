"""Decides when help is called: by the person, or for a person who cannot call."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bci_robot.config.sections.safety import AlarmSettings
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import (
    Alarm,
    AlarmAction,
    AlarmStatus,
    DialogueStatus,
    HelpCall,
    Selection,
    Speech,
)
from bci_robot.messages.eeg import RecorderStatus
from bci_robot.messages.nodes import Alive
from bci_robot.messages.setup import InputStatus, LearningStatus, Readability, SetupStatus
from bci_robot.messages.skills import CancelIgnored
from bci_robot.runtime.component import Component, Messages

SPEAK_EVERY_S = 15.0
RECOVERED_S = 10.0
"""A fault that comes back sooner than this has not gone away."""
PASSING_S = 3.0
"""A node that restarts knows nothing for a moment, which must add no cause to a sounding alarm."""
SETUP_PATIENCE = 5
"""Times the usual wait, since a carer who is fitting electrodes clicks nothing for minutes."""
LEARNING_PATIENCE = 3
"""The same for a decoder that starts from nothing, and may never come to read the person."""
_PATIENCE = {"setup": SETUP_PATIENCE, "learning": LEARNING_PATIENCE}
_HANDS_FREE = ("use", "check", "calibrating", "fitting")
_TOLD_ONCE = ("disk", "robot")
"""With these the person can still call, so a carer who has answered is not called again."""


@dataclass
class _Fault:
    began_s: float
    """When the person was cut off, perhaps by another fault."""
    first_seen_s: float
    seen_s: float


class AlarmKeeper(Component):
    """Keeps the causes of the alarm. Only a carer ends it; the person can take back their own call.

    Faults count once the system has been in use, and not during a break that a carer has marked.
    """

    subscribes = (
        *(HelpCall, Alarm, AlarmAction, Selection, DialogueStatus, LearningStatus),
        *(InputStatus, Readability, SetupStatus, RecorderStatus, Alive, CancelIgnored),
    )
    publishes = (Alarm, AlarmStatus, Speech)
    period_s = 0.5

    def __init__(
        self,
        settings: AlarmSettings,
        words: Words,
        user_nodes: Sequence[str] = (),
        robot_nodes: Sequence[str] = (),
        silence_s: float = 3.0,
    ) -> None:
        self._wait_s = settings.unreadable_s
        self._words = words
        self._robot_nodes = robot_nodes
        self._silence_s = silence_s
        self._heard_s = dict.fromkeys((*user_nodes, *robot_nodes), -math.inf)
        self._input, self._readability = InputStatus(False, "eeg"), Readability(True)
        self._step = "board"
        self._in_use = self._has_menus = self._disk_fails = self._unanswered = False
        self._proven = True
        self._faults: dict[str, _Fault] = {}
        self._causes: list[str] = []
        self._break_ends_s = -math.inf
        self._sounding = False
        self._speak_at_s = math.inf
        self._status = AlarmStatus()

    def resume(self, causes: Sequence[str], in_use: bool) -> None:
        """Take up from an earlier keeper. Its alarm sounds on at the next tick."""
        self._in_use |= in_use
        for cause in causes:
            if f"alarm.{cause}" in self._words:
                self._raise(cause)

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Alive(node_name):
                if node_name in self._heard_s:
                    self._heard_s[node_name] = now_s
                return ()
            case HelpCall(True):
                self._raise("help")
            case CancelIgnored():
                self._raise("skill")
            case HelpCall(False):
                self._causes = [cause for cause in self._causes if cause != "help"]
            case Alarm(active) if active != self._sounding:
                return self._from_outside(active, now_s)
            case AlarmAction("break", minutes):
                self._break_ends_s = now_s + 60 * minutes
            case Selection(cell=cell) if cell:
                self._unanswered = False
                self._faults.pop("no_answer", None)
            case DialogueStatus():
                self._unanswered |= message.unanswered
                self._has_menus = message.state != "setting_up"
            case InputStatus():
                self._input = message
            case Readability():
                self._readability = message
            case LearningStatus(proven):
                self._proven = proven
            case RecorderStatus():
                self._disk_fails = bool(message.problem)
            case SetupStatus():
                self._step = message.step
                self._in_use |= message.step == "use"
                self._faults.pop("setup", None)
        return self._news(now_s)

    def tick(self, now_s: float) -> Messages:
        if not self._in_use or now_s < self._break_ends_s:
            self._faults.clear()
            self._unanswered = False
            return self._news(now_s)
        for cause in self._present_faults(now_s):
            fault = self._faults.setdefault(cause, _Fault(now_s, now_s, now_s))
            fault.seen_s = now_s
            is_due = now_s - fault.began_s >= self._wait_s * _PATIENCE.get(cause, 1)
            is_passing = self._causes and now_s - fault.first_seen_s < PASSING_S
            if is_due and not is_passing:
                self._raise(cause)
        self._faults = {
            cause: fault
            for cause, fault in self._faults.items()
            if now_s - fault.seen_s < RECOVERED_S
        }
        return self._news(now_s)

    def _present_faults(self, now_s: float) -> list[str]:
        silent = {name for name, at_s in self._heard_s.items() if now_s - at_s > self._silence_s}
        worn = self._step in _HANDS_FREE
        present = {
            "node": bool(silent.difference(self._robot_nodes)),
            "robot": bool(silent.intersection(self._robot_nodes)),
            "eeg": worn and self._input.problem == "eeg",
            "display": worn and self._input.problem == "display",
            "signal": self._step == "use" and self._input.ready and not self._readability.readable,
            "setup": not self._has_menus or self._input.problem == "model",
            "learning": self._step == "use" and not self._proven,
            "no_answer": self._unanswered,
            "disk": self._disk_fails,
        }
        causes = [cause for cause, is_so in present.items() if is_so]
        # One fault may give way to another, and the person is cut off all the while.
        cut_off = [self._faults[c] for c in ("eeg", "display", "signal") if c in self._faults]
        for cause in {"eeg", "display", "signal"}.intersection(causes):
            began_s = min((fault.began_s for fault in cut_off), default=now_s)
            self._faults.setdefault(cause, _Fault(began_s, now_s, now_s))
        return causes

    def _raise(self, cause: str) -> None:
        if cause not in self._causes:
            self._causes.append(cause)
            self._speak_at_s = -math.inf

    def _from_outside(self, active: bool, now_s: float) -> Messages:
        self._sounding = active
        if active:
            self._raise("help")
            return self._news(now_s)
        for cause, fault in self._faults.items():
            if cause not in _TOLD_ONCE:
                fault.began_s = now_s
            elif cause in self._causes:
                fault.began_s = math.inf
        self._causes, self._unanswered = [], False
        return self._news(now_s)

    def _news(self, now_s: float) -> Messages:
        news: list[Any] = []
        if self._sounding != bool(self._causes):
            self._sounding = bool(self._causes)
            news.append(Alarm(self._sounding))
        causes, on_break = tuple(self._causes), now_s < self._break_ends_s
        if (causes, on_break) != (self._status.causes, self._status.on_break):
            if self._status.causes and not causes:
                news.append(Speech(self._words("alarm.ended")))
            self._status = AlarmStatus(causes, " ".join(map(self._why, causes)), on_break)
            news.append(self._status)
        if causes and now_s >= self._speak_at_s:
            self._speak_at_s = now_s + SPEAK_EVERY_S
            news.append(Speech(f"{self._words('alarm')} {self._status.words}", urgent=True))
        return news

    def _why(self, cause: str) -> str:
        detail = f"signal.{self._readability.cause}"
        if cause == "signal" and detail in self._words:
            return f"{self._words('alarm.signal')} {self._words(detail)}"
        return self._words(f"alarm.{cause}")
