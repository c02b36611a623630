"""The browser page as a component of the stack."""

import socket
import sys
import threading
import time
import webbrowser
from collections import deque
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from bci_robot.config.sections.page import PageSettings
from bci_robot.display.page import requests
from bci_robot.display.page.access import is_loopback
from bci_robot.display.page.answering import Answering
from bci_robot.display.page.display import Display
from bci_robot.display.page.feed import SHOWN, Feed
from bci_robot.display.page.files import Files
from bci_robot.display.page.hub import Hub
from bci_robot.display.page.lag import TimingCheck
from bci_robot.display.page.menu_editor import MenuEditor
from bci_robot.display.page.pictures import PagePictures
from bci_robot.display.page.server import Server
from bci_robot.display.page.traces import Thinner
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import Alarm, AlarmAction, MenuEdited, Offer
from bci_robot.messages.eeg import Chunk, Connect, StreamInfo
from bci_robot.messages.errands import Heartbeat, Stop
from bci_robot.messages.presses import Switch
from bci_robot.messages.setup import SetupAction
from bci_robot.messages.skills import Loaded
from bci_robot.messages.stimulus import (
    Device,
    DisplayStatus,
    Flash,
    FlickerConsent,
    Frames,
    Onset,
    Round,
)
from bci_robot.messages.study import CueReply, OperatorNote
from bci_robot.runtime.component import Component, Messages

if TYPE_CHECKING:
    from bci_robot.home.home import Home

_STATUS_S = 0.5
_BEAT_S = 0.15
_TRACES_S = 0.1
_MAX_REPORT_AGE_S = 5.0


@dataclass(frozen=True)
class Beat:
    """Tells pages that the dialogue is alive."""


@dataclass(frozen=True)
class Ended:
    """The program was told to end, and has stopped the robot."""


@dataclass(frozen=True)
class Role:
    stimulus: bool


@dataclass(frozen=True)
class Correction:
    lag_s: float


class PageComponent(Component):
    """Serves the page, and is the stimulus for `devices`, which needs a clock at real speed.

    With no devices, pages only mirror what something else times. `view` is the one to open first.
    """

    subscribes = (*SHOWN, Chunk, Heartbeat)
    publishes: tuple[type, ...] = (
        Alarm,
        AlarmAction,
        Connect,
        CueReply,
        DisplayStatus,
        Flash,
        FlickerConsent,
        Frames,
        Loaded,
        MenuEdited,
        Onset,
        OperatorNote,
        SetupAction,
        Stop,
        Switch,
    )

    def __init__(
        self,
        settings: PageSettings,
        home: "Home",
        devices: tuple[Device, ...],
        view: str = "",
        answering: Answering | None = None,
    ) -> None:
        self.url = ""
        self.token = ""
        """Set it before the start to keep an earlier server's."""
        self.period_s = 0.02 if devices else 0.05
        self._settings = settings
        self._devices = devices
        self._hub = Hub()
        self._files = Files({})
        self._files.words = {"language": home.language, "words": Words(home.language).of_page()}
        self._menu_edited = threading.Event()
        self._editor = MenuEditor(home, self._files, self._menu_edited.set)
        words = Words(home.language, home.words)
        self._files.scene.update(
            asdict(answering or Answering()),
            language=home.language,
            words=words.of_page(),
            plan=home.floor_plan(),
            devices=devices,
            patch=settings.patch,
            textured=settings.textured,
            view=view or ("person" if devices else "overview"),
        )
        self._feed = Feed(self._hub, self._files, words)
        self._routes: list[Any] = []
        self._display = Display(words)
        self._server: Server | None = None
        self._lag_s = settings.lag_s
        self._offsets_s: deque[float] = deque(maxlen=100)
        self._round = Round(0)
        self._offer: Offer | None = None
        self._begun_by: int | None = None
        self._stimulus: int | None = None
        self._stream = StreamInfo((), 1.0)
        self._thinner = Thinner(1.0)
        self._check: TimingCheck | None = None
        self._problem: str | None = None
        self._status_due_s = self._beat_due_s = self._traces_due_s = float("-inf")

    def add_routes(self, routes: list[Any]) -> None:
        """Before the start. They need the token, and the scene tells pages that they exist."""
        self._routes += routes
        self._files.scene["routes"] = sorted({route.path for route in self._routes})

    def pictures(self, show: bool) -> PagePictures:
        """The component that brings the robot's camera to these pages."""
        return PagePictures(self._hub, self._files, show)

    def start(self, now_s: float) -> Messages:
        host = self._settings.host
        self._server = Server(
            host,
            self._settings.port,
            self._hub,
            self._files,
            self.token,
            [*self._editor.routes(), *self._routes],
        )
        self.token = self._server.access.token
        self._hub.keep(Correction(self._lag_s))
        rest = f":{self._server.port}/#token={self.token}"
        here = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(host, host)
        self.url = f"http://[{here}]{rest}" if ":" in here else f"http://{here}{rest}"
        print(f"The page is at {self.url}", file=sys.stderr, flush=True)
        if not is_loopback(host):
            there = self.url if here == host else f"http://{socket.gethostname()}{rest}"
            print(f"Other devices reach it, unencrypted, at {there}", file=sys.stderr, flush=True)
        if self._settings.open_browser:
            threading.Thread(target=_open_browser, args=(self.url,), daemon=True).start()
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Chunk():
                if self._check:
                    self._check.add(message)
                if any(report.traces for report in self._display.reports.values()):
                    self._thinner.add(message)
                return ()
            case Heartbeat():
                # Pages live in real time, however fast the stack's clock runs.
                if time.perf_counter() >= self._beat_due_s:
                    self._beat_due_s = time.perf_counter() + _BEAT_S
                    self._hub.send(Beat(), latest_only=True)
                return ()
            case Round() if message.id != self._round.id:
                self._round, self._begun_by = message, None
            case Offer():
                repeated, self._offer = message == self._offer, message
                if repeated:
                    return ()
            case FlickerConsent():
                self._display.consent = message.granted
            case StreamInfo():
                self._stream, self._thinner = message, Thinner(message.rate_hz)
        self._feed.show(message)
        return ()

    def tick(self, now_s: float) -> Messages:
        # `now_s` was read a moment ago, so the largest difference is the truest.
        self._offsets_s.append(now_s - time.perf_counter())
        messages: list[Any] = []
        for page, message in self._hub.received():
            messages += self._hear(page, message, now_s)
            messages += self._statuses(now_s)
        messages += self._statuses(now_s)
        if self._menu_edited.is_set():
            self._menu_edited.clear()
            messages.append(MenuEdited(now_s))
        self._send_traces()
        if self._check and now_s >= self._check.due_s:
            self._hub.send(self._check.result(self._stream.channels))
            self._check = None
        return messages

    def close(self, now_s: float) -> Messages:
        if self._server:
            # After an error the page must sound, so it is told only of an end that was asked for.
            orderly = not isinstance(sys.exc_info()[1], Exception)
            self._server.close(Ended() if orderly else None)
            self._server = None
        return [self._display.unready(each, "ended") for each in self._devices]

    def _hear(self, page: int, message: requests.PageMessage | None, now_s: float) -> Messages:
        match message:
            case None:
                self._display.drop(page)
            case requests.ConsentGiven():
                # At once, or the page's next report would be taken for the cause of the darkness.
                self._display.consent &= message.granted
                return (message.message(),)
            case requests.PageCommand():
                return (message.message(),)
            case requests.Report():
                self._display.hear(page, message, now_s)
            case requests.TakeOver():
                self._display.take_over(page)
            case requests.Began() | requests.Flashed():
                return self._shown(page, message, now_s)
            case requests.Appeared(round_id=self._round.id) if page == self._begun_by:
                if self._round.codes and len(message.steps) == len(message.after_s):
                    return (Frames(message.steps, message.after_s, message.round_id),)
            case requests.PatchLit():
                if message.first:
                    self._check = TimingCheck(now_s)
                if self._check:
                    self._check.lit(message.time_s + max(self._offsets_s), message.last, now_s)
            case requests.UseLag():
                self._lag_s = message.lag_s
                self._hub.keep(Correction(self._lag_s))
        return ()

    def _shown(
        self, page: int, message: requests.Began | requests.Flashed, now_s: float
    ) -> Messages:
        """What the stimulus says it showed, if that can be true of the present round."""
        time_s = message.time_s + max(self._offsets_s)
        n_options = len(self._round.options)
        if (
            page != self._stimulus
            or message.round_id != self._round.id
            or self._round.device not in self._devices
            or not n_options
            or abs(now_s - time_s) > _MAX_REPORT_AGE_S
        ):
            return ()
        if isinstance(message, requests.Flashed):
            if page == self._begun_by and max(message.items) < n_options:
                return (Flash(time_s + self._lag_s, message.items, message.round_id),)
        elif self._begun_by is None:
            self._begun_by = page
            return (Onset(message.round_id, time_s + self._lag_s),)
        return ()

    def _statuses(self, now_s: float) -> list[DisplayStatus]:
        if not self._devices:
            return []
        self._display.elect(now_s)
        statuses: list[DisplayStatus] = []
        if self._display.stimulus != self._stimulus:
            if self._stimulus is not None:
                self._hub.send(Role(False), self._stimulus, latest_only=True)
            if self._display.stimulus is not None:
                self._hub.send(Role(True), self._display.stimulus, latest_only=True)
            self._stimulus = self._display.stimulus
            if self._problem == "":
                # The round under way cannot go on where another page left it.
                trouble = "no_page" if self._stimulus is None else "changed"
                statuses += [self._display.unready(each, trouble) for each in self._devices]
                self._problem = statuses[0].problem
        present = [self._display.status(device, now_s) for device in self._devices]
        if present[0].problem != self._problem or now_s >= self._status_due_s:
            self._problem, self._status_due_s = present[0].problem, now_s + _STATUS_S
            statuses += present
        return statuses

    def _send_traces(self) -> None:
        if time.perf_counter() >= self._traces_due_s and (traces := self._thinner.take()):
            self._traces_due_s = time.perf_counter() + _TRACES_S
            for page, report in self._display.reports.items():
                if report.traces:
                    self._hub.send(traces, page, latest_only=True)


def _open_browser(url: str) -> None:
    if not webbrowser.open(url):
        print("No browser could be opened. Open that address in one.", file=sys.stderr, flush=True)
