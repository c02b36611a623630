"""What observers are told, and a question's whole way, in simulated time."""

import pytest

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.dialogue.errand_report import RESULT_WAIT_S, ErrandReport, ErrandReporter
from bci_robot.home.home import load_home
from bci_robot.messages.asking import AskRequest, AskResult
from bci_robot.messages.dialogue import AlarmStatus, Cell, Offer
from bci_robot.messages.eeg import ChannelQuality, SignalStatus
from bci_robot.messages.errands import TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.robot.overlay import Overlay, OverlayReporter
from bci_robot.runtime.loop import Loop
from bci_robot.selection.selection_report import (
    SelectionReport,
    SelectionReporter,
    SignalReport,
    SignalReporter,
)
from bci_robot.stack.demo import demo_settings, with_models
from bci_robot.stack.health import Health, HealthReporter, Severity
from bci_robot.stack.in_process import make_loop
from bci_robot.stack.nodes import nodes_for
from tests.support import Tap, real_data

QUESTION = AskRequest("q", "Drink?", tuple(Cell(id_, "") for id_ in ("water", "tea", "juice")))


def stack_of(folder, changes, *extra):
    asked = changed(Settings(), changes)
    settings = with_models(demo_settings(asked, True, False), folder, any_paradigm=True)
    return make_loop(settings, extra=extra)


@pytest.fixture(scope="module")
def told(tmp_path_factory):
    tap = Tap(Offer, SelectionReport, SignalReport, ErrandReport, Overlay, Health)
    reporters = [SelectionReporter(), SignalReporter(), ErrandReporter()]
    reporters += [OverlayReporter(load_home()), *map(HealthReporter, nodes_for(Settings()))]
    folder = tmp_path_factory.mktemp("told")
    with stack_of(folder, {"simulation.ask": ["phone"]}, tap, *reporters) as loop:
        assert loop.run(300, lambda: any(each.result for each in tap.of(ErrandReport)[-1:]))
        loop.run(1)
    return tap


def test_a_selection_comes_with_the_probability_of_every_cell(told):
    offers = {offer.id: offer for offer in told.of(Offer)}
    chosen = [report for report in told.of(SelectionReport) if report.selection.cell]
    assert [report.selection.cell for report in chosen][-2:] == ["phone", "yes"]
    for report in chosen:
        cells = [cell.id for cell in offers[report.selection.offer_id].cells]
        by_cell = dict(zip(cells, report.probabilities, strict=True))
        assert by_cell[report.selection.cell] == pytest.approx(report.selection.probability)
        assert 0.5 < sum(by_cell.values()) <= 1 + 1e-9


def test_an_errand_is_told_from_its_request_to_its_one_result(told):
    *running, last = told.of(ErrandReport)
    assert {(each.request.target, each.result) for each in running} == {("phone", None)}
    assert any(each.progress.remaining_m > 0 for each in running)
    assert last.result.outcome == "succeeded"


def test_the_overlay_has_the_goal_while_it_runs_and_what_is_seen(told):
    overlays = told.of(Overlay)
    assert len(overlays[0].places) == len(load_home().places)
    assert not overlays[0].goal and not overlays[-1].goal and any(each.goal for each in overlays)
    assert "phone" in {seen.class_id for each in overlays for seen in each.seen}


def test_a_sound_stack_reports_good_health_and_a_person_who_can_select(told):
    latest = {each.node_name: each for each in told.of(Health)}
    assert {name: each.summary for name, each in latest.items()} == dict.fromkeys(
        nodes_for(Settings()), "running"
    )
    assert told.of(SignalReport)[0].problem and not told.of(SignalReport)[-1].problem


@pytest.mark.parametrize(
    ("node_name", "message", "severity", "summary"),
    [
        ("acquisition", SignalStatus(False), Severity.ERROR, "eeg: no samples"),
        (
            "acquisition",
            SignalStatus(True, (ChannelQuality("Cz", "flat", 0.0),)),
            Severity.WARN,
            "eeg: Cz is flat",
        ),
        ("dialogue", AlarmStatus(("help",)), Severity.ERROR, "alarm: help"),
        (
            "tasks",
            TaskResult("1", "failed", "no_path"),
            Severity.WARN,
            "last errand: failed no_path",
        ),
    ],
)
def test_trouble_shows_in_a_nodes_health(node_name, message, severity, summary):
    tap = Tap(Health)
    with Loop([HealthReporter(node_name), tap]) as loop:
        loop.publish(message)
        loop.run(1)
    assert (tap.of(Health)[-1].severity, tap.of(Health)[-1].summary) == (severity, summary)


def test_an_errand_that_the_robot_never_answers_still_ends():
    tap = Tap(ErrandReport)
    with Loop([ErrandReporter(), tap]) as loop:
        loop.publish(TaskRequest("a", "go", "kitchen"), TaskProgress("old", "going"))
        loop.publish(TaskCancel("a"))
        loop.run(RESULT_WAIT_S + 1)
        loop.publish(TaskResult("a", "stopped"))
    assert [each.result and each.result.reason for each in tap.of(ErrandReport)] == [
        None,
        "no_reply",
    ]


# Not ssvep-leds/p01, one of whose 13 Hz trials reads as 21 Hz: drawn at Help, it ends the question.
@pytest.mark.parametrize("person", ["p300-panel/p02", "ssvep-leds/p07"])
def test_a_recorded_person_answers_a_question_with_no_robot(person, tmp_path):
    changes = {"simulation.person": str(real_data("eeg", person)), "robot.kind": "none"}
    tap = Tap(AskResult)
    with stack_of(tmp_path, changes | {"simulation.ask": ["answer.tea"]}, tap) as loop:
        loop.publish(QUESTION)
        assert loop.run(310, lambda: tap.of(AskResult))
    assert [(each.outcome, each.choice) for each in tap.of(AskResult)] == [("answered", "tea")]
