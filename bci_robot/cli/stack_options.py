"""What the commands that run the live stack share: their flags, and running it."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from bci_robot.config.paradigms import paradigm_choices
from bci_robot.runtime.errors import BciRobotError

if TYPE_CHECKING:
    from bci_robot.config.settings import Settings

# Each flag's `dest` is "set:" and the name of the setting that it overrides.
_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "--paradigm": ("paradigm", {"help": "how the person selects"}),
    "--method": ("method", {"metavar": "NAME", "help": "the decoder to calibrate"}),
    "--caution": (
        "caution",
        {"choices": ("quick", "balanced", "careful"), "help": "speed against wrong selections"},
    ),
    "--home": ("home", {"metavar": "FILE", "help": "the home file (default: an example flat)"}),
    "--model": (
        "models",
        {
            "metavar": "FILE",
            "action": "append",
            "help": "use this model; once for each paradigm in use",
        },
    ),
    "--user": ("user", {"metavar": "NAME", "help": "whose profile to use"}),
    "--board": ("eeg.board", {"metavar": "NAME", "help": "a BrainFlow board, lsl or simulated"}),
    "--serial-port": ("eeg.serial_port", {"metavar": "PORT", "help": "the board's serial port"}),
    "--channels": ("eeg.channels", {"metavar": "A,B,...", "help": "the electrodes, in order"}),
    "--leds": ("leds.port", {"metavar": "PORT", "help": "the LED board's port, or auto"}),
    "--port": ("page.port", {"metavar": "N", "type": int, "help": "the page's port"}),
    "--seed": ("simulation.seed", {"metavar": "N", "type": int, "help": "seeds the simulation"}),
    "--gazebo-window": (
        "gazebo.window",
        {"action": "store_const", "const": True, "help": "open Gazebo's own window"},
    ),
    "--no-browser": (
        "page.open_browser",
        {"action": "store_const", "const": False, "help": "print the page's address only"},
    ),
}
BOARD_FLAGS = ("--board", "--serial-port", "--channels")


def add_setting_flags(parser: argparse.ArgumentParser, flags: Iterable[str]) -> None:
    for flag in flags:
        name, options = _FLAGS[flag]
        if flag == "--paradigm":
            options = {**options, "choices": paradigm_choices()}
        parser.add_argument(flag, dest=f"set:{name}", **options)
    parser.add_argument("--settings", metavar="FILE", help="the settings file")
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="any other setting, such as stimulus.flash_period_s=0.25",
    )


def flag_changes(args: argparse.Namespace) -> dict[str, Any]:
    """The settings that were given on the command line."""
    from bci_robot.config.settings_file import public_names, unknown_setting

    changes = {}
    for pair in args.set:
        name, equals, value = pair.partition("=")
        if not equals:
            raise BciRobotError(f"--set {pair} has no value. Write --set {pair}=VALUE.")
        if name.strip() not in public_names():
            raise unknown_setting(name)
        changes[name.strip()] = value
    given = ((dest, value) for dest, value in vars(args).items() if value is not None)
    return changes | {dest[4:]: value for dest, value in given if dest.startswith("set:")}


def settings_from(args: argparse.Namespace) -> Settings:
    """The user's settings file, if there is one, with the flags over it."""
    from bci_robot.config.settings import Settings
    from bci_robot.config.settings_file import changed, default_path, load_settings

    path = args.settings or (default_path() if default_path().exists() else None)
    return changed(load_settings(path) if path else Settings(), flag_changes(args))


def uses_ros(no_ros: bool, settings: Settings) -> bool:
    from bci_robot.ros.launching.interfaces import unavailable_reason

    reason = "--no-ros was given. Leave it out." if no_ros else unavailable_reason()
    if reason and settings.robot.kind == "nav2":
        raise BciRobotError(f"A Nav2 robot needs ROS 2, but: {reason}")
    if reason and settings.robot.kind == "none":
        raise BciRobotError(
            f"With no robot, other nodes ask the questions over ROS 2, but: {reason}"
        )
    if reason and not no_ros:
        print(f"Running in one process, without ROS 2: {reason}", file=sys.stderr)
    return not reason


def run_stack(settings: Settings, over_ros: bool) -> None:
    from bci_robot.stack.nodes import nodes_for

    if settings.robot.kind == "gazebo":
        from bci_robot.ros.launching.harmonic import with_gazebo

        settings = with_gazebo(settings, over_ros)
    if over_ros:
        from bci_robot.ros.launching.supervisor import run_nodes

        run_nodes(settings, nodes_for(settings))
    else:
        from bci_robot.stack.in_process import make_loop

        with make_loop(settings) as loop:
            loop.run()
