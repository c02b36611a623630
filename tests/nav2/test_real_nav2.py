"""Errands against the real Nav2, through `mock.launch.py`. One launch serves all, in real time."""

import json
import math
import os
from importlib.util import find_spec
from unittest.mock import patch

import pytest

from bci_robot.messages.errands import Stop
from bci_robot.messages.navigation import Odometry
from bci_robot.ros.launching.nav2_bringup import missing_reason
from benchmarks import nav2_answers
from benchmarks.nav2_rig import KILL_ORDER, real_nav2

REASON = missing_reason() or ("" if find_spec("launch_ros") else "needs launch_ros")
# Skipped in CI too, where only one job has Nav2. That job checks first that it is there.
pytestmark = [
    pytest.mark.ros,
    pytest.mark.nav2,
    pytest.mark.skipif(bool(REASON), reason=REASON),
    pytest.mark.timeout(600),
]
CARER_M = (4.0, 0.9)


@pytest.fixture(scope="module")
def launched(tmp_path_factory):
    data = {"BCI_ROBOT_DATA": str(tmp_path_factory.mktemp("nav2"))}
    with patch.dict(os.environ, data), real_nav2() as rig:
        yield rig


@pytest.fixture
def rig(launched):
    launched.caller.task_id = ""
    launched.run(0.5)
    return launched


def go(rig, place):
    result = rig.do("go", place)
    assert (result.outcome, result.reason) == ("succeeded", ""), result


def test_the_first_errand_waits_for_nav2_and_arrives(rig):
    go(rig, "table")
    assert rig.distance_m((2.6, 1.0)) < 0.35


def test_find_sees_the_object_and_comes_back(rig):
    result = rig.do("find", "cup")
    assert result.outcome == "succeeded" and rig.distance_m((1.2, 1.0)) < 0.35


def test_help_goes_up_to_the_carer_and_comes_back(rig):
    before = len(rig.of(Odometry))
    assert rig.do("help", "carer").outcome == "succeeded"
    track = [(each.pose.x_m, each.pose.y_m) for each in rig.of(Odometry)[before:]]
    assert 0.5 < min(math.dist(at_m, CARER_M) for at_m in track) < 1.3
    assert rig.distance_m((1.2, 1.0)) < 0.35


def test_the_robot_stands_facing_a_followed_person_who_stands_still(rig):
    go(rig, "armchair")
    task_id = rig.ask("follow", "carer")
    rig.wait(lambda: rig.distance_m(CARER_M) < 1.5)
    rig.run(8)
    assert rig.stays_still(6) and 0.8 < rig.distance_m(CARER_M) < 1.4
    bearing_rad = math.atan2(CARER_M[1] - rig.pose.y_m, CARER_M[0] - rig.pose.x_m)
    assert rig.pose.x_m < CARER_M[0] and math.cos(bearing_rad - rig.pose.yaw_rad) > 0.9
    rig.send(Stop("test"))
    assert rig.result(task_id).outcome == "succeeded"


def test_an_object_on_the_goal_stops_the_robot_beside_it_and_it_says_so(rig):
    go(rig, "middle")
    result = rig.do("go", "rug", seconds=30)
    assert result.reason == "goal_occupied", result
    assert 0.3 < rig.distance_m((3.2, 3.9)) < (1.1 if result.outcome == "succeeded" else 2.1)


def test_follow_keeps_up_with_someone_who_walks(rig):
    task_id = rig.ask("follow", "friend")
    rig.wait(lambda: "following" in rig.phases(task_id), 120)
    before = len(rig.of(Odometry))
    rig.run(30)
    assert any(each.linear_m_s > 0.1 for each in rig.of(Odometry)[before:])
    rig.wait(lambda: rig.phase(task_id) == "following")
    rig.send(Stop("test"))
    assert rig.result(task_id).outcome == "succeeded"


def test_stop_halts_the_base_and_the_goal_does_not_resume(rig):
    task_id = rig.ask("go", "middle" if rig.distance_m((2.6, 2.4)) > 1 else "armchair")
    rig.await_motion()
    rig.send(Stop("test"))
    assert rig.result(task_id).outcome == "stopped"
    rig.await_rest()
    assert rig.stays_still(2)


@pytest.mark.parametrize("case", nav2_answers.QUICK_CASES)
def test_the_table_still_says_what_nav2_answers(rig, case):
    go(rig, "armchair")
    recorded = json.loads(nav2_answers.TABLE.read_text())[case]
    answer = nav2_answers.run_case(rig.operator, case)
    assert (answer["status"], answer["code"]) == (recorded["status"], recorded["code"])


@pytest.mark.parametrize("server", KILL_ORDER)
def test_a_server_dies_and_returns(rig, server):
    go(rig, "armchair")
    task_id = rig.ask("go", "bedroom")
    rig.await_motion()
    rig.kill(server)
    # Without AMCL, Nav2 may itself give up for lack of a pose before we give up on it.
    true_reasons = {"navigator_inactive", *["not_localised"] * (server == "amcl")}
    assert rig.result(task_id).reason in true_reasons
    rig.await_rest()
    assert rig.stays_still(3)
    go(rig, "table")
