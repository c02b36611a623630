"""The set-up as a carer meets it: a real browser before the real stack, in simulated time."""

import shutil
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

import pytest

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.display.page.component import PageComponent
from bci_robot.messages.dialogue import DialogueStatus
from bci_robot.messages.eeg import Connect
from bci_robot.messages.errands import TaskRequest
from bci_robot.messages.setup import Readability, SetupAction, SetupStatus
from bci_robot.messages.stimulus import Round
from bci_robot.ros.launching.interfaces import unavailable_reason
from bci_robot.setup.profiles import Profile, known_users
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.stack.in_process import make_loop
from tests.display.page.rig import Running, acknowledge, wait_for
from tests.display.page.test_whole_day import started
from tests.support import Tap, require

pytestmark = pytest.mark.browser

CYTON = Connect("cyton", "/dev/no-such-dongle", channels=("Oz", "Pz", "PO7", *"-----"))
REHEARSING = {"user": "Ana", "eeg.board": "simulated"}
DIALOGUE_STATE = "import('./core/bus.js').then(({ latest }) => latest.get('DialogueStatus')?.state)"


class Stack(Running):
    """Its time passes as the browser's does, except while the test hurries it."""

    def __init__(self, **changes):
        super().__init__([])
        usual = {"simulation.speed": 5, "simulation.unpaced": True, "simulation.strength": 3}
        usual |= {"stimulus.timing": "virtual", "page.speak": False}
        usual |= {"page.port": 0, "page.open_browser": False}
        self.tap = Tap(SetupStatus, DialogueStatus, TaskRequest, Round)
        self._loop = make_loop(changed(Settings(), usual | changes), extra=[self.tap])
        self._goal, self._paced_s = None, 0.0

    @property
    def url(self):
        page = next(each for each in self._loop.components if isinstance(each, PageComponent))
        return f"{page.url}&view=operator"

    @property
    def status(self):
        return self.tap.of(SetupStatus)[-1]

    def last_in(self, state):
        """The dialogue's status, once that is its state."""
        return (status := self.tap.of(DialogueStatus)[-1]).state == state and status

    def hurry(self, goal):
        self._goal = goal
        wait_for(lambda: self._error or not self._goal, 120)

    def hurry_to(self, step):
        self.hurry(lambda: self.status.step == step)

    def _between_ticks(self):
        if self._goal and self._goal():
            self._goal = None
        if not self._goal:
            time.sleep(self._loop.now_s - self._paced_s)
        self._paced_s = self._loop.now_s
        return super()._between_ticks()


@pytest.fixture
def session(open_page, monkeypatch):
    monkeypatch.setattr("bci_robot.evaluation.report.write_report", lambda *_: None)  # slow

    @contextmanager
    def session_(**changes):
        with Stack(**changes) as stack:
            page = open_page(stack.url)
            yield stack, page
            page.close()

    return session_


@pytest.fixture(scope="module")
def first_day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ana")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BCI_ROBOT_DATA", str(folder))
        patch.setattr("bci_robot.evaluation.report.write_report", lambda *_: None)
        with Stack(**REHEARSING, **{"page.serve": False}) as stack:
            stack.publish(SetupAction("calibrate"))
            stack.hurry_to("verdict")
    return folder


@pytest.fixture
def ana(first_day, data_folder):
    """The model of Ana, who was calibrated yesterday."""
    shutil.copytree(first_day, data_folder)
    return Profile.of("Ana").wearing("simulated").model_path("p300")


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def sees(page, text, within=".setup"):
    page.locator(within).get_by_text(text).first.wait_for()


def tab_to(page, name, role="button"):
    wanted = page.get_by_role(role, name=name, exact=role == "button").first
    wanted.wait_for()
    for _ in range(30):
        if wanted.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {name}")


def press(page, name):
    tab_to(page, name)
    page.keyboard.press("Enter")


def main_button(page):
    return page.locator(".setup button.primary:visible").inner_text()


def test_a_first_day_in_two_parts_by_keyboard_alone(session):
    with session(paradigm="hybrid") as (stack, page):
        page.goto(stack.url.replace("operator", "person"))
        tab_to(page, "Name of a new person", "textbox")
        page.keyboard.type("Ana Sol\n")
        page.locator("option[value=simulated]").wait_for(state="attached")
        tab_to(page, "Board", "combobox")
        page.keyboard.press("End")
        press(page, "Connect")
        page.locator("dialog.warning[open]").wait_for()
        press(page, page.locator("dialog.warning .primary").inner_text())
        sees(page, "electrodes are good")
        press(page, "Calibrate")

        sees(page, "Part 1 of 2")
        told = page.inner_text(".card")
        assert all(each in told for each in ("count silently", "about 2 min", "Ana Sol"))
        assert page.locator(".briefing svg .mark").is_visible()
        assert main_button(page) == "Practise once"
        press(page, "Practise once")
        page.locator(".option.cued").wait_for()
        sees(page, "Practice, which does not count", ".progress")
        stack.hurry_to("briefing")
        press(page, "Start calibrating")
        sees(page, "Ana Sol (simulated) · Part 1 of 2 · about 2 min left", ".progress")
        stack.hurry_to("briefing")

        sees(page, "Part 2 of 2 · First, a rest")
        sees(page, "Look straight at it")
        rest_ends_s = stack._loop.now_s + 45
        stack.hurry(lambda: stack._loop.now_s > rest_ends_s)
        assert (stack.status.step, stack.tap.of(Round)[-1].options) == ("briefing", ())
        press(page, "Start calibrating")
        sees(page, "Part 2 of 2 · about", ".progress")
        stack.hurry_to("verdict")
        sees(page, "SSVEP: ready to use")
        assert page.locator(".verdict.good").count() == 2
        press(page, "Start using it")
        wait_for(lambda: stack.status.step == "use")

    running = [each for each in stack.tap.of(SetupStatus) if each.parts]
    assert all(one.progress <= other.progress for one, other in pairwise(running))
    assert running[-1].progress > 0.9


def test_the_time_that_is_promised_is_the_time_that_it_takes():
    with Stack(**REHEARSING, **{"page.serve": False, "simulation.strength": 0}) as stack:
        stack.publish(SetupAction("calibrate"))
        wait_for(lambda: stack.status.parts)
        (part,), began_s = stack.status.parts, stack._loop.now_s
        stack.hurry(lambda: not stack.status.parts[0].least_s)
        assert stack._loop.now_s - began_s == pytest.approx(part.least_s, rel=0.1)


def test_nothing_goes_on_without_a_name_and_a_replaced_model_can_be_restored(session, ana):
    before = ana.read_bytes()
    with session(**REHEARSING, **{"simulation.seed": 5}) as (stack, page):
        click(page, "Change")
        for name, refusal in (("", "needs a name"), ("x" * 70, "may have 60 characters")):
            page.get_by_label("Name of a new person").fill(name)
            click(page, "Add the profile")
            sees(page, refusal)
            assert not {"calibrate", "brief", "check", "use"} & set(stack.status.actions)
            assert page.get_by_role("button", name="Back", exact=True).count() == 0
        page.locator(".pick", has_text="Ana").click()
        sees(page, "electrodes are good")
        click(page, "Calibrate again")
        sees(page, "Ana (simulated)")
        click(page, "Start calibrating")
        stack.hurry_to("verdict")
        sees(page, "this replaces is kept")
        assert "Ana (simulated)" in page.inner_text(".card") and ana.read_bytes() != before
        click(page, "Check the electrodes")
        page.get_by_text("Earlier calibrations", exact=True).click()
        page.get_by_role("button", name="Restore").click()
        sees(page, "is restored")
    assert ana.read_bytes() == before


def test_profiles_are_picked_from_a_list_and_changed_only_on_purpose(session, ana):
    model = ana.read_bytes()
    with session() as (_, page):
        field = page.get_by_label("Name of a new person")
        field.click()
        page.keyboard.type("ana\n")
        sees(page, "There is a profile Ana already")
        assert (field.input_value(), known_users()) == ("ana", ("Ana",))
        press(page, "Rename Ana")
        page.keyboard.type("Ana Sol\n")
        sees(page, "Ana is now Ana Sol")
        press(page, "Delete Ana Sol")
        page.keyboard.press("Enter")  # a second, hasty one keeps it
        assert page.locator(".question").count() == 0 and known_users() == ("Ana Sol",)
        press(page, "Delete Ana Sol")
        press(page, "Delete Ana Sol")
        sees(page, "is now under")
        assert known_users() == ()
        page.locator("summary", has_text="Deleted profiles").click()
        page.get_by_role("button", name="Bring back").click()
        page.locator(".pick", has_text="Ana Sol").click()
        sees(page, "Connect the headset")
    assert Profile.of("ana sol").wearing("simulated").model_path("p300").read_bytes() == model


def test_the_form_is_filled_in_and_asks_about_what_is_amiss(session):
    Profile.of("Ana").remember_board(CYTON)
    with session() as (stack, page):
        page.locator(".pick", has_text="Ana").click()
        port, names = page.get_by_label("Serial port"), page.locator("[name=channels]")
        port.wait_for()
        assert (port.input_value(), names.input_value()) == (
            *(CYTON.serial_port, ", ".join(CYTON.channels)),
        )
        port.fill("")
        click(page, "Connect")
        sees(page, "Fill in “Serial port” first.")
        assert port.get_attribute("aria-invalid") == "true"

        page.locator("select").select_option("synthetic")
        names.fill("P07, 0z, banana")
        click(page, "Connect")
        question = page.get_by_role("alertdialog").inner_text()
        assert all(each in question for each in ("mean PO7?", "mean Oz?", "“banana” is not"))
        click(page, "Correct them")
        page.keyboard.type("Cz\n")  # over the name that it could not correct
        sees(page, "“Electrodes” has 3 names, but the board has 16 inputs")
        assert "eeg." not in page.inner_text(".card")
        assert Profile.of("Ana").saved_board() == CYTON

        montage = "PO7, Oz, Cz" + ", -" * 13
        names.fill(montage)
        click(page, "Connect")
        click(page, "Change the board")
        names.wait_for()
        assert (page.input_value("select"), names.input_value()) == ("synthetic", montage)
        stack.publish(Connect("cyton"))  # from a page of the first release, which did not check
        sees(page, "Fill in “Serial port” first.")


@pytest.mark.parametrize("over_ros", [False, pytest.param(True, marks=pytest.mark.ros)])
def test_an_unplugged_board_leaves_the_form_the_cause_and_retry(open_page, over_ros):
    reason = over_ros and unavailable_reason()
    require(not reason, f"ROS 2. {reason}")
    Profile.of("Ana").remember_board(CYTON)
    quiet = ("--set", "page.speak=false", "--set", "link_timeout_s=5")
    with started("start", "--user", "ana", *quiet, over_ros=over_ros) as url:
        page = open_page(url)
        sees(page, "Plug in its dongle, and check “Serial port”.")
        assert page.get_by_label("Serial port").input_value() == CYTON.serial_port
        click(page, "Retry")
        sees(page, "Plug in its dongle, and check “Serial port”.")
        page.locator("select").select_option("simulated")
        click(page, "Connect")
        acknowledge(page)
        sees(page, "electrodes are good")
    assert Profile.of("Ana").saved_board() == CYTON


def test_a_model_that_failed_its_check_drives_nothing_even_after_a_restart(session, ana):
    wish = {"simulation.ask": "kitchen"}
    with session(**REHEARSING, **wish, **{"simulation.strength": 0}) as (stack, page):
        sees(page, "electrodes are good")
        click(page, "Start the short check")
        stack.hurry_to("verdict")
        sees(page, "of 3 right")
        assert main_button(page) == "Calibrate again"
        assert page.locator("[data-action=use]").count() == 0
    for given in ({}, {"models": [str(ana)]}):
        with session(**REHEARSING, **wish, **given) as (stack, page):
            sees(page, "failed its last check")
            assert main_button(page) == "Calibrate again"
            stack.publish(SetupAction("use"))
            stack.hurry(lambda stack=stack: stack._loop.now_s > 60)
            assert stack.status.step == "electrodes" and not stack.tap.of(TaskRequest)
            if given:
                click(page, "Repeat the check")
                stack.hurry_to("verdict")
                click(page, "Start using it")
                stack.hurry(lambda stack=stack: stack.tap.of(TaskRequest))


def test_poor_electrodes_bring_a_question_first(session, monkeypatch):
    read, working = SimulatedEeg.read, [[at > 4] for at in range(16)]
    monkeypatch.setattr(
        SimulatedEeg,
        "read",
        lambda *both: [replace(each, data_uv=each.data_uv * working) for each in read(*both)],
    )
    with session(**REHEARSING, **{"simulation.channels": 16}) as (stack, page):
        sees(page, "check its lead", ".setup .advice")
        click(page, "Calibrate")
        sees(page, "5 of 16 electrodes are not good: Fz, C3, Cz, C4, Pz")
        assert main_button(page) == "Fix that first"
        click(page, "Fix that first")
        assert stack.status.step == "electrodes"
        click(page, "Calibrate")
        click(page, "Go on anyway")
        click(page, "Start calibrating")  # the same five are not asked about twice
        wait_for(lambda: stack.status.step == "calibrating")


def test_an_errand_is_not_cancelled_without_a_warning_and_a_reason(session, ana):
    wishes = {"simulation.ask": "friend", "simulation.repeat": True, "models": [str(ana)]}
    reasons = {"Check the electrodes": "being checked", "Recalibrate": "a new calibration"}
    with session(**REHEARSING, **wishes) as (stack, page):
        for button, why in reasons.items():
            stack.hurry(lambda: stack.last_in("executing"))
            wait_for(lambda: page.evaluate(DIALOGUE_STATE) == "executing")
            click(page, button)
            sees(page, "The robot is on an errand", ".question")
            click(page, "Let it finish")
            assert stack.last_in("executing")
            click(page, button)
            click(page, f"Stop it, and {button.lower()}")
            page.locator(".setup .card").wait_for()
            assert why in wait_for(lambda: stack.last_in("setting_up")).words
            stack.publish(SetupAction("cancel"), Readability(True))
            click(page, "Skip the check")
            sees(page, why, ".history")
            shown = wait_for(lambda: stack.last_in("asleep"))
            assert why not in shown.words
