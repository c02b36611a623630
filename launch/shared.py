"""What the launch files share. It runs in ROS's Python, so it imports nothing of bci_robot."""

import atexit
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from launch.actions import DeclareLaunchArgument, ExecuteProcess, SetEnvironmentVariable, Shutdown
from launch_ros.actions import Node

BOOLEAN = ["true", "false", "True", "False"]
# The launch arguments that set a parameter, unless they are empty.
SETTINGS = {
    "home": "home",
    "paradigm": "paradigm",
    "namespace": "robot.namespace",
    "ask": "simulation.ask",
    "person": "simulation.person",
    "report": "simulation.report",
    "use_sim_time": "use_sim_time",
    "simulator": "gazebo.version",
    "navigator": "gazebo.navigator",
    "window": "gazebo.window",
}


def argument(name, default, description, choices=None):
    return DeclareLaunchArgument(
        name, default_value=default, description=description, choices=choices
    )


def is_set(context, name):
    return context.launch_configurations.get(name, "").lower() == "true"


def python_argument():
    return argument("python", _find_python(), "The Python in which bci-robot is installed")


def stack_arguments(side):
    parameters = str(Path(__file__).with_name("parameters.yaml"))
    return [
        argument("home", "", "The home file; empty for the parameter file's, or the example flat"),
        argument("params_file", parameters, "The parameters of every node"),
        argument("namespace", "", "The robot's ROS namespace, which our nodes join"),
        argument("side", side, "Which nodes run on this host", ["user", "robot", "both"]),
        argument("paradigm", "", "How the person selects, as for --paradigm"),
        python_argument(),
    ]


def simulation_arguments():
    return [
        argument("ask", "", "Icon ids for a simulated person to ask for; empty for a real person"),
        argument("person", "", "A folder of recordings to replay in the simulated person's place"),
        argument("report", "", "End after the last request, and write the outcomes to this file"),
        argument("headless", "false", "With ask: no page, and end after the last request", BOOLEAN),
        argument("local_only", "true", "With side:=both, keep DDS on loopback", BOOLEAN),
    ]


def prepare(context, kind, **switches):
    """Has bci-robot check the parameters, build the interfaces and say which nodes to start."""
    given = context.launch_configurations
    changes = {setting: given[name] for name, setting in SETTINGS.items() if given.get(name)}
    if kind != "gazebo":  # mock.launch.py has a navigator argument of its own
        changes = {name: value for name, value in changes.items() if not name.startswith("gazebo.")}
    request = {
        "params_file": given["params_file"],
        "changes": {**changes, "robot.kind": kind},
        "side": given["side"],
        "headless": is_set(context, "headless"),
        "local_only": is_set(context, "local_only") and given["side"] == "both",
        **switches,
    }
    command = [given["python"], "-m", "bci_robot.ros.launching.plan", json.dumps(request)]
    planner = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    atexit.register(planner.communicate)
    fix = f"{given['python']} could not run bci_robot. Pass python:=PATH/bin/python."
    plan = json.loads(planner.stdout.readline() or json.dumps({"error": fix}))
    if "error" in plan:
        raise RuntimeError(plan["error"])
    return plan


def nodes(context, plan):
    """Our nodes run under the supervisor that `bci-robot start` uses, which restarts them."""
    order = [
        plan["settings"],
        str(os.getpid()),
        ",".join(plan["node_names"]),
        ",".join(plan["peers"]),
    ]
    return [
        *(SetEnvironmentVariable(name, value) for name, value in plan["variables"].items()),
        Node(
            executable=context.launch_configurations["python"],
            exec_name="bci_robot",
            arguments=["-m", "bci_robot.ros.launching", *order],
            parameters=[plan["parameters"]],
            output="screen",
            sigterm_timeout="20",
            on_exit=end_all,
        ),
        *(
            ExecuteProcess(cmd=command, name=name, respawn=True, respawn_delay=2.0)
            for name, command in plan.get("nav2_commands", {}).items()
        ),
    ]


def end_all(event, context):
    if context.is_shutdown:
        return None
    if event.returncode:  # an exception is the only way to make launch exit with a failure
        raise RuntimeError(f"{event.process_name} failed, so everything was stopped.")
    return Shutdown(reason=f"{event.process_name} has ended")


def _find_python():
    command = shutil.which("bci-robot")
    beside = Path(command).resolve().with_name("python") if command else None
    return str(beside) if beside and beside.exists() else sys.executable
