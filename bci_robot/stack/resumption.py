"""Keeps each node's share of the run's memory, and takes up from it when the node starts again.

No errand is kept: the robot moves again only for a newly confirmed one.
"""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import wait
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.decoding import Verdict
from bci_robot.messages.dialogue import Alarm, AlarmStatus
from bci_robot.messages.eeg import Connect, StreamInfo
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.messages.stimulus import FlickerConsent
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.jobs import Jobs
from bci_robot.stack.run_memory import RunMemory

NEWER_WORD_S = 0.5
"""How long to listen for what a carer did while the node was away."""
_CLOSING_S = 2.0


def resumed_settings(node_name: str, settings: Settings) -> Settings:
    """`settings` with the board, the user and the page's port as they last were."""
    if not settings.run_folder:
        return settings
    memory = RunMemory(Path(settings.run_folder))
    changes: dict[str, Any] = {}
    if board := memory.read("acquisition").board:
        changes |= {f"eeg.{name}": value for name, value in asdict(board).items() if value}
    if node_name == "decoder" and (memo := memory.read("decoder")).user:
        changes |= {"user": memo.user} | ({"models": ()} if memo.recalibrated else {})
    if node_name == "stimulus" and not settings.page.port:
        changes["page.port"] = memory.read("stimulus").port
    return changed(settings, changes)


def keepers(node_name: str, settings: Settings, components: Sequence[Component]) -> list[Component]:
    """What must follow a node's `components` for it to be resumed."""
    if not settings.run_folder:
        return []
    memory = RunMemory(Path(settings.run_folder))
    wait_s = NEWER_WORD_S * settings.simulation.speed
    match node_name:
        case "acquisition":
            return [BoardKeeper(memory, node_name)]
        case "decoder":
            return [ProfileKeeper(memory, node_name)]
        case "dialogue":
            from bci_robot.dialogue.alarm import AlarmKeeper

            alarm = next(each for each in components if isinstance(each, AlarmKeeper))
            return [CauseKeeper(memory, alarm, wait_s)]
        case "stimulus" if settings.page.serve:
            from bci_robot.display.page.component import PageComponent

            page = next(each for each in components if isinstance(each, PageComponent))
            return [PageKeeper(memory, page, wait_s)]
    return []


class Keeper(Component):
    """Writes in the background, since a slow disk must hold up no stop."""

    def __init__(self, memory: RunMemory, writer: str) -> None:
        self.memo = self._written = memory.read(writer)
        self._memory, self._writer = memory, writer
        self._writing = threading.Lock()

    def keep(self, **values: Any) -> None:
        if (memo := self.memo.model_copy(update=values)) != self.memo:
            self.memo = memo
            Jobs().start(self._write)

    def close(self, now_s: float) -> Messages:
        wait([Jobs().start(self._write)], _CLOSING_S)
        return ()

    def _write(self) -> None:
        with self._writing:
            if (memo := self.memo) != self._written:
                self._memory.write(self._writer, memo)
                self._written = memo


class BoardKeeper(Keeper):
    """Keeps the board chosen on the page, once it has opened."""

    subscribes = (Connect, StreamInfo)
    _chosen: Connect | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Connect):
            self._chosen = message
        elif self._chosen:
            self.keep(board=self._chosen)
        return ()


class ProfileKeeper(Keeper):
    """Presses the set-up's "use" for a person who was using the robot."""

    subscribes = (SetupStatus, Verdict)
    publishes = (SetupAction,)

    def __init__(self, memory: RunMemory, writer: str) -> None:
        super().__init__(memory, writer)
        self._resuming = self.memo.in_use
        self._calibrating = False

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Verdict):
            if self._calibrating and message.quality.usable:
                self.keep(recalibrated=True)
            return ()
        if self._resuming and message.user == self.memo.user:
            if message.step == "board":
                return ()
            self._resuming = False
            if "use" in message.actions:
                return (SetupAction("use"),)
        self._resuming = False
        # A recalibration that the person began is no end of use; a carer's return to set-up is.
        steps = {"use": True, "board": False, "electrodes": False}
        user = "" if message.anonymous else message.user
        self.keep(user=user, in_use=steps.get(message.step, self.memo.in_use))
        if message.step in ("calibrating", "check"):
            self._calibrating = message.step == "calibrating"
        return ()


class CauseKeeper(Keeper):
    """Keeps a sounding alarm. It sounds on, unless a carer ended it while the node was away."""

    subscribes = (Alarm, AlarmStatus)

    def __init__(self, memory: RunMemory, alarm: Any, wait_s: float) -> None:
        super().__init__(memory, "dialogue")
        self._alarm, self._wait_s = alarm, wait_s
        self._due_s = math.inf
        self._old_causes = self.memo.causes
        self.period_s = wait_s / 2 if self._old_causes else None
        alarm.resume((), memory.read("decoder").in_use)

    def start(self, now_s: float) -> Messages:
        self._due_s = now_s + self._wait_s
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, AlarmStatus):
            self.keep(causes=tuple(dict.fromkeys((*self._old_causes, *message.causes))))
        elif not message.active:
            self._old_causes = ()
            self.keep(causes=())
        return ()

    def tick(self, now_s: float) -> Messages:
        if now_s >= self._due_s:
            self._alarm.resume(self._old_causes, in_use=False)
            self._old_causes = ()
        return ()


class PageKeeper(Keeper):
    """Keeps the page's address, so that open pages find it again, and the consent to flicker."""

    subscribes = publishes = (FlickerConsent,)

    def __init__(self, memory: RunMemory, page: Any, wait_s: float) -> None:
        super().__init__(memory, "stimulus")
        self._page, self._wait_s = page, wait_s
        self._due_s = math.inf
        self.period_s = wait_s / 2 if self.memo.consent else None
        page.token = self.memo.token

    def start(self, now_s: float) -> Messages:
        self.keep(token=self._page.token, port=urlsplit(self._page.url).port)
        self._due_s = now_s + self._wait_s
        return ()

    def handle(self, message: FlickerConsent, now_s: float) -> Messages:
        self._due_s = math.inf
        self.keep(consent=message.granted)
        return ()

    def tick(self, now_s: float) -> Messages:
        return (FlickerConsent(True),) if now_s >= self._due_s else ()
