"""A Nav2 that starts late, is slow, loses a server or cannot reach the goal."""

import math

import pytest

from bci_robot.messages import navigation as nav
from bci_robot.robot.bonds import FORGET_AFTER_S, BondWatch
from bci_robot.robot.headway import Headway
from benchmarks.nav2_answers import ROOMS
from tests.robot.rig import Rig


@pytest.mark.parametrize("fault", ["absent", "inactive", "no_reply"])
def test_an_errand_waits_for_a_navigator_that_is_still_starting(fault):
    with Rig(faults=[fault]) as rig:
        id = rig.ask("go", "living_room")
        assert rig.stays_still(30) and rig.phase == "waiting"
        rig.robot.faults.clear()
        assert rig.result(id).outcome == "succeeded"


def test_a_navigator_that_is_slow_to_load_its_tree_is_waited_for_with_the_robot_still():
    with Rig() as rig:
        navigator = rig.robot._navigator
        navigator._report = lambda *_: None
        id = rig.ask("go", "living_room")
        assert rig.stays_still(20) and rig.phase == "waiting"
        del navigator._report
        assert rig.run(10, lambda: rig.robot.state.linear_m_s > 0.3)
        navigator._report = lambda *_: None
        rig.run(1.3)
        assert rig.stays_still(5), "without feedback, nothing shows whose commands these are"
        del navigator._report
        assert rig.result(id).outcome == "succeeded" and len(rig.tap.of(nav.NavigateGoal)) == 1


@pytest.mark.parametrize(("silent_s", "reason"), [(1.0, ""), (3.0, "navigator_inactive")])
def test_a_silent_server_halts_the_robot_and_a_dead_one_ends_the_errand(silent_s, reason):
    with Rig() as rig:
        id = rig.get_going()
        rig.publish(nav.NavigatorHealth("amcl"))
        assert rig.stays_still(silent_s)
        rig.publish(nav.NavigatorHealth())
        assert rig.result(id).reason == reason


def test_a_bond_is_silent_until_its_server_returns_or_is_shut_down_or_forgotten():
    def after_a_death():
        watch = BondWatch(0.3)
        watch.hear("amcl", "server", True, 0.1, 0.0)
        for time_s in (0.0, 0.2, 0.4):
            assert not watch.silent(min(time_s, 0.3))
            watch.hear("amcl", "manager", True, 0.1, time_s)
        assert watch.silent(0.4) == "amcl"
        return watch

    returned, shut_down = after_a_death(), after_a_death()
    returned.hear("amcl", "new server", True, 0.1, 0.5)
    shut_down.hear("amcl", "manager", False, 0.1, 0.5)
    assert not returned.silent(0.6) and not shut_down.silent(5.0)
    assert not after_a_death().silent(1 + FORGET_AFTER_S)


def test_with_something_on_the_goal_the_robot_stops_beside_it_and_says_so():
    with Rig(faults=["goal_covered"]) as rig:
        result = rig.result(rig.ask("go", "living_room"), within_s=30)
        assert (result.outcome, result.reason) == ("succeeded", "goal_occupied")
        assert "retrying" in rig.phases(result.id) and math.dist(rig.at_m, (4.3, 2.8)) < 0.6


@pytest.mark.parametrize(
    ("at_m", "reason"), [([5.7, 0.6], "goal_occupied"), ([0.7, 4.3], "no_path")]
)
def test_a_place_that_cannot_be_planned_to_gets_its_true_reason_in_time(tmp_path, at_m, reason):
    home = tmp_path / "home.yaml"
    home.write_text(ROOMS.read_text().replace("[2.6, 2.4]", str(at_m)))
    with Rig(home) as rig:
        result = rig.result(rig.ask("go", "middle"), within_s=30)
        assert result.reason == reason and "retrying" in rig.phases(result.id)


def test_circling_a_goal_is_no_headway_but_a_slow_way_round_a_wall_beside_it_is():
    def verdicts(remaining_m):
        headway = Headway(nav.Pose(0.0, 0.0), 0.0)
        poses = (nav.Pose(0.7 * math.cos(t / 2), 1.2 * math.sin(t / 2)) for t in range(25))
        return {
            headway.judge(pose, nav.GoalFeedback(1, remaining_m(time_s), 0.0), time_s)
            for time_s, pose in enumerate(poses)
        }

    assert verdicts(lambda time_s: 3.0 - time_s % 3) == {"", "recovering", "near"}
    assert verdicts(lambda time_s: 4.0 - 0.1 * time_s) == {""}


def test_beside_a_person_who_stands_still_no_goal_is_left_to_lead_the_robot_round_them():
    with Rig(ROOMS) as rig:
        rig.ask("follow", "carer")
        rig.run(15)
        assert rig.phase == "following" and not rig.robot._navigator.busy and rig.stays_still(20)
        assert math.dist(rig.at_m, (4.0, 0.9)) == pytest.approx(1.0, abs=0.2)
        rig.robot.scene.walks["carer"].at = lambda _: (3.8, 1.5)
        rig.run(5)
        (x_m, y_m), yaw_rad = rig.at_m, rig.robot.state.pose.yaw_rad
        assert yaw_rad == pytest.approx(math.atan2(1.5 - y_m, 3.8 - x_m), abs=0.2)
