"""The tasks and the velocity gate, beside a robot's own Nav2."""

from pathlib import Path
from runpy import run_path
from types import SimpleNamespace

from launch.actions import OpaqueFunction

from launch import LaunchDescription

shared = SimpleNamespace(**run_path(str(Path(__file__).with_name("shared.py"))))


def start(context):
    plan = shared.prepare(context, "nav2", markers=shared.is_set(context, "markers"))
    return shared.nodes(context, plan)


def generate_launch_description():
    return LaunchDescription(
        [
            *shared.stack_arguments(side="robot"),
            shared.argument(
                "markers", "false", "Detect markers in the camera's images", shared.BOOLEAN
            ),
            shared.argument("use_sim_time", "", "true if the robot's time comes from /clock"),
            OpaqueFunction(function=start),
        ]
    )
