"""The mock behaves as Nav2 (Jazzy) does, and sees as a camera does."""

import math
from dataclasses import replace

import pytest

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import People
from bci_robot.messages.navigation import GoalResult, NavigateGoal, Pose
from bci_robot.runtime.component import Component
from bci_robot.runtime.loop import Loop
from bci_robot.sim.robot.camera import SimulatedCamera
from bci_robot.sim.robot.mock_robot import MockRobot
from tests.support import Tap

HOME = load_home()
KITCHEN = HOME.pose("kitchen")


class Wire(Component):
    """In the gate's place: passes every command, some ticks late if it has a period."""

    subscribes, publishes = (nav.WantedVelocity,), (nav.BaseVelocity,)

    def __init__(self, delay_s=0.0):
        self.period_s, self.held = delay_s, []

    def handle(self, message, now_s):
        self.held.append(nav.BaseVelocity(message.linear_m_s, message.angular_rad_s))
        return () if self.period_s else self.tick(now_s)

    def tick(self, now_s):
        held, self.held = self.held, []
        return held


def drive(*script, home=HOME, wires=None, **settings):
    """Plays messages and waits; returns the robot and what it sent."""
    robot, tap = MockRobot(home, Settings(**settings)), Tap(*MockRobot.publishes)
    with Loop([robot, tap, *([Wire()] if wires is None else wires)]) as loop:
        for step in script:
            loop.run(step) if isinstance(step, int | float) else loop.publish(step)
    return robot, tap


def gap_m(robot, pose):
    return math.hypot(robot.state.pose.x_m - pose.x_m, robot.state.pose.y_m - pose.y_m)


@pytest.mark.parametrize("speed_up", [1, 3])
def test_it_drives_round_walls_at_a_real_robots_speed(speed_up):
    robot, tap = drive(NavigateGoal(1, HOME.pose("bedroom")), 40, robot={"speed_up": speed_up})
    ((ended_s, result),) = [each for each in tap.timed if isinstance(each[1], GoalResult)]
    assert result == GoalResult(1, "succeeded") and robot.contacts == 0
    assert 6.5 / 0.5 < ended_s * speed_up < 25
    assert max(each.linear_m_s for each in tap.of(nav.Odometry)) <= 0.5
    first, second = tap.of(nav.GoalFeedback)[:2]
    assert first.remaining_m == 0 and second.remaining_m > 6


def test_without_a_gate_nothing_moves():
    robot, tap = drive(NavigateGoal(1, KITCHEN), 240, wires=[])
    assert robot.state.pose == HOME.start_pose()
    assert tap.of(GoalResult) == [GoalResult(1, "aborted", 105)]


def test_a_slow_gate_slows_a_fast_world_and_does_not_change_the_track():
    fast = {"simulation": {"speed": 4}, "robot": {"speed_up": 3}}
    prompt, _ = drive(NavigateGoal(1, KITCHEN), 10, **fast)
    late, _ = drive(NavigateGoal(1, KITCHEN), 60, wires=[Wire(0.5)], **fast)
    assert late.state == prompt.state and gap_m(late, KITCHEN) < 0.25


def test_a_preempted_goal_ends_aborted():
    _, tap = drive(NavigateGoal(1, KITCHEN), 2, NavigateGoal(2, HOME.pose("hall")), 30)
    assert tap.of(GoalResult) == [GoalResult(1, "aborted"), GoalResult(2, "succeeded")]


def test_a_goal_with_another_tree_is_aborted_while_the_old_one_runs_on():
    _, tap = drive(NavigateGoal(1, KITCHEN), 2, NavigateGoal(2, KITCHEN, follow=True), 30)
    assert tap.of(GoalResult) == [GoalResult(2, "aborted"), GoalResult(1, "succeeded")]


def test_a_cancel_takes_time():
    script = NavigateGoal(1, KITCHEN), 4, nav.GoalCancel(1)
    assert drive(*script, 0.1)[0].state.linear_m_s > 0
    robot, tap = drive(*script, 1)
    assert tap.of(GoalResult) == [GoalResult(1, "canceled")] and robot.state.linear_m_s == 0


def test_following_stops_a_metre_short_of_the_last_update_and_never_ends():
    robot, tap = drive(NavigateGoal(1, Pose(4, 3), follow=True), 5, nav.GoalUpdate(KITCHEN), 60)
    assert gap_m(robot, KITCHEN) == pytest.approx(1, abs=0.2) and not tap.of(GoalResult)


def test_a_spin_is_relative_and_may_pass_half_a_turn():
    robot, tap = drive(nav.SpinGoal(1, -4.0), 6)
    assert robot.state.pose.yaw_rad == pytest.approx(math.pi - 4, abs=0.1)
    assert tap.of(GoalResult) == [GoalResult(1, "succeeded")]


@pytest.mark.parametrize(
    ("goal", "code"),
    [(Pose(50, 0), 204), (Pose(math.nan, 0), 204), (Pose(1, 6.6), 208), (Pose(8.4, 6), 208)],
)
def test_it_answers_with_nav2s_error_codes(goal, code):
    door = replace(HOME.walls[0], x_m=7.5, y_m=6.25, width_m=0.1, depth_m=2)
    _, tap = drive(NavigateGoal(1, goal), 20, home=replace(HOME, drawn_walls=(*HOME.walls, door)))
    assert tap.of(GoalResult) == [GoalResult(1, "aborted", code)]


def test_driving_into_furniture_stops_the_base_and_is_counted():
    robot, _ = drive(*[nav.BaseVelocity(0.5, 0), 0.2] * 20)
    assert robot.contacts > 0 and robot.state.pose.x_m > 1.3


@pytest.mark.parametrize(
    ("pose", "seen"),
    [
        (Pose(3.2, 6, math.pi / 2), True),
        (Pose(3.2, 6, -math.pi / 2), False),
        (Pose(3.2, 4.1, math.pi / 2), False),
        (Pose(5.5, 7.6, math.pi), False),
    ],
)
def test_the_camera_sees_only_ahead_and_not_through_walls(pose, seen):
    frame, _ = SimulatedCamera(HOME, Settings()).handle(nav.Odometry(pose), 1.0)
    assert ("medicines" in [each.class_id for each in frame.seen]) == seen


def test_people_walk_about_and_keep_out_of_walls():
    _, tap = drive(200)
    for index in range(3):
        spots = [(each.present[index].x_m, each.present[index].y_m) for each in tap.of(People)]
        assert max(math.dist(spots[0], spot) for spot in spots) > 1
        assert max(map(math.dist, spots, spots[1:])) < 0.2
        assert not any(HOME.floor.blocked[HOME.floor.cell(*spot)] for spot in spots)
