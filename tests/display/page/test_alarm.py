"""What the page does for a person who cannot call: in a real browser."""

import pytest

from bci_robot.messages.dialogue import Alarm, AlarmAction, AlarmStatus, RemoteAlarmStatus
from bci_robot.messages.eeg import StorageStatus
from bci_robot.messages.setup import LearningStatus, SetupStatus
from tests.display.page.rig import LAPTOP, Rig, wait_for

pytestmark = pytest.mark.browser

LISTENING = """
window.tones = 0;
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) { window.tones += 1; start.call(this, at); };
const later = setTimeout;
window.setTimeout = (action, ms) => later(action, ms === 15000 ? 1500 : ms);
"""
# As WebKit's WakeLock.cpp: the first request must come during a user's gesture.
SAFARI = """
window.locks = 0;
Object.defineProperty(navigator, "wakeLock", {value: {request: async () => {
  if (!window.locks && !["click", "keydown"].includes(window.event?.type)) throw new Error();
  window.locks += 1;
  return {released: false};
}}});
"""


def operator_page(open_page, rig, script=LISTENING):
    rig.publish(SetupStatus("use"))
    page = open_page(f"{rig.component.url}&view=operator", script, LAPTOP)
    page.get_by_role("heading", name="Status").click()
    return page


def test_the_page_sounds_by_itself_when_the_host_falls_silent(open_page):
    with Rig() as rig:
        page = operator_page(open_page, rig)
        page.evaluate("import('./core/bus.js').then((bus) => { window.bus = bus; })")
        page.wait_for_function("() => window.bus?.latest.has('Beat')")
        rig.heart.beating = False
        page.get_by_text("has fallen silent").wait_for()
        page.wait_for_function("() => window.tones > 0")
        rig.heart.beating = True
        page.get_by_text("has fallen silent").wait_for(state="hidden")


def test_an_orderly_end_is_told_apart_from_a_crash(open_page):
    with Rig() as rig:
        page = operator_page(open_page, rig)
        rig.publish(Alarm(True))
        page.locator(".alarm").wait_for()
    page.get_by_text("has ended, and the robot is stopped").wait_for()

    with Rig() as rig:
        page = operator_page(open_page, rig)
        rig.publish(Alarm(True))
        page.locator(".alarm").wait_for()
        try:
            raise RuntimeError("a crash")
        except RuntimeError:
            rig.component.close(0.0)
        page.get_by_text("No connection").wait_for()
        assert page.locator(".alarm").is_visible()


def test_a_carer_sees_the_cause_tests_the_remote_alarm_and_marks_a_break(open_page):
    with Rig() as rig:
        page = operator_page(open_page, rig, SAFARI)
        assert page.evaluate("window.locks") == 1
        rig.publish(Alarm(True), AlarmStatus(("eeg",), "<b>No EEG.</b>", on_break=True))
        rig.publish(RemoteAlarmStatus("ready"), StorageStatus(11.0, 9.0, 5.8, low=True))
        page.get_by_role("alert").get_by_text("<b>No EEG.</b>").wait_for()
        page.get_by_text("11.0 GB recorded, room for 5 more days").wait_for()
        for name in ("Test the remote alarm", "1 hour", "End the break"):
            page.get_by_role("button", name=name).click()
        wait_for(lambda: len(rig.of(AlarmAction)) == 3)
        assert rig.of(AlarmAction) == [
            AlarmAction("test"),
            AlarmAction("break", 60),
            AlarmAction("break", 0),
        ]


def test_the_page_says_that_the_robot_stays_until_the_decoder_has_learned(open_page):
    with Rig() as rig:
        page = operator_page(open_page, rig, SAFARI)
        rig.publish(LearningStatus(False, 0.4))
        bar = page.get_by_role("progressbar", name="learning to read you")
        bar.wait_for()
        assert bar.evaluate("bar => bar.value") == 0.4
        assert "the robot stays" in page.locator(".learning").inner_text()
        rig.publish(LearningStatus(True))
        bar.wait_for(state="hidden")
