"""The launch files. `launch` and `launch_ros` are not on PyPI: source ROS, or set PYTHONPATH."""

import json
import signal
import subprocess
import sys
from contextlib import ExitStack
from importlib.util import find_spec

import pytest

from bci_robot.config.paths import shipped
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import flattened
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError
from benchmarks.nav2_rig import LAUNCH
from tests.ros.local import marked_processes, wait_for

pytestmark = pytest.mark.ros
needs_launch = pytest.mark.skipif(
    find_spec("launch_ros") is None, reason="needs launch and launch_ros, which are not on PyPI"
)


def command(name, **arguments):
    words = [f"{key}:={value}" for key, value in {"python": sys.executable, **arguments}.items()]
    return [sys.executable, "-c", LAUNCH, str(shipped("launch", f"{name}.launch.py")), *words]


def launch(name, **arguments):
    done = subprocess.run(command(name, **arguments), capture_output=True, text=True, timeout=580)
    return done.returncode, done.stdout + done.stderr


def parameter_file(folder, text):
    path = folder / "parameters.yaml"
    path.write_text(f"/**:\n  ros__parameters:\n    {text}\n", encoding="utf-8")
    return path


@pytest.fixture
def plan(ros):
    from bci_robot.ros.launching.plan import plan

    with ExitStack() as keep:
        usual = {"params_file": shipped("launch", "parameters.yaml"), "side": "robot"}
        yield lambda kind, **more: plan({**usual, "changes": {"robot.kind": kind}, **more}, keep)


def test_the_parameter_file_shows_the_defaults(ros):
    from bci_robot.ros.launching.parameter_file import read_parameters

    defaults = flattened(Settings()) | {f"wiring.{name}": value for name, value in Wiring()}
    assert read_parameters(shipped("launch", "parameters.yaml")).items() <= defaults.items()


@pytest.mark.parametrize(
    ("kind", "side", "node_names"),
    [
        ("nav2", "robot", ["tasks", "gate"]),
        ("mock", "robot", ["tasks", "gate", "mock_robot"]),
        ("nav2", "user", ["acquisition", "decoder", "dialogue", "stimulus"]),
    ],
)
def test_each_host_runs_its_own_side(plan, kind, side, node_names):
    assert plan(kind, side=side)["node_names"] == node_names


def test_what_the_parameter_file_says_is_what_a_node_gets(plan, nodes, tmp_path):
    from bci_robot.ros.nodes.parameters import configure

    text = "user: no\n    link_timeout_s: 1\n    wiring: {map_frame: 'Küche \"1\"'}"
    written = plan("nav2", params_file=parameter_file(tmp_path, text))["parameters"]
    settings, wiring = configure(nodes.open("--ros-args", "--params-file", written), Settings())
    assert settings == Settings(user="no", link_timeout_s=1, robot={"kind": "nav2"})
    assert wiring == Wiring(map_frame='Küche "1"')


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("robot: {max_speed: 1}", "no setting 'robot.max_speed'"),
        ("wiring: {odom: x}", "wiring.odom is wrong"),
        ("home: missing.yaml", "missing.yaml"),
        ("simulation: {ask: [kitchen]}", "must not drive a real robot"),
        ("user: a\nbci_gate: {}", "All nodes share their parameters"),
    ],
)
def test_a_mistake_in_the_parameter_file_is_named(plan, tmp_path, text, words):
    with pytest.raises(BciRobotError, match=words):
        plan("nav2", params_file=parameter_file(tmp_path, text))


def test_the_simulated_camera_node_publishes_what_the_robot_faces(nodes):
    from vision_msgs.msg import Detection3DArray

    from bci_robot.messages.navigation import Odometry, Pose
    from bci_robot.ros.launching.supervisor import started
    from bci_robot.runtime.component import Component

    teller, seen = Component(), []
    teller.publishes = (Odometry,)
    loop = nodes.loop(teller)
    nodes.open().create_subscription(Detection3DArray, "detections", seen.append, 1)
    with started(Settings(), ["camera"], {}):
        nodes.until(
            lambda: any(
                d.results[0].hypothesis.class_id == "cereal" for m in seen for d in m.detections
            ),
            lambda: loop.publish(Odometry(Pose(8.1, 3.6))),
        )
    assert seen[0].header.frame_id == "map"


@needs_launch
@pytest.mark.timeout(600)
@pytest.mark.parametrize("name", ["mock", pytest.param("gazebo", marks=pytest.mark.gazebo)])
def test_a_simulators_launch_does_an_errand_and_ends(name, ros, tmp_path, data_folder):
    report = tmp_path / "report.json"
    status, said = launch(name, ask="kitchen", headless="true", report=report)
    assert status == 0 and "ERROR" not in said, said
    assert [task["outcome"] for task in json.loads(report.read_text())["tasks"]] == ["succeeded"]
    assert not marked_processes(data_folder)


@needs_launch
@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_the_robot_launch_drives_a_nav2_that_it_did_not_start(ending, ros, tmp_path, data_folder):
    from benchmarks.ros_rig import Rig, isolated

    parameters = parameter_file(tmp_path, "link_timeout_s: 5")
    settings = Settings(link_timeout_s=5, robot={"speed_up": 8})
    words = command("robot", params_file=parameters, markers="true")
    with (
        isolated(),
        Rig(settings, ["mock_robot"], calls=True) as rig,
        subprocess.Popen(words) as run,
    ):
        try:
            rig.await_alive("tasks", "gate")
            assert rig.result(rig.ask("go", "living_room")).outcome == "succeeded"
            rig.wait(lambda: "bci_markers" in rig.node.get_node_names())
        finally:
            getattr(run, ending)()
    wait_for(lambda: not marked_processes(data_folder))


THEIR_LAUNCH = """
import sys
from launch import LaunchDescription
from launch.substitutions import LaunchConfiguration as given
from launch_ros.actions import Node
NODE = '''
import rclpy
from geometry_msgs.msg import Twist
rclpy.init()
node = rclpy.create_node("any", automatically_declare_parameters_from_overrides=True)
topic = node.get_parameter_or("cmd_vel_out_topic").value or "cmd_vel"
node.create_publisher(Twist, topic, 1)
rclpy.spin(node)
'''
def generate_launch_description():
    return LaunchDescription([
        Node(executable=sys.executable, arguments=["-c", NODE], name=name,
             namespace=given("namespace"), parameters=[given("params_file")])
        for name in ("collision_monitor", "docking_server")
    ])
"""


@needs_launch
def test_the_robot_launch_rewires_a_labs_nav2_and_restarts_a_node(nodes, tmp_path, data_folder):
    from bci_robot.ros.adapters.chain import senders

    theirs, parameters = tmp_path / "their.launch.py", tmp_path / "nav2.yaml"
    theirs.write_text(THEIR_LAUNCH)
    parameters.write_text("/tb4/collision_monitor: {ros__parameters: {cmd_vel_out_topic: cmd_vel}}")
    words = command("robot", namespace="tb4", nav2_params_file=parameters, nav2_launch_file=theirs)
    node = nodes.open()

    def gates():
        return [each for each in marked_processes(data_folder) if "gate" in each.cmdline()]

    with subprocess.Popen(words) as run:
        try:
            both = {"collision_monitor", "docking_server"}
            nodes.until(lambda: senders(node, "/tb4/cmd_vel_ungated") == both, seconds=120)
            nodes.until(lambda: ("bci_gate", "/tb4") in node.get_node_names_and_namespaces())
            first = gates()[0]
            first.kill()
            wait_for(lambda: set(gates()) - {first})
        finally:
            run.send_signal(signal.SIGINT)
    wait_for(lambda: not marked_processes(data_folder))


@needs_launch
@pytest.mark.timeout(600)
def test_the_trials_launch_writes_a_report(ros, tmp_path, data_folder):
    simulated = {"board": "simulated", "headless": "true", "repeats": 2, "seconds": 2}
    status, said = launch("ssvep_trials", output=tmp_path / "trials", **simulated)
    assert status == 0 and (tmp_path / "trials" / "report.html").exists(), said
    assert not marked_processes(data_folder)


@needs_launch
def test_a_launch_that_cannot_start_fails_with_one_line(ros, data_folder):
    status, said = launch("mock", home="missing.yaml")
    assert status == 1 and "missing.yaml" in said and "Traceback" not in said
    assert not marked_processes(data_folder)
