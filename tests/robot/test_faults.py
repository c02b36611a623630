"""What goes wrong with Nav2, detectors, clocks and nodes, and what the user is owed."""

import math

import pytest

from bci_robot.config.settings import Settings
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import Stop
from bci_robot.stack.nodes import build
from tests.robot.rig import Rig


def test_stop_before_the_goal_is_acknowledged_gates_at_once_and_cancels_later():
    with Rig(faults=["slow_reply"]) as rig:
        id = rig.ask("go", "kitchen")
        rig.run(1)
        assert rig.tap.of(nav.WantedVelocity) and not rig.tap.of(nav.GoalReply)
        rig.publish(Stop())
        assert rig.results[id].outcome == "stopped" and rig.stays_still(5)
        assert set(rig.tap.of(nav.BaseVelocity)) == {nav.BaseVelocity(0, 0)}
        assert [each.status for each in rig.tap.of(nav.GoalResult)] == ["canceled"]


@pytest.mark.parametrize("fault", ["keeps_driving", "slow_cancel"])
def test_the_gate_holds_a_navigator_that_drives_on_after_a_cancel(fault):
    with Rig(faults=[fault]) as rig:
        rig.get_going()
        rig.tap.timed.clear()
        rig.publish(Stop())
        assert rig.stays_still(2)
        assert set(rig.tap.of(nav.BaseVelocity)) == {nav.BaseVelocity(0, 0)}
        assert rig.tap.of(nav.WantedVelocity)[-1].linear_m_s > 0
        assert rig.do("go", "bedroom").outcome == "succeeded"


def test_an_old_goals_result_leaves_the_new_goal_alone():
    with Rig(faults=["stale_results"]) as rig:
        rig.do("go", "living_room")
        assert rig.do("go", "kitchen").outcome == "succeeded"
        assert math.dist(rig.at_m, (8.1, 2.6)) < 0.25
        assert len(rig.tap.of(nav.GoalResult)) == 3


def test_the_wait_for_a_reply_ends_even_if_the_robots_clock_stands_still():
    with Rig(navigator_wait_s=5) as rig:
        rig.kill("mock_robot")
        assert rig.result(rig.ask("go", "kitchen"), within_s=6).reason == "no_reply"


def test_a_cancel_that_is_never_answered_does_not_hold_up_the_next_task():
    with Rig(faults=["no_reply"]) as rig:
        rig.ask("go", "kitchen")
        rig.run(1)
        rig.publish(Stop())
        rig.robot.faults.clear()
        assert rig.do("go", "living_room").outcome == "succeeded"


@pytest.mark.parametrize(
    ("fault", "kind", "target", "reason"),
    [
        ("absent", "go", "kitchen", "navigator_absent"),
        ("absent", "find", "cereal", "navigator_absent"),
        ("inactive", "go", "kitchen", "navigator_inactive"),
        ("inactive", "follow", "friend", "navigator_inactive"),
        ("no_reply", "go", "kitchen", "no_reply"),
        ("restarts", "go", "kitchen", "no_reply"),
        ("aborts", "go", "kitchen", "navigation_failed"),
        ("not_localised", "go", "kitchen", "not_localised"),
        ("not_localised", "find", "cereal", "not_localised"),
        ("blocked", "go", "kitchen", "blocked"),
        ("blocked", "find", "cereal", "blocked"),
        ("objects_missing", "find", "medicines", "not_found"),
        ("person_vanishes", "follow", "carer", "person_lost"),
        ("person_swaps_id", "follow", "carer", "person_lost"),
    ],
)
def test_the_user_is_told_why_and_can_choose_again(fault, kind, target, reason):
    with Rig(faults=[fault]) as rig:
        result = rig.result(rig.ask(kind, target), within_s=120)
        assert (result.outcome, result.reason) == ("failed", reason)
        assert result.message.endswith(".") and "_" not in result.message
        assert ("someone else" in result.message) == (fault == "person_swaps_id")
        assert rig.stays_still(5)
        rig.robot.faults.clear()
        assert rig.do("go", "bedroom").outcome == "succeeded"


@pytest.mark.parametrize(
    ("fault", "outcome"), [("blocked_once", "succeeded"), ("blocked", "failed")]
)
def test_a_blocked_way_is_tried_exactly_once_more(fault, outcome):
    with Rig(faults=[fault]) as rig:
        result = rig.do("go", "kitchen")
        assert result.outcome == outcome and "retrying" in rig.phases(result.id)
        assert len(rig.tap.of(nav.NavigateGoal)) == 2


def test_weak_or_unrepeated_detections_are_not_believed():
    with Rig(faults=["objects_missing", "false_detections"]) as rig:
        assert rig.do("find", "phone").reason == "not_found"


def test_a_label_that_jumps_to_someone_far_away_is_not_chased():
    with Rig() as rig:
        rig.ask("follow", "friend")
        rig.reach("following")
        rig.run(5)
        rig.robot.scene.look = lambda *_: nav.Detections((nav.Detection("friend", 0.9, 8.3, 7.5),))
        rig.run(0.2)
        updates = []
        navigator = rig.robot._navigator
        navigator.hear = lambda message, *_: updates.append(message)
        rig.run(2)
        assert not [each for each in updates if isinstance(each, nav.GoalUpdate)]


def test_a_goal_that_runs_for_ever_is_given_up():
    with Rig() as rig:
        id = rig.get_going()
        rig.robot._navigator._drive.progress = (*rig.at_m, math.inf)
        rig.robot.faults.add("blocked")
        assert rig.result(id).reason == "timed_out"


def test_success_far_from_the_place_is_not_taken_for_arrival():
    with Rig() as rig:
        id = rig.get_going()
        rig.publish(nav.GoalResult(1, "succeeded"))
        assert rig.result(id).reason == "goal_occupied"


def test_errands_work_when_simulated_time_is_slow():
    # The second is so slow that a deadline on the wrong clock would run out.
    for speed_up, errand in ((0.3, ("find", "remote")), (0.05, ("go", "kitchen"))):
        with Rig(speed_up=speed_up) as rig:
            assert rig.tap.of(nav.Odometry)[0].time_s == 0
            assert rig.do(*errand).outcome == "succeeded"


def test_a_goal_outlasts_a_paused_simulator_but_not_a_dead_one():
    with Rig() as rig:
        id = rig.get_going()
        rig.kill("mock_robot")
        rig.run(20)
        rig.revive("mock_robot")
        assert rig.result(id).outcome == "succeeded"
        id = rig.get_going("bedroom")
        rig.kill("mock_robot")
        assert rig.result(id, within_s=35).reason == "not_localised"


def test_the_heartbeat_is_watched_while_simulated_time_stands_still():
    with Rig() as rig:
        id = rig.get_going()
        rig.kill("mock_robot")
        rig.kill("dialogue")
        assert rig.result(id, within_s=0.5).reason == "link_lost"
        assert rig.tap.of(nav.BaseVelocity)[-1] == nav.BaseVelocity(0, 0)


@pytest.mark.parametrize("speeds", [{}, {"speed": 4, "speed_up": 3}])
@pytest.mark.parametrize(
    ("node_name", "comeback"),
    [
        ("dialogue", "revive"),
        *[(r, how) for r in ("tasks", "gate") for how in ("revive", "restart")],
    ],
)
def test_a_dead_node_stops_the_robot_and_nothing_resumes(node_name, comeback, speeds):
    with Rig(**speeds) as rig:
        rig.get_going()
        rig.kill(node_name)
        rig.run(0.5 * rig.settings.simulation.speed)
        assert not rig.moving
        getattr(rig, comeback)(node_name)
        assert rig.stays_still()
        assert rig.do("go", "bedroom").outcome == "succeeded"


def test_the_base_stops_by_itself_when_everything_else_dies():
    with Rig() as rig:
        rig.get_going()
        rig.kill("gate")
        rig.kill("tasks")
        rig.run(0.2)
        assert rig.moving
        rig.run(0.3)
        assert not rig.moving


@pytest.mark.parametrize("node_name", ["tasks", "gate"])
def test_a_node_restarted_within_the_time_out_resumes_nothing(node_name):
    with Rig(faults=["keeps_driving"]) as rig:
        rig.get_going()
        rig.restart(node_name)
        rig.run(0.5)
        assert rig.stays_still(5)


def test_a_strangers_follow_goal_neither_moves_the_robot_nor_blocks_it():
    with Rig() as rig:
        rig.publish(nav.NavigateGoal(999, nav.Pose(8, 2.6), follow=True))
        id = rig.ask("go", "bedroom")
        assert rig.stays_still(2)
        assert rig.result(id).outcome == "succeeded"


def test_an_errand_waits_for_gazebo_to_start():
    rig = Rig()
    rig.nodes["tasks"][0].component = build("tasks", Settings(robot={"kind": "gazebo"}))[0]
    rig.robot.faults.update(["absent", "not_localised"])
    with rig:
        id = rig.ask("go", "living_room")
        rig.run(45)
        rig.robot.faults.clear()
        assert rig.result(id).outcome == "succeeded"


def test_closing_cancels_the_goal_and_answers_the_task():
    with Rig() as rig:
        id = rig.get_going()
        farewell = rig.nodes["tasks"][0].component.close(rig.loop.now_s)
        rig.publish(*farewell)
        assert nav.GoalCancel(1) in farewell and rig.results[id].reason == "link_lost"
