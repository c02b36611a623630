"""What the component makes of pages' messages, tick by tick."""

import json
import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_robot.config.sections.page import PageSettings
from bci_robot.display.page import requests
from bci_robot.display.page.component import PageComponent
from bci_robot.display.page.hub import encode
from bci_robot.home.home import load_home
from bci_robot.messages.decoding import Evidence
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import DisplayStatus, Flash, FlickerConsent, Onset, Round
from tests.display.page.rig import grid_round, light_round, menu_of

HOME = load_home()
MENU = menu_of(HOME)
EPOCH_S = -1000.0
"""The stack's clock need not start where the server's does."""


class Bench:
    """A component with no server: the test puts pages' messages in its mailbox."""

    def __init__(self, devices=("screen",), **options):
        self.component = PageComponent(PageSettings(**options), HOME, devices)
        self.hub = self.component._hub
        self.component.handle(FlickerConsent(True), 0.0)

    def tick(self, later_s=0.0):
        return self.component.tick(time.perf_counter() + EPOCH_S + later_s)

    def say(self, page, type, **fields):
        self.hub.deliver(page, requests.parse(json.dumps({"type": type, **fields})))
        return self.tick()

    def open(self, **report):
        page = self.hub.join(lambda: None)
        self.report(page, **report)
        return page

    def report(self, page, **report):
        return self.say(page, "Report", **{"stage": True, "traces": False, **report})

    def shown(self, page, type, round_id=1, ago_s=0.0, **fields):
        said = self.say(page, type, round_id=round_id, time_s=time.perf_counter() - ago_s, **fields)
        return [message for message in said if not isinstance(message, DisplayStatus)]

    def sent(self, page, kind):
        return [each for each in json.loads(encode(self.hub.take(page))) if each["type"] == kind]


def test_onsets_are_put_on_the_stacks_clock_and_corrected_for_lag():
    bench = Bench(lag_s=0.1)
    page = bench.open()
    bench.component.handle(grid_round(MENU), 0.0)
    drawn_s = time.perf_counter()
    onset = bench.say(page, "Onset", round_id=1, time_s=drawn_s)[0]
    assert onset == Onset(1, pytest.approx(drawn_s + EPOCH_S + 0.1, abs=0.002))
    bench.say(page, "UseLag", lag_s=0.03)
    flash = bench.say(page, "Flash", round_id=1, time_s=drawn_s, items=[0, 4])[0]
    assert flash == Flash(pytest.approx(drawn_s + EPOCH_S + 0.03, abs=0.002), (0, 4), 1)


def test_only_what_can_be_true_of_the_present_round_is_believed():
    bench = Bench()
    stimulus, watcher = bench.open(), bench.open()
    bench.component.handle(grid_round(MENU), 0.0)
    assert not bench.shown(stimulus, "Flash", items=[0]), "before the onset"
    assert not bench.shown(watcher, "Onset")
    assert not bench.shown(stimulus, "Onset", round_id=2)
    assert not bench.shown(stimulus, "Onset", ago_s=60)
    assert bench.shown(stimulus, "Onset")
    assert not bench.shown(stimulus, "Onset"), "twice"
    assert not bench.shown(watcher, "Flash", items=[0])
    assert not bench.shown(stimulus, "Flash", items=[12])
    assert bench.shown(stimulus, "Flash", items=[11])
    bench.component.handle(light_round(MENU, 2, device="leds"), 0.0)
    assert not bench.shown(stimulus, "Onset", round_id=2), "a real board times its own rounds"
    bench.component.handle(Round(3), 0.0)
    assert not bench.shown(stimulus, "Onset", round_id=3)


def test_a_mirror_reports_nothing():
    bench = Bench(devices=())
    page = bench.open()
    bench.component.handle(grid_round(MENU), 0.0)
    assert not bench.say(page, "Onset", round_id=1, time_s=time.perf_counter())
    assert not bench.tick(later_s=1)


def test_status_comes_twice_a_second_for_each_device_and_a_frozen_page_is_not_ready():
    bench = Bench(devices=("screen", "leds"))
    page = bench.hub.join(lambda: None)
    bench.hub.deliver(page, requests.Report(type="Report", stage=True, traces=False))
    timed = [(step / 8, each) for step in range(25) for each in bench.component.tick(step / 8)]
    screen = [(now_s, each.ready) for now_s, each in timed if each.device == "screen"]
    assert screen[:6] == [(0, True), (0.5, True), (1, True), (1.5, True), (2, True), (2.125, False)]
    assert len(timed) == 2 * len(screen)


def test_handing_over_to_another_page_ends_the_round_under_way():
    bench = Bench()
    one, other = bench.open(), bench.open()
    assert bench.sent(one, "Role") == [{"type": "Role", "stimulus": True}]
    assert not bench.sent(other, "Role")
    assert [each.ready for each in bench.report(one, trouble="hidden")] == [False, True]
    assert bench.sent(other, "Role") == [{"type": "Role", "stimulus": True}]
    bench.report(one)
    assert bench.sent(one, "Role") == [{"type": "Role", "stimulus": False}]
    assert [each.ready for each in bench.say(one, "TakeOver")] == [False, True]


def test_eeg_goes_only_to_pages_that_draw_it_and_may_hold_nan():
    bench = Bench()
    plain, drawing = bench.open(), bench.open(traces=True)
    bench.component.handle(StreamInfo(("Cz", "Pz"), 240.0), 0.0)
    data_uv = np.array([np.arange(8.0), np.full(8, np.nan)])
    bench.component.handle(Chunk(data_uv, np.arange(8) / 240), 0.0)
    bench.component.handle(Evidence((np.float32(0.5), float("nan")), np.float64(0.5)), 0.0)
    bench.tick()
    assert bench.sent(drawing, "Traces")[0]["data_uv"] == [[1.5, 5.5], [None, None]]
    waiting = encode(bench.hub.take(plain))
    assert "Traces" not in waiting and '"probabilities":[0.5,null]' in waiting


EXAMPLES = [
    {"type": "Report", "stage": True, "traces": True, "refresh_hz": 60, "dropped_frames": 0},
    {"type": "Onset", "round_id": 1, "time_s": 0},
    {"type": "Flash", "round_id": 1, "time_s": 0, "items": [1]},
    {"type": "PatchLit", "time_s": 0, "first": True, "last": True},
    {"type": "UseLag", "lag_s": 0.1},
    {"type": "SetupAction", "name": "user", "value": "a"},
    {"type": "Connect", "board": "a", "ip_port": 1, "channels": ["Cz"]},
    {"type": "FlickerConsent", "granted": True},
    {"type": "TakeOver"},
]
TEXTS = st.text(list('az0{}[]":,\\ \0\né猫\ud800'))
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | TEXTS,
    lambda inner: st.lists(inner, max_size=3),
)


@st.composite
def nearly_right(draw):
    message = dict(draw(st.sampled_from(EXAMPLES)))
    if "time_s" in message:
        message["time_s"] = "NOW"
    if draw(st.booleans()):
        message[draw(st.sampled_from([*message, "more"]))] = draw(VALUES)
    return json.dumps(message)


@settings(max_examples=100)
@given(st.lists(nearly_right() | TEXTS, max_size=12))
def test_no_message_from_a_page_can_break_the_component_or_smuggle_a_bad_value(texts):
    bench = Bench()
    page = bench.open()
    bench.component.handle(grid_round(MENU), 0.0)
    bench.component.handle(StreamInfo(("Cz",), 100.0), 0.0)
    for text in texts:
        try:
            message = requests.parse(text.replace('"NOW"', repr(time.perf_counter())))
        except ValueError:
            continue
        bench.hub.deliver(page, message)
        bench.component.handle(Chunk(np.zeros((1, 2)), np.arange(2.0)), 0.0)
        for published in bench.tick():
            assert type(published) in PageComponent.publishes
            json.dumps(vars(published), allow_nan=False, ensure_ascii=False).encode()
            assert all(0 <= item < 12 for item in getattr(published, "items", ()))
    bench.tick(later_s=100)
