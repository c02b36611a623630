"""The whole stack with the mock robot."""

from pathlib import Path
from runpy import run_path
from types import SimpleNamespace

from launch.actions import OpaqueFunction

from launch import LaunchDescription

shared = SimpleNamespace(**run_path(str(Path(__file__).with_name("shared.py"))))


def start(context):
    return shared.nodes(context, shared.prepare(context, "mock"))


def generate_launch_description():
    return LaunchDescription(
        [
            *shared.stack_arguments(side="both"),
            *shared.simulation_arguments(),
            OpaqueFunction(function=start),
        ]
    )
