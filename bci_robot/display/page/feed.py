"""What pages are told about the stack."""

import time
from collections import deque
from dataclasses import dataclass, replace
from typing import Any

from bci_robot.display.page.causes import causes_in
from bci_robot.display.page.files import Files
from bci_robot.display.page.hub import Hub
from bci_robot.home.words import Words
from bci_robot.messages.decoding import Evidence, Verdict
from bci_robot.messages.dialogue import (
    Alarm,
    AlarmStatus,
    Cell,
    DialogueStatus,
    Offer,
    RemoteAlarmStatus,
    Selection,
    Speech,
)
from bci_robot.messages.eeg import RecorderStatus, SignalStatus, StorageStatus, StreamInfo
from bci_robot.messages.errands import (
    Battery,
    GateStatus,
    People,
    Stop,
    TakeOverStatus,
    TaskProgress,
)
from bci_robot.messages.navigation import Odometry
from bci_robot.messages.notices import Notice
from bci_robot.messages.setup import InputStatus, LearningStatus, Readability, SetupStatus
from bci_robot.messages.skills import LoadWanted
from bci_robot.messages.stimulus import (
    DisplayStatus,
    Flash,
    FlashPlan,
    FlickerConsent,
    Onset,
    Round,
)
from bci_robot.messages.study import REPEATED_STOP_S, OperatorNote, StudyCue, stop_words

STATES: tuple[type, ...] = (
    Alarm,
    AlarmStatus,
    Battery,
    DialogueStatus,
    Evidence,
    FlickerConsent,
    GateStatus,
    InputStatus,
    LearningStatus,
    LoadWanted,
    Odometry,
    Onset,
    People,
    RecorderStatus,
    RemoteAlarmStatus,
    StorageStatus,
    SetupStatus,
    SignalStatus,
    StreamInfo,
    StudyCue,
    TakeOverStatus,
    TaskProgress,
)
"""Passed on as they are, and only the latest matters. A view's new message goes here."""
SHOWN = (
    *STATES,
    DisplayStatus,
    Flash,
    FlashPlan,
    Offer,
    Readability,
    Round,
    Selection,
    Speech,
    Verdict,
    Stop,
    OperatorNote,
)

_HISTORY_LENGTH = 40
"""Pages keep what they have been sent, and read what came before from the session log."""
_MAX_PLANS = 400
_MEASURING = ("briefing", "practice", "check", "calibrating", "fitting")


@dataclass(frozen=True)
class Chosen:
    """A selection, with the cell it chose."""

    cell: Cell
    probability: float
    clock_time_s: float


@dataclass(frozen=True)
class Said:
    text: str
    urgent: bool
    clock_time_s: float
    kind: str = ""
    detail: str = ""
    """For the kind "failure", its reason; for "stop", its source; for "note", its text."""


@dataclass(frozen=True)
class Unreadable:
    words: str
    """Why the person cannot be read, or "" if they can."""


@dataclass(frozen=True)
class History:
    entries: tuple[Chosen | Said, ...]


@dataclass(frozen=True)
class Verdicts:
    """Of the last calibration or check: one for each of its paradigms."""

    verdicts: tuple[Verdict, ...]
    of_check: bool
    causes: tuple[tuple[Notice, ...], ...]
    """Those of each verdict."""


class Feed:
    def __init__(self, hub: Hub, files: Files, words: Words) -> None:
        self._words = words
        self._hub = hub
        self._files = files
        self._offers: deque[Offer] = deque(maxlen=4)
        self._history: deque[Chosen | Said] = deque(maxlen=_HISTORY_LENGTH)
        self._verdicts: dict[str, Verdict] = {}
        self._step = self._user = ""
        self._checked = False
        self._stop = Said("", False, 0.0)

    def show(self, message: Any) -> None:
        match message:
            case Flash():
                self._hub.send(message, latest_only=True)
            case FlashPlan():
                self._hub.keep(message, message.first_slot % _MAX_PLANS)
            case Round():
                self._hub.forget(lambda kept: getattr(kept, "round_id", message.id) != message.id)
                self._hub.keep(message)
            case DisplayStatus():
                self._hub.keep(message, message.device)
            case Offer():
                self._offers.append(replace(message, cells=tuple(map(self._drawn, message.cells))))
                self._hub.keep(self._offers[-1])
            case Selection():
                self._selected(message)
            case Speech(text, urgent, reason):
                self._remember(Said(text, urgent, time.time(), reason and "failure", reason))
            case Readability(readable, cause):
                key = f"signal.{cause}" if f"signal.{cause}" in self._words else "alarm.signal"
                self._hub.keep(Unreadable("" if readable else self._words(key)))
            case Stop(source):
                self._remember_stop(Said(stop_words(source), False, time.time(), "stop", source))
            case OperatorNote(text):
                self._remember(Said(f"Note: {text}", False, time.time(), "note", text))
            case Verdict():
                address = self._files.report_address(message.paradigm, message.report)
                self._verdicts[message.paradigm] = replace(message, report=address)
                verdicts = tuple(self._verdicts.values())
                causes = tuple(causes_in(each.quality.cause) for each in verdicts)
                self._hub.keep(Verdicts(verdicts, self._checked, causes))
            case SetupStatus():
                if self._user and message.user != self._user:  # one's requests are one's own
                    self._history.clear()
                    self._hub.keep(History(()))
                self._user = message.user
                if message.step in _MEASURING and self._step not in _MEASURING:
                    self._verdicts.clear()
                    self._checked = message.step == "check"
                self._step = message.step
                self._hub.keep(message)
            case _:
                self._hub.keep(message)

    def _drawn(self, cell: Cell) -> Cell:
        return replace(cell, icon=self._files.icon_address(cell.icon))

    def _selected(self, selection: Selection) -> None:
        offered = (offer.cells for offer in self._offers if offer.id == selection.offer_id)
        for cell in next(offered, ()):
            if cell.id == selection.cell:
                chosen = Chosen(cell, selection.probability, time.time())
                self._hub.send(chosen, latest_only=True)
                self._remember(chosen)

    def _remember_stop(self, stop: Said) -> None:
        before, self._stop = self._stop, stop
        if stop.text != before.text or stop.clock_time_s - before.clock_time_s > REPEATED_STOP_S:
            self._remember(stop)

    def _remember(self, entry: Chosen | Said) -> None:
        self._history.append(entry)
        self._hub.keep(History(tuple(self._history)))
