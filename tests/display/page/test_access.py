"""Every view can be read: by axe-core's rules, and on small screens with the alarm on."""

from dataclasses import replace

import pytest

from bci_robot.home.home import load_home
from bci_robot.home.words import Words
from bci_robot.messages.decoding import Evidence
from bci_robot.messages.dialogue import Alarm, AlarmStatus, DialogueStatus, Speech
from bci_robot.messages.eeg import ChannelQuality, SignalStatus, StreamInfo
from bci_robot.messages.errands import Battery, GateStatus
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.setup import SetupStatus
from bci_robot.messages.stimulus import FlickerConsent
from tests.display.page.axe import serious_violations
from tests.display.page.legibility import SIZES, read_over, resize
from tests.display.page.rig import Rig
from tests.display.page.screens import show

pytestmark = pytest.mark.browser

HOME = replace(load_home(), language="es")
WORDS = Words("es")
ELECTRODES = {"Fz": "good", "Cz": "noisy", "PO7": "railed", "Oz": "good", "ExG 1": "mains"}
FAILURE = WORDS("failed", label="Kitchen", reason=WORDS("reason.blocked"))
BUSY_DAY = (
    *(SetupStatus("use", "María del Carmen", ("recalibrate", "cancel")), Battery(0.42, True)),
    *(Alarm(True), AlarmStatus(("eeg",), WORDS("alarm.eeg")), Speech(FAILURE, failure="blocked")),
    *(GateStatus(False, "paused"), Odometry(Pose(2, 3)), StreamInfo(tuple(ELECTRODES), 250.0)),
    SignalStatus(True, tuple(ChannelQuality(*each, 9.0) for each in ELECTRODES.items()), 3),
)
WARNING_START = """() => [".warning h2", ".warning p", ".warning .primary"].every((selector) => {
    const element = document.querySelector(selector);
    const { left, top, bottom } = element.getBoundingClientRect();
    const isSeen = (y) => element.contains(document.elementFromPoint(left + 12, y));
    return isSeen(top + 3) && isSeen(bottom - 3);
})"""


def stop_at_each_size(page, where):
    """The page has no fault at any size. Gives the boxes of Stop."""
    boxes = []
    for size in SIZES:
        resize(page, size)
        faults, stop = read_over(page)
        assert faults == [], (where, size)
        boxes.append(stop)
    return boxes


def test_the_checks_find_planted_faults(open_page):
    with Rig() as rig:
        page = open_page(f"{rig.component.url}&view=timing")
        page.locator(".timing").wait_for()
        page.evaluate("""() => {
            const card = document.querySelector(".card");
            card.append(document.createElement("button"));
            card.querySelector("h1").style.fontSize = "5px";
            card.querySelector(".primary").style.cssText = "width: 60px; white-space: nowrap";
            document.querySelector(".patch").style.cssText = "inset: 0 0 auto auto";
        }""")
        assert [each.split(",")[0] for each in serious_violations(page)] == ["button-name"]
        planted = {"5.0 px: Timing check", "cut: Start the check", "Stop is covered"}
        assert set(read_over(page)[0]) == planted


def test_every_view_is_whole_names_the_profile_and_has_stop_in_one_place(open_page):
    with Rig() as plain:
        page = open_page(f"{plain.component.url}&view=timing")
        page.locator(".timing").wait_for()
        usual = stop_at_each_size(page, "in English, with nothing going on")
        page.close()
    with Rig(home=HOME, camera=True) as rig:
        rig.publish(*BUSY_DAY)
        page = open_page(rig.component.url)
        round_ = show(rig, page, "choosing")
        rig.publish(Evidence((0.04,) * len(round_.options), 0.2, round_.id))
        rig.publish(DialogueStatus("choosing", "¿Qué deseas?", FAILURE, failure="blocked"))
        page.locator(".warning[open]").wait_for()
        assert stop_at_each_size(page, "warning") == usual and serious_violations(page) == []
        for size in SIZES:
            page.locator(".warning").get_by_role("button", name="Ahora no").click()
            resize(page, size)
            page.locator(".lights-switch").click()
            assert page.evaluate(WARNING_START), size
        page.locator(".warning .primary").click()

        for view in page.locator(".bar a:visible").all():
            view.click()
            page.locator(f"body[data-view={view.get_attribute('data-view')}]").wait_for()
            if view.get_attribute("data-view") == "menu":
                page.locator(".menu-editor .row").first.wait_for()
            assert page.locator(".bar").get_by_text("María del Carmen").is_visible()
            assert stop_at_each_size(page, view.inner_text()) == usual
            assert serious_violations(page) == []


@pytest.mark.parametrize("paradigm", ["hybrid", "ssvep", "cvep", "imagery"])
def test_every_menu_is_whole_on_small_screens(open_page, paradigm):
    with Rig(home=HOME, camera=True, chosen={"paradigm": paradigm}) as rig:
        rig.publish(*BUSY_DAY, FlickerConsent(True))
        page = open_page(rig.component.url)
        for state in ("confirming", "executing", "spelling", "choosing"):
            show(rig, page, state)
            stop_at_each_size(page, state)
        assert serious_violations(page) == []


def test_a_page_without_its_token_passes_axe_in_the_homes_language(open_page):
    with Rig(home=HOME) as rig:
        page = open_page(rig.component.url.replace("token=", "token=old"))
        page.get_by_text("Abre la dirección completa").wait_for()
        assert serious_violations(page) == []
