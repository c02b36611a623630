"""The tasks and the gate as processes. The mock runs here, so that a test can make it misbehave."""

import os
import pty
import select
import shutil
import subprocess
import sys

import pytest

from bci_robot.config.paths import shipped
from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import (
    Addressed,
    Battery,
    GateStatus,
    Stop,
    TaskCancel,
    TaskProgress,
)
from bci_robot.ros.definitions import ERROR_CODES
from bci_robot.ros.wiring import Wiring
from bci_robot.sim.robot.mock_robot import MockRobot
from tests.ros.local import PATIENT

pytestmark = pytest.mark.ros


@pytest.fixture(scope="module")
def shared_rig(ros):
    from bci_robot.ros.adapters.mock_perception import MockPerception
    from bci_robot.ros.adapters.nav2_server import Nav2Server
    from bci_robot.ros.adapters.velocity import Velocities
    from benchmarks.ros_rig import Rig

    robot = {"speed_up": 3, "navigator_wait_s": 2, "dock_place": "living_room"}
    settings = Settings(**PATIENT, robot=robot, simulation={"speed": 5})
    watched = (nav.NavigateGoal, nav.SpinGoal, nav.GoalUpdate, nav.GoalCancel, nav.WantedVelocity)
    rig = Rig(settings, ["tasks", "gate"], (*watched, nav.DockGoal, Battery), calls=True)
    rig.caller.publishes += (Addressed,)
    rig.robot = MockRobot(load_home(), settings)
    rig.components = [rig.robot]
    rig.adapters = lambda node: [
        Nav2Server(node, Wiring()),
        MockPerception(node, Wiring()),
        Velocities(node, Wiring(), robot=True),
    ]
    with rig:
        yield rig


@pytest.fixture
def rig(shared_rig):
    rig = shared_rig
    rig.watcher.heard.clear()
    yield rig
    rig.robot.faults.clear()
    rig.caller.task_id = ""
    rig.send(nav.GoalCancel(0))
    rig.await_rest()


def far_place(rig):
    return "kitchen" if rig.robot.state.pose.x_m < 5 else "armchair"


def get_going(rig):
    task_id = rig.ask("go", far_place(rig))
    rig.await_motion()
    return task_id


def phases(rig):
    return [each.phase for each in rig.of(TaskProgress)]


def run_beside(rig, *words):
    command = [sys.executable, "-m", "bci_robot", *map(str, words)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        rig.wait(lambda: run.poll() is not None)
        return run.returncode, run.stdout.read(), run.stderr.read()


def test_an_errand_reports_progress_and_ends_at_the_place(rig):
    assert rig.result(rig.ask("go", "kitchen")).outcome == "succeeded"
    pose, goal = rig.robot.state.pose, load_home().pose("kitchen")
    assert (pose.x_m, pose.y_m) == pytest.approx((goal.x_m, goal.y_m), abs=0.3)
    assert any(each.remaining_m > 1 for each in rig.of(TaskProgress))


def test_an_object_is_found_through_the_cameras_frame(rig):
    result = rig.result(rig.ask("find", "cereal"))
    assert (result.outcome, result.place) == ("succeeded", "kitchen")


def test_following_uses_the_follow_tree_and_its_goal_updates(rig):
    task_id = rig.ask("follow", "carer")
    rig.wait(lambda: "following" in phases(rig) and rig.of(nav.GoalUpdate))
    assert rig.of(nav.NavigateGoal)[-1].follow
    rig.send(TaskCancel(task_id))
    assert rig.result(task_id).outcome in ("succeeded", "stopped")


def test_a_robot_that_is_addressed_spins_and_then_resumes(rig):
    task_id = get_going(rig)
    rig.send(Addressed(1.5))
    assert rig.result(task_id).outcome == "succeeded"
    assert "listening" in phases(rig) and rig.of(nav.SpinGoal)


def test_a_stop_before_the_goal_is_acknowledged_cancels_it_when_the_handle_comes(rig):
    rig.robot.faults.add("slow_reply")
    task_id = rig.ask("go", far_place(rig))
    before, n_commands = rig.robot.state.pose, len(rig.commands)
    rig.wait(lambda: rig.of(nav.NavigateGoal))
    rig.send(Stop())
    assert rig.result(task_id).outcome == "stopped"
    rig.wait(lambda: nav.GoalCancel(rig.of(nav.NavigateGoal)[0].id) in rig.of(nav.GoalCancel))
    assert rig.robot.state.pose == before
    assert not any(moves for _, moves in rig.commands[n_commands:])


def test_the_gate_holds_a_base_that_nav2_keeps_driving_after_a_cancel(rig):
    rig.robot.faults.add("keeps_driving")
    task_id = get_going(rig)
    rig.send(Stop())
    rig.wait(lambda: GateStatus(False, "stopped", task_id) in rig.of(GateStatus))
    rig.await_rest()
    so_far = len(rig.of(nav.WantedVelocity))
    assert rig.stays_still(0.5)
    # Not the last command: on a fast machine the navigator has given up by then.
    rig.wait(lambda: set(rig.of(nav.WantedVelocity)[so_far:]) - {nav.WantedVelocity(0, 0)})


def test_an_old_goals_late_result_leaves_the_new_goal_alone(rig):
    rig.robot.faults.add("slow_cancel")
    old_id = get_going(rig)
    new_id = rig.ask("go", "hall")
    assert [rig.result(each).outcome for each in (old_id, new_id)] == ["stopped", "succeeded"]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("inactive", "navigator_inactive"),
        ("no_reply", "no_reply"),
        ("blocked", "blocked"),
        ("aborts", "navigation_failed"),
    ],
)
def test_a_failure_is_named_and_the_next_errand_works(rig, fault, reason):
    rig.robot.faults.add(fault)
    result = rig.result(rig.ask("go", far_place(rig)))
    assert (result.outcome, result.reason) == ("failed", reason) and result.message
    rig.robot.faults.clear()
    get_going(rig)


def test_docking_and_undocking_pass_the_gate_and_the_battery_is_heard(rig):
    assert rig.result(rig.ask("dock", "living_room")).outcome == "succeeded"
    rig.wait(lambda: rig.of(Battery) and rig.of(Battery)[-1].charging)
    assert rig.result(rig.ask("go", "armchair")).outcome == "succeeded"
    assert [goal.leave for goal in rig.of(nav.DockGoal)] == [False, True]


def test_the_takeover_command_opens_the_gate_until_someone_stops_it(rig):
    command = [sys.executable, "-m", "bci_robot", "takeover", "--wait", "60"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as operator:
        try:
            rig.wait(lambda: rig.of(GateStatus) and rig.of(GateStatus)[-1].open)
            assert rig.result(rig.ask("go", "hall")).reason == "taken_over"
            rig.send(nav.SpinGoal(9000, 20.0))
            rig.await_motion()
            rig.send(Stop("test"))
            rig.wait(lambda: operator.poll() is not None)
        finally:
            operator.kill()
        assert "Someone pressed Stop" in operator.stdout.read()
    assert not rig.of(GateStatus)[-1].open


def test_the_action_carries_a_named_error_code(rig):
    from action_msgs.msg import GoalStatus
    from bci_robot_interfaces.action import Errand

    from bci_robot.ros.adapters.actions import Calls

    ends = []
    calls = Calls(
        rig.node,
        Errand,
        "bci/errand",
        lambda *_: None,
        lambda *_: None,
        lambda *end: ends.append(end),
    )
    rig.wait(lambda: calls.send(1, Errand.Goal(id="odd", kind="go", target="moon")))
    rig.wait(lambda: ends)
    assert ends[0][1] == GoalStatus.STATUS_ABORTED
    assert ends[0][2].error_code == Errand.Result.UNKNOWN_TARGET == ERROR_CODES["unknown_target"]


def test_a_running_node_answers_for_its_parameters(rig):
    from rcl_interfaces.srv import GetParameters
    from rclpy.executors import SingleThreadedExecutor

    from bci_robot.ros.nodes.stack_node import opened

    with opened("asker") as (node, _):
        executor = SingleThreadedExecutor(context=node.context)
        executor.add_node(node)
        client = node.create_client(GetParameters, "/bci_gate/get_parameters")
        assert client.wait_for_service(60)
        answer = client.call_async(GetParameters.Request(names=["link_timeout_s"]))
        executor.spin_until_future_complete(answer, 60)
        executor.shutdown()
    assert answer.result().values[0].double_value == PATIENT["link_timeout_s"]


@pytest.fixture
def slow_rig(rig):
    """An errand that outlasts a command's start-up."""
    period_s = rig.robot.period_s
    rig.robot.period_s *= 40
    yield rig
    rig.robot.period_s = period_s


def test_the_stop_command_stops_an_errand(slow_rig):
    task_id = get_going(slow_rig)
    assert run_beside(slow_rig, "stop", "--wait", 60) == (0, "Stopped.\n", "")
    assert slow_rig.result(task_id).outcome == "stopped"


def test_a_key_stops_an_errand(slow_rig):
    task_id = get_going(slow_rig)
    keyboard, terminal = pty.openpty()
    command = [sys.executable, "-m", "bci_robot", "stop", "--key"]
    with subprocess.Popen(command, stdin=terminal, stdout=subprocess.PIPE) as button:
        try:
            # The heartbeat must go on while the command starts.
            slow_rig.wait(lambda: select.select([button.stdout], [], [], 0)[0])
            assert b"Any key" in button.stdout.readline()
            slow_rig.wait(lambda: slow_rig.node.count_publishers("bci/stop") > 1)
            assert not [each for each in slow_rig.of(GateStatus) if each.reason == "stopped"]
            os.write(keyboard, b" ")
            assert slow_rig.result(task_id).outcome == "stopped"
        finally:
            button.terminate()
            button.wait(60)
            os.close(keyboard)
            os.close(terminal)
    assert button.returncode == 130


def test_the_place_command_saves_where_the_robot_stands(rig, tmp_path):
    assert rig.result(rig.ask("go", "living_room")).outcome == "succeeded"
    path = shutil.copy(next(shipped("stimulus", "homes").glob("*.yaml")), tmp_path / "home.yaml")
    status, out, _ = run_beside(rig, "place", "window", "--home", path, "--wait", 60)
    saved, pose = load_home(path).pose("window"), rig.robot.state.pose
    assert status == 0 and out.startswith("Saved window")
    assert (saved.x_m, saved.y_m) == pytest.approx((pose.x_m, pose.y_m), abs=0.01)
