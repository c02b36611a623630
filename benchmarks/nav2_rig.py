"""The real Nav2 on the laser robot, started by `mock.launch.py` and joined from this process."""

import math
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil

from bci_robot.config.paths import shipped
from bci_robot.config.settings import Settings
from bci_robot.messages.errands import GateStatus, People, TaskProgress, TaskRequest
from bci_robot.messages.navigation import Odometry
from bci_robot.ros.launching.nav2_bringup import SERVERS
from bci_robot.ros.wiring import Wiring
from benchmarks.nav2_answers import ROOMS, Operator
from benchmarks.ros_rig import Rig, isolated

KILL_ORDER = sorted(SERVERS, key=lambda name: name == "amcl")
"""AMCL comes back believing that the robot is where it started, which spoils what follows."""

# What `ros2 launch FILE NAME:=VALUE...` does.
LAUNCH = """
import sys
from launch import LaunchDescription, LaunchService
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
service = LaunchService(noninteractive=True)
arguments = [word.split(":=") for word in sys.argv[2:]]
included = IncludeLaunchDescription(
    PythonLaunchDescriptionSource(sys.argv[1]), launch_arguments=arguments
)
service.include_launch_description(LaunchDescription([included]))
sys.exit(service.run())
"""


class Nav2Rig(Rig):
    """Plays the dialogue, and an operator who sends goals straight to Nav2."""

    def __init__(self, settings, launch, calls):
        super().__init__(settings, (), watch=(Odometry, People, TaskRequest), calls=calls)
        self.operator, self.launch = Operator(), launch
        self.components, self.adapters = [self.operator], self._nav2_client

    def __enter__(self):
        super().__enter__()
        self.operator.loop = self.loop
        return self

    @property
    def pose(self):
        return self.of(Odometry)[-1].pose

    def distance_m(self, point):
        return math.dist((self.pose.x_m, self.pose.y_m), point)

    def phases(self, task_id):
        return {each.phase for each in self.of(TaskProgress) if each.id == task_id}

    def phase(self, task_id):
        return next((each.phase for each in self.of(TaskProgress)[::-1] if each.id == task_id), "")

    def do(self, kind, target, seconds=180):
        return self.result(self.ask(kind, target), seconds)

    def kill(self, node_name):
        self.process(node_name).kill()

    def process(self, node_name):
        """One of the launch's processes, ours or Nav2's."""
        for child in psutil.Process(self.launch.pid).children(recursive=True):
            if node_name in (Path(word).name for word in child.cmdline()[:4]):
                return child
        raise LookupError(f"{node_name} is not running")

    def _nav2_client(self, node):
        from bci_robot.ros.adapters.nav2_client import Nav2Client

        return [Nav2Client(node, Wiring(), lambda: node.get_clock().now().nanoseconds / 1e9)]


@contextmanager
def real_nav2(link_timeout_s=2.0, home=ROOMS, calls=True):
    """The robot's side, once it runs. Nav2 may still be starting, as it would be for a user."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(isolated())
        parameters = folder / "parameters.yaml"
        values = f"{{link_timeout_s: {link_timeout_s}, robot: {{navigator_wait_s: 150}}}}"
        parameters.write_text(f"/**: {{ros__parameters: {values}}}")
        given = {"python": sys.executable, "home": home, "params_file": parameters}
        given |= {"navigator": "nav2", "side": "robot"}
        # Linux shares a busy processor between sessions, so each node gets one, as in the demo.
        given["launch-prefix"] = "setsid"
        command = [sys.executable, "-c", LAUNCH, shipped("launch", "mock.launch.py")]
        launch = subprocess.Popen(
            [*command, *(f"{name}:={value}" for name, value in given.items())],
            env={"ROS_LOG_DIR": str(folder), **os.environ},
            start_new_session=True,
        )
        stack.callback(_end, launch)
        rig = stack.enter_context(Nav2Rig(Settings(link_timeout_s=link_timeout_s), launch, calls))
        rig.wait(lambda: rig.of(GateStatus) or launch.poll() is not None, 300)
        assert launch.poll() is None, "the launch has ended"
        rig.await_alive("tasks", "gate", "laser_robot")
        yield rig


def _end(launch):
    launch.send_signal(signal.SIGINT)
    try:
        launch.wait(30)
    except subprocess.TimeoutExpired:
        for process in (*psutil.Process(launch.pid).children(recursive=True), launch):
            process.kill()
        launch.wait()
