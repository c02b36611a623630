"""What the person and the carer see and can do."""

from dataclasses import replace

import numpy as np
import pytest

from bci_robot.messages.decoding import Evidence, Quality, Verdict
from bci_robot.messages.dialogue import Alarm, Cell, DialogueStatus, Offer, Selection, Speech
from bci_robot.messages.eeg import (
    ChannelQuality,
    Chunk,
    Connect,
    RecorderStatus,
    SignalStatus,
    StreamInfo,
)
from bci_robot.messages.errands import Battery, GateStatus, Stop, TakeOverStatus
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.messages.stimulus import FlickerConsent
from tests.display.page.rig import (
    LAPTOP,
    TABLET,
    Rig,
    grid_round,
    home_with_photo,
    light_round,
    menu_of,
    wait_for,
)

pytestmark = pytest.mark.browser

MENU = menu_of()
MARKUP = "<img src=x onerror=alert(1)><b>é 猫"


def test_labels_stay_text_photos_load_and_the_page_speaks_the_homes_language(open_page, tmp_path):
    with Rig(home=home_with_photo(tmp_path, MARKUP, "es")) as rig:
        menu = menu_of(rig.home)
        rig.publish(menu, grid_round(menu), DialogueStatus("choosing", MARKUP, MARKUP, "gran"))
        rig.publish(Selection(1, "gran"), Speech(MARKUP), Evidence((0.0,) * 11 + (1.0,), 0.0, 1))
        page = open_page(f"{rig.component.url}&view=overview")
        page.get_by_text("La luz intermitente").wait_for()
        for place in (".stage", ".headline", ".history", ".evidence", ".floor"):
            page.locator(place).get_by_text(MARKUP).first.wait_for()
        assert not page.locator("main b, img[src=x]").count()
        assert page.locator("img.photo").count() == 3
        wait_for(lambda: page.evaluate("[...document.images].every((each) => each.naturalWidth)"))
        rig.publish(Selection(1, "kitchen"))
        page.locator(".chosen", has_text="Kitchen").wait_for(state="attached")
        page.locator(".chosen").wait_for(state="hidden")


def test_a_page_without_the_token_says_what_to_do(open_page):
    with Rig() as rig:
        page = open_page(rig.component.url.replace("token=", "token=old"))
        page.get_by_text("Open the whole address").wait_for()


def test_stop_works_by_button_and_key_even_over_the_warning(open_page):
    with Rig() as rig:
        rig.publish(SetupStatus("use", actions=("recalibrate",)))
        page = open_page(rig.component.url)
        page.locator("dialog.warning button.primary").focus()
        page.locator("dialog.warning[open] button.primary").press(" ")
        page.locator(".bar .stop").click()
        page.get_by_role("link", name="Operator").press("Enter")
        page.locator(".stop.large").press("Enter")
        page.get_by_role("button", name="Recalibrate").press(" ")
        wait_for(lambda: len(rig.of(Stop)) == 4)
        page.wait_for_timeout(200)
    assert rig.of(Stop) == [Stop("page")] * 4
    assert not rig.of(SetupAction) and not rig.of(FlickerConsent)


def test_the_alarm_shows_in_every_view_until_a_carer_ends_it(open_page):
    with Rig() as rig:
        rig.publish(Alarm(True))
        person, operator = (
            open_page(rig.component.url),
            open_page(f"{rig.component.url}&view=operator"),
        )
        for page in (person, operator):
            page.get_by_role("alert").get_by_text("Help is needed now").wait_for()
        operator.get_by_role("button", name="end the alarm").click()
        person.locator(".alarm").wait_for(state="hidden")
        assert rig.of(Alarm) == [Alarm(True), Alarm(False)]


def test_the_person_sees_the_battery_and_an_operators_take_over(open_page):
    with Rig() as rig:
        rig.publish(Battery(0.42, charging=True), TakeOverStatus("operator", 290.0))
        page = open_page(rig.component.url)
        page.get_by_text("Battery 42 %, charging").wait_for()
        page.get_by_text("An operator is driving the robot. Stop ends that. 5 min").wait_for()
        rig.publish(TakeOverStatus("operator", 0.0, "stopped"))
        page.locator(".taken-over").wait_for(state="hidden")


def test_the_operator_sees_signal_evidence_state_and_robot(open_page):
    states = {"Fz": "good", "PO7": "railed", "ExG 1": "mains"}
    with Rig() as rig:
        rig.publish(
            StreamInfo(tuple(states), 250.0),
            SignalStatus(True, tuple(ChannelQuality(*each, 9.0) for each in states.items()), 3),
            *(MENU, grid_round(MENU), Evidence((0.01,) * 3 + (0.8,) + (0.01,) * 8, 0.09, 1)),
            *(DialogueStatus("choosing"), GateStatus(False, "no_task"), Odometry(Pose(2, 3))),
            RecorderStatus("today.bcirec", "The disk is full."),
        )
        page = open_page(f"{rig.component.url}&view=operator", size=LAPTOP)
        for words in ("Choosing from", "nothing to do", "3 lost", "The disk is full."):
            page.locator(".status").get_by_text(words).wait_for()
        page.locator(".floor .robot[transform^='translate(2 -3)']").wait_for()
        assert page.locator(".evidence li").first.inner_text().split() == ["Kitchen", "80", "%"]
        front, back_left = (page.locator(f".electrode.{each}") for each in ("good", "railed"))
        assert back_left.bounding_box()["x"] < front.bounding_box()["x"]
        assert back_left.bounding_box()["y"] > front.bounding_box()["y"]
        assert page.inner_text(".others .mains") == "ExG 1"

        def is_drawn():
            rig.publish(Chunk(np.random.default_rng(0).normal(6e4, 20, (3, 50)), np.arange(50.0)))
            return page.evaluate("""() => {
                const canvas = document.querySelector("canvas");
                const edge = canvas.getContext("2d").getImageData(canvas.width - 9, 0, 9, 99);
                return edge.data.some(Boolean);
            }""")

        wait_for(is_drawn)


def test_the_set_up_sends_the_carers_choices_and_shows_a_bad_verdict(open_page):
    with Rig() as rig:
        rig.publish(
            SetupStatus("board", "default", ("user",), anonymous=True), FlickerConsent(True)
        )
        page = open_page(rig.component.url)
        page.get_by_label("Name of a new person").fill("")
        page.keyboard.type("Room 2\n")
        wait_for(lambda: rig.of(SetupAction))
        rig.publish(SetupStatus("board", "Room 2", ("user",)))
        page.locator("select").select_option("cyton")
        page.get_by_label("Serial port").fill("COM3")
        page.get_by_label("Electrodes").fill("Fz, Cz,Pz, -")
        page.keyboard.press("Enter")
        wait_for(lambda: rig.of(Connect))
        assert rig.of(Connect) == [Connect("cyton", "COM3", channels=("Fz", "Cz", "Pz", "-"))]
        rig.publish(SignalStatus(False, problem="Cannot open COM3."))
        page.locator("form").get_by_text("Cannot open COM3.").wait_for()

        rig.publish(SignalStatus(True))
        rig.publish(SetupStatus("electrodes", actions=("check", "use", "calibrate", "board")))
        page.get_by_role("button", name="Start the short check").click()
        rig.publish(SetupStatus("calibrating", actions=("cancel",), progress=0.25))
        page.locator(".progress [aria-valuenow='25']").wait_for()
        page.get_by_role("button", name="Cancel").click()
        bad = Verdict("p300", Quality(False, 0.1, float("inf"), 20, "Pz is flat."))
        rig.publish(bad, SetupStatus("verdict", actions=("calibrate", "cancel")))
        page.get_by_text("P300: not usable").wait_for()
        assert "Pz is flat." in page.inner_text(".verdict")
        assert "expected right" in page.inner_text(".verdict")
        assert page.locator(".card .actions button").all_inner_texts()[0] == "Calibrate again"
        wait_for(lambda: len(rig.of(SetupAction)) == 3)
    wanted = [SetupAction("add", "Room 2"), SetupAction("check"), SetupAction("cancel")]
    assert rig.of(SetupAction) == wanted
    assert not rig.of(Stop)


@pytest.mark.parametrize("size", [LAPTOP, TABLET], ids=["laptop", "tablet"])
def test_every_label_of_every_menu_is_whole_and_on_the_screen(open_page, size):
    texts = [*"ABCDEFGHIJKLMNOPQRSTUVWXYZÑ?.,", *["uncomfortable", "I need the toilet"] * 6]
    speller = Offer(2, "spell", tuple(Cell(str(n), text) for n, text in enumerate(texts)), 6)
    rounds = [grid_round(MENU), light_round(MENU), light_round(MENU, hz=(6, 7, 8, 9, 11, 13))]
    rounds += [grid_round(speller), light_round(speller, hz=(7, 9, 12))]
    cut_off = """() => [...document.querySelectorAll(".stage .label")].filter((label) => {
        const [text, cell] = [label, label.parentNode].map((each) => each.getBoundingClientRect());
        const lines = text.height / parseFloat(getComputedStyle(label).lineHeight);
        if (Math.round(lines) > label.textContent.split(" ").length) return true;
        return text.top < cell.top - 1 || text.bottom > Math.min(cell.bottom + 1, innerHeight) ||
            text.left < cell.left - 1 || text.right > Math.min(cell.right + 1, innerWidth);
    }).map((label) => label.textContent)"""
    with Rig() as rig:
        page = open_page(rig.component.url, size=size)
        for round_id, round_ in enumerate(rounds, 1):
            offer = speller if round_.offer_id == speller.id else MENU
            rig.publish(offer, replace(round_, id=round_id))
            page.locator(f".stage[data-round='{round_id}']").wait_for()
            assert page.locator(".stage .label").count() == len(offer.cells)
            assert page.evaluate(cut_off) == []
