"""`bci-robot start`"""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from bci_robot.cli.stack_options import (
    BOARD_FLAGS,
    add_setting_flags,
    run_stack,
    settings_from,
    uses_ros,
)

if TYPE_CHECKING:
    from bci_robot.config.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--robot",
        dest="set:robot.kind",
        choices=("mock", "gazebo", "nav2"),
        help="what carries out errands; with nav2, the robot runs its own side",
    )
    parser.add_argument("--no-ros", action="store_true", help="run in one process, without ROS")
    chosen = ("--user", "--paradigm", "--method", "--caution", "--home", "--model")
    add_setting_flags(
        parser, (*chosen, *BOARD_FLAGS, "--leds", "--port", "--no-browser", "--gazebo-window")
    )


def run(args: argparse.Namespace) -> None:
    from bci_robot.stack.checks import check_settings

    settings = with_last_board(settings_from(args))
    check_settings(settings)
    run_stack(settings, uses_ros(args.no_ros, settings))


def with_last_board(settings: Settings) -> Settings:
    """Fills in what the file and the flags leave open, from the user's last choice on the page."""
    from bci_robot.config.settings_file import changed
    from bci_robot.setup.profiles import Profile

    board = Profile.of(settings.user).last_board() if settings.user else {}
    if settings.eeg.board or not board:
        return settings
    print(f"Using {board['board']} again. To choose another, leave out --user.", file=sys.stderr)
    unset = {name: value for name, value in board.items() if not getattr(settings.eeg, name)}
    return changed(settings, {f"eeg.{name}": value for name, value in unset.items()})
