"""`bci-robot takeover`"""

import argparse

from bci_robot.cli.stop import add_namespace_flag, checked_namespace, seconds
from bci_robot.runtime.errors import BciRobotError

_ENDINGS = {
    "stopped": "Someone pressed Stop",
    "lapsed": "The time is up",
    "replaced": "Another operator has taken over",
    "link_lost": "The gate lost contact",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--minutes", type=float, default=10.0, help="when it lapses; default: 10, at most 60"
    )
    parser.add_argument(
        "--wait", type=seconds, default=10.0, metavar="S", help="how long to look for a gate"
    )
    add_namespace_flag(parser, "the robot's ROS namespace")


def run(args: argparse.Namespace) -> None:
    from bci_robot.robot.take_over import LONGEST_TAKE_OVER_S
    from bci_robot.ros.launching.interfaces import activate

    if not 0 < 60 * args.minutes <= LONGEST_TAKE_OVER_S:
        raise BciRobotError(f"--minutes {args.minutes:g} is out of range. Give up to 60.")
    activate()
    from bci_robot.ros.nodes.take_over import take_over

    def announce() -> None:
        print(
            f"The gate passes Nav2's commands for {args.minutes:g} min, and errands are refused. "
            "Ctrl-C gives the robot back.",
            flush=True,
        )

    ended = take_over(60 * args.minutes, args.wait, checked_namespace(args.namespace), announce)
    print(f"{_ENDINGS.get(ended, 'Given back')}: the gate is shut again.")
