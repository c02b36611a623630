"""A study's cues, and the history that comes from the log: in a real browser."""

import pytest

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import Speech
from bci_robot.messages.errands import Stop
from bci_robot.messages.setup import SetupStatus
from bci_robot.messages.study import CueReply, StudyCue
from bci_robot.runtime.loop import Loop
from bci_robot.setup.profiles import Profile
from bci_robot.stack.session_log import dialogue_side
from bci_robot.study.history import HISTORY_PAGE
from bci_robot.study.log_reader import read_sessions
from bci_robot.study.log_routes import LogRoutes
from tests.display.page.rig import LAPTOP, Rig, wait_for

pytestmark = pytest.mark.browser


def test_the_history_outlives_a_restart_and_a_study_gets_its_answers(open_page):
    earlier = dialogue_side(Settings(simulation={"unpaced": True}))
    times_s = iter(range(1_000_000_000, 2_000_000_000, 2))
    earlier[0].log._wall_clock = lambda: next(times_s)
    with Loop(earlier) as loop:
        loop.publish(SetupStatus("use", "ana"), *(Speech(f"old {n}") for n in range(HISTORY_PAGE)))
    (file,) = Profile.of("ana").log.iterdir()
    file.rename(file.with_name("2001-09-01_00-00-00.jsonl"))
    routes = LogRoutes()
    rig = Rig(components=[routes, *dialogue_side(Settings())])
    rig.component.add_routes(routes.routes())
    with rig:
        rig.publish(SetupStatus("use", "ana"), *(Speech(f"new {n}") for n in range(3)))
        wait_for(lambda: len(read_sessions([Profile.of("ana").log])) == 2)
        page = open_page(f"{rig.component.url}&view=operator", size=LAPTOP)
        page.get_by_role("button", name="Show earlier").click()
        page.get_by_text("old 0", exact=True).wait_for()
        rig.publish(Stop("command"))
        page.get_by_label("Note").press_sequentially("<b>a note")
        page.keyboard.press("Enter")
        page.get_by_text("Note: <b>a note").wait_for()
        assert page.locator(".history bdi").all_inner_texts()[::-1] == [
            *(f"old {n}" for n in range(HISTORY_PAGE)),
            *("new 0", "new 1", "new 2", "Stop was given with `bci-robot stop`."),
            "Note: <b>a note",
        ]

        rig.publish(StudyCue(1, 2, "ask", "kitchen", "Ask for: <i>Kitchen"))
        page.get_by_text("Ask for: <i>Kitchen").wait_for()
        place = page.locator("main").bounding_box()
        page.get_by_role("button", name="Skip").click()
        rig.publish(StudyCue(2, 2, "question", "tired", "Tired?", ("1", "2", "3"), ("No", "Very")))
        page.get_by_role("button", name="3", exact=True).click()
        assert page.locator("main").bounding_box() == place
        wait_for(lambda: rig.of(CueReply) == [CueReply(1, ""), CueReply(2, "3")])

        rig.publish(SetupStatus("use", "bo"))
        page.locator(".history .empty").wait_for()
    assert read_sessions([Profile.of("ana").log])[-1].last("note")["text"] == "<b>a note"
