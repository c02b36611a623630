"""A carer can read every panel unaided, and no panel says what is not so."""

from itertools import combinations

import pytest

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.dialogue.states import STATES
from bci_robot.display.page.component import PageComponent
from bci_robot.home.words import Words
from bci_robot.messages.asking import SuppliedSelection
from bci_robot.messages.decoding import Evidence
from bci_robot.messages.dialogue import DialogueStatus, Offer, Selection
from bci_robot.messages.eeg import SignalStatus
from bci_robot.messages.errands import GateStatus, People, Stop, TaskProgress, Whereabouts
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.setup import Readability
from bci_robot.messages.stimulus import DisplayStatus
from bci_robot.ros.definitions import ERROR_CODES
from bci_robot.runtime.component import Component
from bci_robot.stack.nodes import build, nodes_for
from tests.display.page.rig import LAPTOP, Rig, Running, acknowledge, wait_for
from tests.display.page.screens import show

pytestmark = pytest.mark.browser


class Supplier(Component):
    """A lab's own decoder: it selects what is `wanted` in turn, and gives signs of life."""

    subscribes, publishes, period_s = (Offer,), (SuppliedSelection,), 0.2
    wanted, offer = (), Offer(0)

    def handle(self, message, now_s):
        self.offer = message
        return ()

    def tick(self, now_s):
        if self.wanted and self.wanted[0] in [cell.id for cell in self.offer.cells]:
            return (SuppliedSelection(self.offer.id, self.wanted.pop(0)),)
        return (SuppliedSelection(self.offer.id),)


def status_line(page, name, words, level):
    page.locator(f".status [data-line={name}].{level}", has_text=words).wait_for()


def test_every_state_has_plain_words_and_every_failure_a_remedy():
    words = Words()
    assert all(f"page.state.{state}" in words for state in STATES)
    general = {reason for reason in ERROR_CODES if f"page.remedy.{reason}" not in words}
    assert general == {"", "unknown", "skill_failed"}


def test_the_plan_names_the_person_the_robot_and_its_goal_and_has_a_key(open_page):
    with Rig() as rig:
        # All three are crowded round the armchair.
        rig.publish(Odometry(Pose(1.6, 2.6)), People((Whereabouts("carer", 2.2, 2.9),)))
        rig.publish(GateStatus(True, "", "t"), TaskProgress("t", "going", "kitchen"))
        page = open_page(f"{rig.component.url}&view=operator", size=LAPTOP)
        shown = page.locator(".plan text[transform]:not(.away)")
        wanted = {"Person", "Robot", "Goal: Kitchen", "Carer", "Bedroom"}
        wait_for(lambda: wanted <= set(shown.all_text_contents()))
        boxes = shown.evaluate_all("(all) => all.map((each) => each.getBoundingClientRect())")
        for one, other in combinations(boxes, 2):
            across = min(one["right"], other["right"]) - max(one["left"], other["left"])
            down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
            assert min(across, down) < 3
        assert page.locator(".floor .key li").count() == 5
        rig.publish(GateStatus(False, "stopped", "t"))
        page.locator(".plan .goal").wait_for(state="hidden")
        wait_for(lambda: "Kitchen" in shown.all_text_contents())


def test_evidence_is_explained_and_goes_with_its_round(open_page):
    with Rig() as rig:
        page = open_page(f"{rig.component.url}&view=overview", size=LAPTOP)
        round_ = show(rig, page, "confirming")
        shares = tuple(float(option.cells == ("yes",)) for option in round_.options)
        rig.publish(Evidence(shares, 0.0, round_.id))
        page.locator(".evidence li", has_text="Yes").get_by_text("100 %").wait_for()
        assert "How sure" in page.inner_text(".evidence")
        rig.publish(Selection(round_.offer_id, "yes"), Stop("page"))
        show(rig, page, "choosing")
        assert "Yes" not in page.inner_text(".evidence") + page.inner_text(".headline")
        assert "Nothing is being read" in page.inner_text(".evidence")


def test_status_is_in_plain_words_and_green_only_for_what_works(open_page):
    # As in a demo, where stand-ins report that both devices are ready.
    with Rig(devices=()) as rig:
        rig.publish(DisplayStatus("screen", True), DisplayStatus("leds", True), SignalStatus(True))
        rig.publish(DialogueStatus("reporting"), GateStatus(False, "no_goal"))
        page = open_page(f"{rig.component.url}&view=operator", size=LAPTOP)
        status_line(page, "person", "Hearing the outcome", "good")
        status_line(page, "robot", "nowhere to drive", "off")
        status_line(page, "leds", "None in use", "off")
        status_line(page, "screen", "mirrors a simulation", "off")
        rig.publish(Readability(False, "off"))
        status_line(page, "person", "Put it back on", "bad")
        status_line(page, "headset", "not be read", "warn")
        rig.publish(GateStatus(True), Odometry(Pose(2, 3)))
        status_line(page, "robot", "stopped reporting", "bad")
    status_line(page, "headset", "Not known", "off")
    assert not page.locator(".status .good").count()


def test_a_blocked_errand_is_a_failure_with_a_remedy_and_esc_gives_the_true_cause(open_page):
    page_settings = {"page.port": 0, "page.open_browser": False, "page.speak": False}
    robot = {"robot.faults": "blocked", "robot.speed_up": 8, "link_timeout_s": 5}
    settings = changed(Settings(), page_settings | robot | {"paradigm": "external"})
    components = [each for name in nodes_for(settings) for each in build(name, settings)]
    supplier = Supplier()

    with Running([*components, supplier]):
        url = next(each.url for each in components if isinstance(each, PageComponent))
        operator = open_page(f"{url}&view=operator", size=LAPTOP)
        person = open_page(url)
        acknowledge(person)
        status_line(operator, "person", "Resting", "good")
        supplier.wanted = ["wake", "kitchen", "yes"]
        status_line(operator, "errand", "Kitchen. The way is blocked.Clear the robot's way", "bad")
        operator.locator(".history .failed", has_text="Clear the robot's way").wait_for()
        person.locator(".headline .failed", has_text="Kitchen").wait_for()

        person.keyboard.press("Escape")
        person.locator(".headline").get_by_text("Flashing is switched off").wait_for()
        person.locator(".how").get_by_role("button", name="Allow flashing").wait_for()
        status_line(operator, "person", "Cannot choose", "bad")
