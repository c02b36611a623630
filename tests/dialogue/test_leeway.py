"""Motion needs proof: pauses, check-ins and the speed that a person's stop time allows."""

import pytest

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.messages.dialogue import Speech, StopEvidence
from bci_robot.messages.errands import Heartbeat, Steering, TaskCancel
from bci_robot.messages.navigation import BaseVelocity, Odometry, Pose, WantedVelocity
from bci_robot.messages.nodes import Alive
from bci_robot.messages.setup import Readability
from bci_robot.robot.gate import Gate
from bci_robot.stack.dialogue import build
from tests.dialogue.conversation import Conversation


def under_way(answer_s=4.0):
    talk = Conversation().select("wake", "carer")
    talk.loop.run(answer_s)
    return talk.select("yes")


def test_an_unreadable_person_pauses_the_robot_hears_why_and_it_carries_on():
    talk = under_way()
    talk.loop.publish(Readability(False, "off"))
    assert talk.heartbeat.paused
    assert "off the head" in talk.tap.of(Speech)[-1].text
    talk.work(30).loop.publish(Readability(True))
    assert talk.heartbeat.task_id and not talk.heartbeat.paused


def test_a_trip_across_the_flat_needs_no_extra_selection():
    assert under_way().work(60, metres=15).state == "executing"


@pytest.mark.parametrize(("seconds", "metres"), [(40, 18.5), (181, 0)])
def test_after_a_distance_or_a_time_the_robot_stands_until_one_selection(seconds, metres):
    talk = under_way().work(seconds, metres)
    task = talk.heartbeat.task_id
    assert (talk.state, talk.heartbeat.paused) == ("checking_in", True)
    talk.select("", "carry_on").work(30, metres=15)
    assert (talk.state, talk.heartbeat.task_id, talk.heartbeat.paused) == ("executing", task, False)


def test_an_unanswered_check_in_ends_the_errand_and_in_time_calls_for_help():
    talk = under_way().work(40, metres=18.5).work(61)
    assert talk.state == "asleep" and talk.tap.of(TaskCancel) and not talk.causes
    talk.loop.run(121)
    assert talk.causes == ("no_answer",)


def test_a_person_who_wakes_after_an_unanswered_check_in_needs_no_help():
    talk = under_way().work(40, metres=18.5).work(100).select("wake")
    talk.loop.run(300)
    assert not talk.causes


def test_a_slow_stopper_gets_a_slow_robot_that_asks_sooner():
    assert under_way(answer_s=4).heartbeat.max_linear_m_s == pytest.approx(0.75)
    slow = under_way(answer_s=30)
    assert slow.heartbeat.max_linear_m_s == pytest.approx(0.1)
    assert slow.work(50, metres=11.5).state == "executing"
    assert slow.work(5, metres=1).work(100).state == "checking_in"


def test_the_gate_keeps_to_the_persons_speed_along_the_same_curve():
    gate = Gate(0.35, 0.5, 1.5)
    for message in (Heartbeat(), Heartbeat("a", False, 0.1), Alive("tasks"), Steering("a")):
        gate.handle(message, 0.0)
    assert gate.handle(WantedVelocity(0.4, 0.8), 0.0)[0] == BaseVelocity(0.1, 0.2)


def leaning(talk, to):
    talk.loop.publish(StopEvidence(to))
    return talk


def test_in_doubt_the_robot_slows_to_a_creep_and_rest_brings_its_speed_back():
    talk = leaning(under_way(), "unclear")
    limits_m_s = [talk.work(1, metres=0.5).heartbeat.max_linear_m_s for _ in range(10)]
    assert limits_m_s == pytest.approx([0.75, 0.75, 0.3, *[0.1] * 7])
    assert not talk.heartbeat.paused
    assert leaning(talk, "rest").work(5, metres=0.5).heartbeat.max_linear_m_s == 0.1
    assert talk.work(8, metres=2).heartbeat.max_linear_m_s == pytest.approx(0.75)


def test_a_robot_that_has_gone_far_stands_while_stop_is_likely_and_says_why():
    talk = leaning(under_way(), "stop").work(10, metres=3.9)
    assert not talk.heartbeat.paused
    n_spoken = len(talk.tap.of(Speech))
    assert talk.work(1, metres=0.2).heartbeat.paused
    assert talk.dialogue.status.words == "Waiting, in case you want me to stop."
    assert len(talk.tap.of(Speech)) == n_spoken
    assert not leaning(talk, "unclear").heartbeat.paused
    talk.loop.run(1)
    assert talk.dialogue.status.words == "Carrying on."


@pytest.mark.parametrize("shown", ["rest", "unknown"])
def test_rest_does_not_slow_the_robot_and_nor_do_rounds_that_cannot_show_it(shown):
    talk = leaning(under_way(), shown).work(30, metres=15)
    assert (talk.heartbeat.max_linear_m_s, talk.heartbeat.paused) == (pytest.approx(0.75), False)


@pytest.mark.parametrize(("kind", "limit_m_s"), [("mock", 0.0), ("nav2", 0.1)])
def test_only_a_simulated_robot_that_is_sped_up_may_go_further_in_doubt(kind, limit_m_s):
    settings = changed(Settings(), {"robot.kind": kind, "robot.speed_up": 3, "record": False})
    (component,) = (each for each in build(settings) if isinstance(each, DialogueComponent))
    for message in (StopEvidence("unclear"), Odometry(Pose(0.0, 0.0)), Odometry(Pose(2.9, 0.0))):
        component.handle(message, 0.0)
    assert component.dialogue.leeway.speed_limit_m_s == limit_m_s


def test_the_next_errand_starts_free_of_doubt():
    talk = leaning(under_way(), "stop").work(20, metres=5).select("stop")
    talk.loop.run(10)
    assert not leaning(talk.select("carer", "yes"), "stop").heartbeat.paused
