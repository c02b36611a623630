"""`bci-robot stop`"""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from bci_robot.runtime.errors import BciRobotError

if TYPE_CHECKING:
    from bci_robot.ros.nodes.stop_button import StopButton

_UNHEARD = (
    "No gate acknowledged the stop. Use the robot's emergency stop, then check ROS_DOMAIN_ID."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--key", action="store_true", help="stay connected, and stop at any key until Ctrl-C"
    )
    parser.add_argument(
        "--wait", type=seconds, default=5.0, metavar="S", help="how long to look for a gate"
    )
    add_namespace_flag(parser, "stop only the robot in this ROS namespace (default: any)")


def add_namespace_flag(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("--namespace", default="", metavar="NAME", help=meaning)


def checked_namespace(namespace: str) -> str:
    if not namespace:
        return ""  # a stop does not wait for these imports
    from bci_robot.config.settings import Settings
    from bci_robot.config.settings_file import changed

    return changed(Settings(), {"robot.namespace": namespace}).robot.namespace


def seconds(text: str) -> float:
    if not 0 < (value := float(text)) <= 3600:
        raise ValueError(text)
    return value


def run(args: argparse.Namespace) -> None:
    from bci_robot.ros.nodes.stop_button import StopButton

    button = StopButton(args.wait, checked_namespace(args.namespace))
    if args.key and not sys.stdin.isatty():
        raise BciRobotError("--key needs a terminal. Leave it out to send one stop.")
    with button:
        if args.key:
            _at_every_key(button)
            return
        button.press()
        if not _tell(button):
            raise BciRobotError(_UNHEARD)


def _tell(button: StopButton, *interruptions: int) -> bool:
    heard = False
    for answer in button.answers(interruptions):
        if answer and not heard:
            print("Stopped.", flush=True)
            heard = True
    return heard


def _at_every_key(button: StopButton) -> None:
    import termios
    import tty
    from select import select

    keys = sys.stdin.fileno()
    before = termios.tcgetattr(keys)
    try:
        tty.setcbreak(keys)
        print("Any key stops the robot. Ctrl-C leaves.", flush=True)
        while os.read(keys, 1024):
            button.press()
            if not _tell(button, keys) and not select([keys], [], [], 0)[0]:
                print(_UNHEARD, file=sys.stderr, flush=True)
    finally:
        with suppress(termios.error):  # the terminal may have been closed
            termios.tcsetattr(keys, termios.TCSADRAIN, before)
