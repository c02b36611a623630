"""Runs components against the real clock in a thread, while a test drives a browser."""

import queue
import shutil
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby

import yaml

from bci_robot.config.paths import shipped
from bci_robot.config.sections.page import PageSettings
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.display.page.component import PageComponent
from bci_robot.home.home import EXAMPLE_HOME, load_home
from bci_robot.messages.dialogue import Cell, Offer
from bci_robot.messages.errands import Heartbeat
from bci_robot.messages.stimulus import DisplayStatus, FlashPlan, Option, Round, Slot
from bci_robot.runtime.component import Component
from bci_robot.runtime.loop import Loop
from bci_robot.stack.stimulus import answering_of
from tests.support import Tap, require

LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 820, "height": 1180}
SMALL = {"width": 800, "height": 560}


def wait_for(condition, seconds=40.0):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


class Running:
    def __init__(self, components):
        self._loop = Loop(components, time.perf_counter)
        self._waiting = queue.SimpleQueue()
        self._ending = False
        self._error = None
        self._thread = threading.Thread(target=self._run)

    def __enter__(self):
        self._loop.__enter__()
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._ending = True
        self._thread.join()
        self._loop.__exit__()
        if self._error:
            raise self._error

    def publish(self, *messages):
        self._waiting.put(messages)

    def _run(self):
        try:
            self._loop.run(until=self._between_ticks)
        except Exception as error:
            self._error = error

    def _between_ticks(self):
        while not self._waiting.empty():
            self._loop.publish(*self._waiting.get())
        return self._ending


class Heart(Component):
    publishes = (Heartbeat,)
    period_s = 0.1
    beating = True

    def tick(self, now_s):
        return (Heartbeat(),) if self.beating else ()


class Rig(Running):
    """The page's component, with the test in place of the rest of the stack."""

    def __init__(
        self, devices=("screen", "leds"), home=None, components=(), camera=False, chosen=(), **page
    ):
        self.home = home or load_home()
        board = {"leds.port": "simulated"} if devices == ("screen",) else {}
        self.settings = changed(Settings(), board | dict(chosen))
        page = PageSettings(port=0, open_browser=False, **page)
        answering = answering_of(self.settings)
        self.component = PageComponent(page, self.home, devices, answering=answering)
        self.tap = Tap(*self.component.publishes)
        self.of = self.tap.of
        self.heart = Heart()
        if camera:
            components = [*components, self.component.pictures(True)]
        super().__init__([self.component, self.tap, self.heart, *components])

    def __exit__(self, kind, *more):
        super().__exit__(kind, *more)
        if kind:
            said = groupby(each.problem or "Ready." for each in self.of(DisplayStatus))
            print("The display's statuses:", *(problem for problem, _ in said), sep="\n")

    def status(self):
        return wait_for(lambda: self.of(DisplayStatus))[-1]

    def wait_until_ready(self):
        wait_for(lambda: self.status().ready)

    def wait_for_problem(self, words):
        wait_for(lambda: words in self.status().problem)
        assert not self.status().ready


class Insist(Component):
    """Like the real chooser: asks whenever the screen is ready, each time in a new round."""

    subscribes = (DisplayStatus,)
    publishes = (Offer, Round, FlashPlan)

    def __init__(self, offer, round_, slots=(), period_s=0.2, lit_s=0.1):
        self.offer, self.round = offer, replace(round_, id=0)
        self._plan = FlashPlan(0, 0, tuple(map(Slot, slots)), period_s, lit_s)
        self._ready = False

    def handle(self, message, now_s):
        was_ready, self._ready = self._ready, message.ready
        if was_ready or not message.ready:
            return ()
        self.round = replace(self.round, id=self.round.id + 1)
        return (self.offer, self.round, replace(self._plan, round_id=self.round.id))


def menu_of(home=None, offer_id=1):
    cells = tuple(
        Cell(icon.id, icon.label, icon.icon) for icon in (home or load_home()).menu if icon.task
    )
    return Offer(offer_id, "choose", cells, 4)


def grid_round(offer, round_id=1, **more):
    options = tuple(Option(str(index), (cell.id,)) for index, cell in enumerate(offer.cells))
    more = {"max_s": 60.0, **more}
    return Round(round_id, "p300", options, "screen", offer.columns, offer_id=offer.id, **more)


def light_round(offer, round_id=1, hz=(7.5, 8.57, 12, 13.33), device="screen", **more):
    ids, size = [cell.id for cell in offer.cells], -(-len(offer.cells) // len(hz))
    options = tuple(
        Option(f"{each}Hz", tuple(ids[index * size :][:size])) for index, each in enumerate(hz)
    )
    more = {"max_s": 60.0, "stimulus": "flicker", **more}
    return Round(round_id, "ssvep", options, device, offer_id=offer.id, **more)


@contextmanager
def chromium(*flags):
    """The system's Chromium, kept from the network: it resolves no name and updates nothing."""
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    require(path, "Chromium")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--disable-gpu",
        "--mute-audio",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*quiet, *flags])
        try:
            yield browser
        finally:
            browser.close()


def home_with_photo(folder, label="Gran", language="en"):
    """The example flat, with a photo as its last icon."""
    shutil.copy(shipped("stimulus", "icons", "pet.svg"), folder / "la abuela.svg")
    described = yaml.safe_load(EXAMPLE_HOME.read_text(encoding="utf-8"))
    described["language"] = language
    photo = {"id": "gran", "label": label, "icon": "la abuela.svg", "target": "friend"}
    described["menu"][11:] = [photo]
    described["places"]["hall"]["label"] = label
    (folder / "home.yaml").write_text(yaml.safe_dump(described))
    return load_home(folder / "home.yaml")


def acknowledge(page):
    page.locator("dialog.warning button.primary").click()
