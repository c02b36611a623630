"""The whole stack with the mock robot, or with a simple robot that the real Nav2 drives."""

from pathlib import Path
from runpy import run_path
from types import SimpleNamespace

from launch.actions import OpaqueFunction

from launch import LaunchDescription

shared = SimpleNamespace(**run_path(str(Path(__file__).with_name("shared.py"))))


def start(context):
    if context.launch_configurations["navigator"] == "nav2":
        return shared.nodes(context, shared.prepare(context, "nav2", laser_robot=True))
    return shared.nodes(context, shared.prepare(context, "mock"))


def generate_launch_description():
    return LaunchDescription(
        [
            shared.argument("navigator", "mock", "nav2 for the sourced Nav2", ["mock", "nav2"]),
            *shared.stack_arguments(side="both"),
            *shared.simulation_arguments(),
            OpaqueFunction(function=start),
        ]
    )
