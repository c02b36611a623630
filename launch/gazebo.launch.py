"""The whole stack in Gazebo. In Harmonic, Nav2 drives where it is sourced, else our navigator."""

import os
from pathlib import Path
from runpy import run_path
from types import SimpleNamespace

from launch.actions import OpaqueFunction

from launch import LaunchDescription

shared = SimpleNamespace(**run_path(str(Path(__file__).with_name("shared.py"))))


def start(context):
    given = context.launch_configurations
    if not given["window"] and given["simulator"] == "harmonic":
        watched = os.environ.get("DISPLAY") and not shared.is_set(context, "headless")
        given["window"] = "true" if watched else ""
    plan = shared.prepare(context, "gazebo", nav2_params_file=given["nav2_params_file"])
    return shared.nodes(context, plan)


def generate_launch_description():
    return LaunchDescription(
        [
            shared.argument("simulator", "harmonic", "Which Gazebo", ["harmonic", "classic"]),
            shared.argument("navigator", "", "nav2 or own; empty for Nav2 where it is sourced"),
            shared.argument("window", "", "Open Gazebo's window; empty for yes unless headless"),
            shared.argument("nav2_params_file", "", "Nav2's parameters; empty for ours"),
            *shared.stack_arguments(side="both"),
            *shared.simulation_arguments(),
            OpaqueFunction(function=start),
        ]
    )
