"""The whole stack in Gazebo: Harmonic with Nav2, or Classic with the mock's planner."""

from pathlib import Path
from runpy import run_path
from types import SimpleNamespace

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch.actions import IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource

from launch import LaunchDescription

shared = SimpleNamespace(**run_path(str(Path(__file__).with_name("shared.py"))))


def start(context):
    if context.launch_configurations["simulator"] == "classic":
        return shared.nodes(context, shared.prepare(context, "gazebo"))
    try:
        bringup = Path(get_package_share_directory("nav2_bringup"))
    except (PackageNotFoundError, OSError):
        raise RuntimeError(
            "Nav2 is not installed: install ros-jazzy-nav2-bringup, or pass simulator:=classic."
        ) from None
    context.launch_configurations["use_sim_time"] = "true"
    nav2_params = context.launch_configurations["nav2_params_file"] or str(
        bringup / "params" / "nav2_params.yaml"
    )
    plan = shared.prepare(context, "nav2", harmonic=True, nav2_params_file=nav2_params)
    actions = shared.nodes(context, plan)
    if "nav2" in plan:
        # Nav2 evaluates its switches as Python, so they are spelled True and False.
        watched = not shared.is_set(context, "headless")
        arguments = {**plan["nav2"], "headless": str(not watched), "use_rviz": str(watched)}
        source = PythonLaunchDescriptionSource(str(bringup / "launch" / "tb3_simulation_launch.py"))
        actions.append(IncludeLaunchDescription(source, launch_arguments=arguments.items()))
    return actions


def generate_launch_description():
    return LaunchDescription(
        [
            shared.argument("simulator", "harmonic", "Which Gazebo", ["harmonic", "classic"]),
            shared.argument("nav2_params_file", "", "Nav2's parameters; empty for its own"),
            *shared.stack_arguments(side="both"),
            *shared.simulation_arguments(),
            OpaqueFunction(function=start),
        ]
    )
