"""The gate's place in the velocity chain, namespaces, and what `doctor` says of a live robot."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.home.home import load_home
from bci_robot.messages.errands import TaskResult
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError
from bci_robot.stack.nodes import ROBOT_SIDE
from tests.ros.local import PATIENT
from tests.support import run_command

pytestmark = pytest.mark.ros


def stranger(nodes, name, sends=(), hears=(), namespace="/"):
    """A node of this name with these velocity topics."""
    from geometry_msgs.msg import Twist

    node = nodes.open("--ros-args", "-r", f"__node:={name}", "-r", f"__ns:={namespace}")
    for topic in sends:
        node.create_publisher(Twist, topic, 1)
    for topic in hears:
        node.create_subscription(Twist, topic, lambda _: None, 1)
    return node


@pytest.mark.parametrize(
    ("chain", "words"),
    [
        ({"collision_monitor": "cmd_vel_ungated", "joy": "cmd_vel"}, ""),
        ({"collision_monitor": "cmd_vel_ungated", "docking_server": "cmd_vel"}, ""),
        ({"velocity_smoother": "cmd_vel_smoothed", "joy": "cmd_vel"}, ""),
        ({"collision_monitor": "cmd_vel"}, "cmd_vel_out_topic to cmd_vel_ungated"),
        ({"collision_monitor": "wheels", "docking_server": "cmd_vel_ungated"}, "wheels, past"),
        ({"collision_monitor": "cmd_vel_ungated", "behavior_server": "cmd_vel"}, "Remap"),
        ({"renamed_monitor": "cmd_vel"}, "renamed_monitor sends to cmd_vel"),
    ],
    ids=["joystick", "docking", "monitor dead", "beside", "other topic", "recoveries", "renamed"],
)
def test_a_way_past_the_gate_is_found_and_nothing_else(nodes, chain, words, request):
    from action_msgs.msg import GoalStatusArray

    from bci_robot.ros.adapters.chain import bypass, senders

    space = "/" + request.node.callspec.id.replace(" ", "_")
    base = stranger(nodes, "base", hears=["cmd_vel", "wheels"], namespace=space)
    base.create_publisher(GoalStatusArray, "navigate_to_pose/_action/status", 1)
    for name, topic in chain.items():
        stranger(nodes, name, [topic], namespace=space)
    nodes.until(lambda: all(name in senders(base, topic) for name, topic in chain.items()))
    found = bypass(base, Wiring())
    assert words in found and bool(found) == bool(words)


@pytest.mark.parametrize("name", ["my robot", "1st", "a//b", "a-b", "é", "a\n"])
def test_a_namespace_that_ros_would_refuse_is_named(name):
    with pytest.raises(BciRobotError, match=r"robot\.namespace is wrong"):
        changed(Settings(), {"robot.namespace": name})


@pytest.fixture(scope="module")
def rig(ros):
    from benchmarks.ros_rig import Rig

    settings = Settings(**PATIENT, robot={"namespace": "lab/tb4", "speed_up": 2})
    with Rig(settings, ROBOT_SIDE, calls=True) as started:
        yield started


def beside(rig, *commands):
    with ThreadPoolExecutor() as pool:
        runs = [pool.submit(run_command, *words) for words in commands]
        rig.wait(lambda: all(run.done() for run in runs), 150)
    return [run.result() for run in runs]


def findings(done):
    return {(each["check"], each["state"]): each["detail"] for each in json.loads(done.stdout)}


def test_stop_reaches_a_namespace_unless_it_is_given_another(rig):
    task_id = rig.ask("follow", "carer")
    rig.await_motion()
    assert beside(rig, ["stop", "--namespace", "other", "--wait", 1])[0].returncode == 1
    assert task_id not in [result.id for result in rig.of(TaskResult)]
    assert beside(rig, ["stop", "--wait", 30])[0].stdout == "Stopped.\n"
    # A follow that is stopped has succeeded if the robot had reached the person by then.
    assert re.search("I have stopped|until told to stop", rig.result(task_id).message)


def test_place_and_doctor_work_in_the_namespace_and_point_to_it(rig, tmp_path):
    home, there = tmp_path / "home.yaml", ["--namespace", "/lab/tb4"]
    assert run_command("home", "example", home).returncode == 0
    doctor = ["doctor", "--robot", "nav2", "--json"]
    placed, right, lost = beside(
        rig, ["place", "window", "--home", home, "--wait", 60, *there], [*doctor, *there], doctor
    )
    assert placed.returncode == 0 and "window" in load_home(home).places, placed.stderr
    checks = ("Nav2", "Odometry", "tf", "Detections", "Velocity type", "Gate")
    assert {(check, "ok") for check in checks} <= set(findings(right)), right.stdout
    assert lost.returncode == 1 and "--namespace /lab/tb4" in findings(lost)["Nav2", "fail"]


def test_no_errand_starts_or_goes_on_beside_the_gate(rig, nodes):
    under_way = rig.ask("follow", "carer")
    rig.await_motion()
    stranger(nodes, "collision_monitor", ["cmd_vel"], namespace="/lab/tb4")
    assert rig.result(under_way).reason == "ungated"
    rig.await_rest()
    result = rig.result(rig.ask("go", "bedroom"))
    assert (result.outcome, result.reason) == ("failed", "ungated")
    assert "cmd_vel_out_topic" in result.message and rig.stays_still(0.5)


def test_doctor_names_the_fix_for_each_fault_of_a_robot(nodes):
    from nav_msgs.msg import Odometry
    from rclpy.lifecycle import LifecycleNode

    from bci_robot.ros.nodes.graph_check import GraphCheck

    stranger(nodes, "base", hears=["cmd_vel"], namespace="/ill")
    stranger(nodes, "collision_monitor", ["cmd_vel"], namespace="/ill")
    doctor = nodes.open("--ros-args", "-r", "__ns:=/ill")
    planner = LifecycleNode("planner_server", namespace="/ill", context=doctor.context)
    doctor.executor.add_node(planner)
    odometry = doctor.create_publisher(Odometry, "odom", 1)
    doctor.create_timer(0.05, lambda: odometry.publish(Odometry()))
    nodes.until(lambda: {"base", "collision_monitor"} <= set(doctor.get_node_names()))
    said = dict(GraphCheck(doctor, Settings(), Wiring(velocity_type="stamped")).examine(0.5))
    planner.destroy_node()
    wanted = {
        # Its advice depends on whether the robot of the other tests has been discovered yet.
        "Nav2": ("fail", "Nothing serves navigate_to_pose"),
        "Lifecycle": ("fail", "planner_server is unconfigured"),
        "Odometry": ("warn", "stands still"),
        "tf": ("fail", "wiring.base_frame"),
        "Detections": ("warn", "markers:=true"),
        "Velocity type": ("fail", "wiring.velocity_type"),
        "Gate": ("fail", "cmd_vel_out_topic"),
    }
    for check, (state, words) in wanted.items():
        assert said[check][0] == state and words in said[check][1], said[check]
