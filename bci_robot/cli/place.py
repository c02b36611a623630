"""`bci-robot place`"""

import argparse
import math

from bci_robot.cli.stop import add_namespace_flag, checked_namespace, seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the place's id, such as kitchen")
    parser.add_argument("--home", metavar="FILE", required=True, help="the home file to change")
    parser.add_argument("--label", default="", metavar="TEXT", help="what the menu calls it")
    parser.add_argument(
        "--params-file", metavar="FILE", help="the launch's parameters, if it renames topics"
    )
    add_namespace_flag(parser, "the robot's ROS namespace")
    parser.add_argument(
        "--wait", type=seconds, default=10.0, metavar="S", help="how long to wait for a pose"
    )


def run(args: argparse.Namespace) -> None:
    from bci_robot.home.edit import save_place
    from bci_robot.home.home import load_home
    from bci_robot.ros.launching.parameter_file import read_parameters
    from bci_robot.ros.nodes.present_pose import present_pose
    from bci_robot.ros.wiring import take_wiring

    load_home(args.home, unfinished=True)
    given = read_parameters(args.params_file) if args.params_file else {}
    namespace = args.namespace or given.get("robot.namespace") or _usual_namespace()
    pose = present_pose(take_wiring(given), args.wait, checked_namespace(namespace))
    moved = save_place(args.home, args.name, pose, args.label)
    print(
        f"{'Moved' if moved else 'Saved'} {args.name}: x {pose.x_m:.2f} m, y {pose.y_m:.2f} m, "
        f"facing {math.degrees(pose.yaw_rad):.0f}°."
    )


def _usual_namespace() -> str:
    from bci_robot.config.settings_file import default_path, load_settings

    return load_settings(default_path()).robot.namespace if default_path().exists() else ""
