"""The component that keeps the session log. It only listens, and never waits for the disk."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bci_robot.messages.decoding import Verdict
from bci_robot.messages.dialogue import AlarmStatus, MenuEdited, Speech, StopEvidence
from bci_robot.messages.eeg import RecorderStatus, SignalStatus
from bci_robot.messages.errands import Heartbeat, Stop
from bci_robot.messages.setup import InputStatus, Readability, SetupStatus
from bci_robot.messages.study import REPEATED_STOP_S, ModelInUse, OperatorNote
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.terminal import tell
from bci_robot.setup.profiles import Profile
from bci_robot.study.errand_entries import ErrandEntries
from bci_robot.study.log_writer import LogWriter
from bci_robot.study.selection_entries import SelectionEntries

_ELECTRODES_EVERY_S = 5.0
_CLOSING_S = 5.0


class SessionLogger(Component):
    """Logs into `profile`; or, with none, into that of whoever the set-up says is there.

    `header` names the session, `context` is what holds throughout, and `home` reads the home file.
    """

    subscribes = tuple(
        dict.fromkeys(
            (
                *(*SelectionEntries.hears, *ErrandEntries.hears),
                *(SetupStatus, Verdict, ModelInUse, RecorderStatus, MenuEdited, OperatorNote),
                *(Speech, Stop, Heartbeat, AlarmStatus, InputStatus, Readability, SignalStatus),
                StopEvidence,
            )
        )
    )
    period_s = 0.25

    def __init__(
        self,
        log: LogWriter,
        header: Mapping[str, Any],
        context: Mapping[str, Any],
        home: Callable[[], Mapping[str, Any]],
        profile: Profile | None = None,
    ) -> None:
        self.log = log
        self._header, self._context, self._home = header, context, home
        self._follows_setup = profile is None
        self._profile = profile
        self._selections, self._errands = SelectionEntries(log), ErrandEntries(log)
        self._input, self._readability = InputStatus(False, "eeg"), Readability(True)
        self._last: dict[str, dict[str, Any]] = {}
        self._stop = ("", -math.inf)
        self._electrodes_due_s = -math.inf
        self._problem = ""
        self._stop_is_likely, self._why_held = False, ""

    def start(self, now_s: float) -> Messages:
        self._begin(now_s)
        if self._profile:
            self._open()
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, SelectionEntries.hears):
            self._selections.hear(message, now_s)
        if isinstance(message, ErrandEntries.hears):
            self._errands.hear(message, now_s)
        match message:
            case Heartbeat(task_id, paused):
                held = bool(task_id) and paused
                # The rounds of a check-in lean too, so the cause is the one at the start.
                why = self._why_held or ("awaiting_stop" if self._stop_is_likely else "check_in")
                self._why_held = why if held else ""
                cause = (self._fault or why) if held else ""
                self._on_change("pause", now_s, paused=held, cause=cause)
            case StopEvidence(leaning):
                self._stop_is_likely = leaning == "stop"
            case SignalStatus():
                self._on_electrodes(message, now_s)
            case InputStatus():
                self._input = message
                self._on_change("signal", now_s, fault=self._fault)
            case Readability():
                self._readability = message
                self._on_change("signal", now_s, fault=self._fault)
            case SetupStatus():
                self._on_setup(message, now_s)
            case AlarmStatus(causes, _, on_break):
                self._on_change("alarm", now_s, causes=causes, on_break=on_break)
                if causes:
                    self._open()
            case Stop(source):
                (before, before_s), self._stop = self._stop, (source, now_s)
                if source != before or now_s - before_s > REPEATED_STOP_S:
                    self.log.add("stop", now_s, source=source)
            case _:
                self._note(message, now_s)
        return ()

    def tick(self, now_s: float) -> Messages:
        self.log.flush(now_s)
        before, self._problem = self._problem, self.log.problem
        if self._problem and not before:
            tell(f"The session log has a gap. {self._problem}")
        return ()

    def close(self, now_s: float) -> Messages:
        self._errands.end("stopped", "shutdown", now_s)
        self.log.add("end", now_s)
        self.log.close(now_s, _CLOSING_S)
        return ()

    @property
    def _fault(self) -> str:
        if not self._input.ready:
            return f"no_{self._input.problem}"
        return "" if self._readability.readable else self._readability.cause or "unreadable"

    def _note(self, message: Any, now_s: float) -> None:
        match message:
            case Speech(text, urgent, failure):
                failed = {"failure": failure} if failure else {}
                self.log.add("speech", now_s, text=text, urgent=urgent, **failed)
            case OperatorNote(text):
                self.log.add("note", now_s, text=text)
            case Verdict(paradigm, quality, report=""):
                self.log.add("verdict", now_s, paradigm=paradigm, **asdict(quality))
            case ModelInUse():
                self.log.add_standing(
                    f"model {message.paradigm}", "model", now_s, **asdict(message)
                )
            case MenuEdited():
                self.log.add_standing("home", "home", now_s, **self._home())
            case RecorderStatus(path, problem) if path:
                shown = Path(path).absolute()
                if self._profile and shown.is_relative_to(self._profile.folder.absolute()):
                    shown = shown.relative_to(self._profile.folder.absolute())
                elif self._profile and self._follows_setup:
                    return  # the last words of another person's recording
                fields = {"path": shown.as_posix(), "problem": problem}
                self.log.add_standing("recording", "recording", now_s, **fields)

    def _begin(self, now_s: float) -> None:
        self._last = {
            "pause": {"paused": False, "cause": ""},
            "alarm": {"causes": (), "on_break": False},
            "electrodes": {"poor": {}, "lost_samples": 0},
        }
        self.log.add_standing("context", "context", now_s, **self._context)
        self.log.add_standing("home", "home", now_s, **self._home())

    def _open(self) -> None:
        if self._profile and not self.log.is_open:
            self.log.open(self._profile.log, {**self._header, "user": self._profile.name})

    def _on_setup(self, status: SetupStatus, now_s: float) -> None:
        if self._follows_setup:
            before, self._profile = self._profile, Profile.of(status.user)
            if before and before != self._profile:
                self.log.add("end", now_s)
                self.log.close(now_s)
                self._selections.forget_menu()
                self._begin(now_s)
            if status.step != "board":
                self._open()
        self._on_change("setup", now_s, step=status.step)

    def _on_electrodes(self, status: SignalStatus, now_s: float) -> None:
        if status.alive and now_s >= self._electrodes_due_s:
            poor = {each.name: each.state for each in status.channels if each.state != "good"}
            if self._on_change("electrodes", now_s, poor=poor, lost_samples=status.lost_samples):
                self._electrodes_due_s = now_s + _ELECTRODES_EVERY_S

    def _on_change(self, event: str, now_s: float, /, **fields: Any) -> bool:
        if changed := self._last.get(event) != fields:
            self._last[event] = fields
            self.log.add(event, now_s, **fields)
        return changed
