"""`bci-robot start`"""

import argparse

from bci_robot.cli.stack_options import (
    BOARD_FLAGS,
    add_setting_flags,
    run_stack,
    settings_from,
    uses_ros,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--robot",
        dest="set:robot.kind",
        choices=("mock", "gazebo", "nav2"),
        help="what carries out errands; with nav2, the robot runs its own side",
    )
    parser.add_argument("--no-ros", action="store_true", help="run in one process, without ROS")
    chosen = ("--user", "--paradigm", "--method", "--caution", "--home", "--model")
    add_setting_flags(parser, (*chosen, *BOARD_FLAGS, "--leds", "--port", "--no-browser"))


def run(args: argparse.Namespace) -> None:
    from bci_robot.session.profiles import Profile
    from bci_robot.settings_file import changed
    from bci_robot.stack.checks import check_settings

    settings = settings_from(args)
    if settings.user and not settings.eeg.board:
        board = Profile.of(settings.user).last_board()
        settings = changed(settings, {f"eeg.{name}": value for name, value in board.items()})
    check_settings(settings)
    run_stack(settings, uses_ros(args.no_ros, settings))
