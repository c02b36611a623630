"""The tasks and the velocity gate, beside a robot's own Nav2."""

from pathlib import Path
from runpy import run_path
from types import SimpleNamespace

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch.actions import GroupAction, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import AnyLaunchDescriptionSource
from launch_ros.actions import PushROSNamespace, SetRemap

from launch import LaunchDescription

shared = SimpleNamespace(**run_path(str(Path(__file__).with_name("shared.py"))))


def start(context):
    given = context.launch_configurations
    if given["nav2_launch_file"] and not given["nav2_params_file"]:
        raise RuntimeError("nav2_launch_file needs Nav2's parameters: pass nav2_params_file too.")
    plan = shared.prepare(
        context,
        "nav2",
        markers=shared.is_set(context, "markers"),
        lab_params_file=given["nav2_params_file"],
    )
    actions = shared.nodes(context, plan)
    return [*actions, nav2(plan, given["nav2_launch_file"])] if plan["lab_nav2"] else actions


def nav2(plan, launch_file):
    namespace = plan["namespace"]
    # A robot's own launch file enters the namespace that it is given; Nav2's does not.
    entering = [PushROSNamespace(namespace)] if namespace and not launch_file else []
    arguments = {
        "params_file": plan["lab_nav2"]["params_file"],
        "namespace": namespace,
        "use_namespace": str(bool(namespace)).lower(),
        "use_sim_time": str(plan["use_sim_time"]).lower(),
    }
    source = AnyLaunchDescriptionSource(launch_file or usual_launch_file())
    return GroupAction(
        [
            *entering,
            *(SetRemap(*rule) for rule in plan["lab_nav2"]["remappings"]),
            IncludeLaunchDescription(source, launch_arguments=arguments.items()),
        ]
    )


def usual_launch_file():
    try:
        return f"{get_package_share_directory('nav2_bringup')}/launch/navigation_launch.py"
    except (PackageNotFoundError, OSError):
        raise RuntimeError(
            "nav2_bringup is not installed: install it, or pass nav2_launch_file."
        ) from None


def generate_launch_description():
    return LaunchDescription(
        [
            *shared.stack_arguments(side="robot"),
            shared.argument(
                "markers", "false", "Detect markers in the camera's images", shared.BOOLEAN
            ),
            shared.argument("use_sim_time", "", "true if the robot's time comes from /clock"),
            shared.argument(
                "nav2_params_file",
                "",
                "Start Nav2 too, with these parameters and the gate in place",
            ),
            shared.argument(
                "nav2_launch_file", "", "What starts it; empty for Nav2's navigation_launch.py"
            ),
            OpaqueFunction(function=start),
        ]
    )
