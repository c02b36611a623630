import math

import pytest

from bci_robot.home.home import load_home
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import (
    Addressed,
    Heartbeat,
    Stop,
    TaskCancel,
    TaskProgress,
    TaskRequest,
)
from tests.robot.rig import Rig

HOME = load_home()


@pytest.fixture
def rig():
    with Rig() as rig:
        yield rig
        assert rig.robot.contacts == 0


def is_at(rig, place):
    return math.dist(rig.at_m, HOME.places[place].at_m) < 0.25


def visited(rig):
    places = {place.at_m: id for id, place in HOME.places.items()}
    goals = [(goal.pose.x_m, goal.pose.y_m) for goal in rig.tap.of(nav.NavigateGoal)]
    return [places.get(goal, "elsewhere") for goal in goals]


def track(rig):
    return [(each.pose.x_m, each.pose.y_m) for each in rig.tap.of(nav.Odometry)]


def test_go_arrives_and_its_time_left_is_near_the_truth(rig):
    assert rig.do("go", "kitchen").outcome == "succeeded"
    assert is_at(rig, "kitchen")
    reports = [(at_s, each) for at_s, each in rig.tap.timed if isinstance(each, TaskProgress)]
    assert len(reports) > rig.loop.now_s - reports[0][0]
    for at_s, each in reports[2:]:
        assert each.remaining_s == pytest.approx(rig.loop.now_s - at_s, abs=4)


def test_find_approaches_the_object_comes_back_and_claims_to_bring_nothing(rig):
    result = rig.do("find", "medicines")
    assert (result.outcome, result.place) == ("succeeded", "bedroom")
    assert "I found:" in result.message
    assert min(math.dist(each, HOME.objects["medicines"].at_m) for each in track(rig)) < 1.1
    assert is_at(rig, "armchair")


def test_find_looks_first_where_the_object_was_last_seen_then_in_likely_places(rig):
    rig.do("find", "medicines")
    rig.robot.scene.objects["medicines"] = (8.6, 5.0)
    rig.tap.timed.clear()
    assert rig.do("find", "medicines").place == "bathroom"
    assert visited(rig)[:3] == ["elsewhere", "bedroom", "bathroom"]


def test_a_much_nearer_place_is_tried_before_a_likelier_one(rig):
    rig.do("go", "bathroom")
    rig.tap.timed.clear()
    rig.robot.faults.add("objects_missing")
    rig.run(5)
    rig.nodes["tasks"][0].component._senses.last_seen.clear()
    rig.do("find", "medicines")
    assert visited(rig) == ["bathroom", "bedroom", "armchair"]


def test_news_of_a_find_survives_a_blocked_way_back(rig):
    id = rig.ask("find", "medicines")
    rig.reach("returning")
    rig.robot.faults.add("blocked")
    result = rig.result(id)
    assert (result.outcome, result.reason, result.place) == ("failed", "blocked", "bedroom")


@pytest.mark.parametrize("distance_m", [1.0, 1.8])
def test_follow_keeps_its_distance_and_succeeds_when_told_to_stop(distance_m):
    with Rig(follow_distance_m=distance_m) as rig:
        id = rig.ask("follow", "carer")
        rig.reach("following")
        rig.run(10)
        gaps = []
        for _ in range(90):
            rig.run(1)
            gaps.append(math.dist(rig.at_m, rig.robot.scene.walks["carer"].at(rig.robot.time_s)))
        assert sorted(gaps)[45] == pytest.approx(distance_m + 0.2, abs=0.45)
        rig.publish(TaskCancel(id))
        assert rig.result(id).outcome == "succeeded"


def test_a_follow_stopped_while_searching_or_long_after_losing_has_not_succeeded(rig):
    id = rig.ask("follow", "partner")
    rig.run(2)
    rig.publish(Stop())
    assert rig.result(id).outcome == "stopped"
    id = rig.ask("follow", "partner")
    rig.reach("following")
    rig.robot.faults.add("person_vanishes")
    rig.run(30)
    assert rig.phase == "lost"
    rig.publish(Stop())
    assert rig.result(id).outcome == "stopped"


def test_a_person_who_reappears_is_followed_again(rig):
    rig.robot.faults.add("person_vanishes")
    rig.ask("follow", "friend")
    rig.reach("lost")
    rig.run(3)
    rig.robot.faults.clear()
    rig.reach("following", within_s=55)


def test_help_goes_up_to_the_carer_and_back_and_takes_no_interruption(rig):
    id = rig.ask("help", "carer")
    rig.run(3)
    rig.publish(Addressed(1.0))
    rig.reach("returning")
    assert rig.result(id).outcome == "succeeded"
    assert rig.phases(id)[-2:] == ["approaching", "returning"]
    assert "listening" not in rig.phases(id) and is_at(rig, "armchair")


@pytest.mark.parametrize("bearing_rad", [2.0, -1.0])
def test_addressed_it_pauses_turns_to_the_speaker_and_resumes(rig, bearing_rad):
    id = rig.get_going()
    wanted_rad = rig.robot.state.pose.yaw_rad + bearing_rad
    rig.publish(Addressed(bearing_rad))
    rig.run(4)
    assert rig.phase == "listening" and rig.stays_still(1)
    assert abs(math.remainder(rig.robot.state.pose.yaw_rad - wanted_rad, math.tau)) < 0.15
    assert rig.result(id).outcome == "succeeded" and is_at(rig, "kitchen")


def test_endless_talk_cannot_hold_an_errand_up_for_ever(rig):
    id = rig.get_going()
    for _ in range(40):
        rig.publish(Addressed(0.5), Addressed(math.nan))
        rig.run(2)
    assert rig.results[id].outcome == "succeeded"


def test_being_addressed_moves_nothing_without_a_task(rig):
    rig.publish(Addressed(2.0))
    assert rig.stays_still()


@pytest.mark.parametrize(
    ("kind", "target", "phase"),
    [
        ("go", "kitchen", "listening"),
        ("go", "kitchen", "paused"),
        ("find", "cereal", "searching"),
        ("find", "cereal", "approaching"),
        ("find", "cereal", "returning"),
        ("help", "carer", "searching"),
    ],
)
def test_stop_outranks_every_phase(rig, kind, target, phase):
    id = rig.ask(kind, target)
    rig.run(1)
    rig.caller.paused = phase == "paused"
    if phase == "listening":
        rig.publish(Addressed(3.0))
    rig.reach(phase)
    rig.publish(Stop())
    rig.caller.paused = False
    assert rig.results[id].outcome == "stopped"
    assert rig.stays_still()


@pytest.mark.parametrize(("kind", "target"), [("go", "kitchen"), ("follow", "carer")])
def test_a_long_pause_holds_the_robot_and_then_the_task_carries_on(rig, kind, target):
    id = rig.ask(kind, target)
    rig.reach("going" if kind == "go" else "following")
    rig.run(3)
    rig.caller.paused = True
    rig.run(0.3)
    assert rig.phase == "paused" and rig.stays_still(250)
    rig.caller.paused = False
    if kind == "go":
        assert rig.result(id).outcome == "succeeded"
        assert "retrying" not in rig.phases(id)
    else:
        rig.run(6)
        rig.reach("following")


def test_a_paused_look_round_turns_only_what_is_left(rig):
    rig.robot.faults.add("objects_missing")
    rig.ask("find", "cereal")
    rig.reach("looking")
    rig.run(4)
    rig.caller.paused = True
    rig.run(2)
    rig.caller.paused = False
    rig.run(1)
    whole, rest = [goal.yaw_rad for goal in rig.tap.of(nav.SpinGoal)]
    assert (whole, rest) == pytest.approx((math.tau, math.tau - 4), abs=0.4)


def test_the_heartbeat_may_come_before_the_request(rig):
    rig.caller.task_id = "early"
    assert rig.stays_still(1)
    rig.publish(TaskRequest("early", "go", "living_room"))
    assert rig.result("early").outcome == "succeeded"


def test_a_request_that_no_heartbeat_names_moves_nothing(rig):
    rig.publish(TaskRequest("forged", "go", "kitchen"))
    assert rig.stays_still(5) and rig.results["forged"].reason == "link_lost"
    rig.get_going()
    rig.publish(TaskRequest("second", "go", "bedroom"))
    assert rig.result("second").reason == "busy"


@pytest.mark.parametrize("overtaker", [Stop(), TaskCancel("late")])
def test_a_stop_that_overtakes_its_request_still_counts(rig, overtaker):
    rig.caller.task_id = "late"
    rig.publish(Heartbeat("late"), overtaker, TaskRequest("late", "go", "kitchen"))
    assert rig.results["late"].outcome == "stopped" and rig.stays_still()


def test_a_request_delivered_twice_runs_once(rig):
    id = rig.get_going("living_room")
    rig.publish(TaskRequest(id, "go", "living_room"))
    assert rig.result(id).outcome == "succeeded"
    rig.publish(TaskRequest(id, "go", "kitchen"))
    assert rig.stays_still()


def test_a_newly_confirmed_task_replaces_the_running_one(rig):
    first = rig.ask("follow", "friend")
    rig.reach("following")
    assert rig.do("go", "bedroom").outcome == "succeeded"
    assert first in rig.results
    assert "aborted" not in [each.status for each in rig.tap.of(nav.GoalResult)]


@pytest.mark.parametrize("errand", [("go", "moon"), ("go", "carer"), ("fly", "kitchen")])
def test_an_unknown_errand_is_refused(rig, errand):
    assert rig.do(*errand).reason == "unknown_target"


def test_errands_work_at_the_demos_speed():
    with Rig(speed=4, speed_up=3) as rig:
        assert rig.do("find", "medicines").outcome == "succeeded"
        assert rig.loop.now_s == pytest.approx(rig.robot.time_s / 3, abs=0.1)
        assert rig.robot.contacts == 0
