"""`bci-robot join`"""

import argparse
import os
import shutil

from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--domain", type=int, metavar="ID", help="which simulated stack, if several are running"
    )
    parser.add_argument(
        "program", nargs=argparse.REMAINDER, metavar="PROGRAM ...", help="such as python my_node.py"
    )


def run(args: argparse.Namespace) -> None:
    from bci_robot.ros.launching.interfaces import environment_with_interfaces

    words = args.program[1:] if args.program[:1] == ["--"] else args.program
    if not words:
        raise BciRobotError("There is nothing to run. Write `bci-robot join python my_node.py`.")
    variables = environment_with_interfaces()
    if not shutil.which(words[0], path=variables["PATH"]):
        raise BciRobotError(f"Cannot run {words[0]}: there is no such program. Check its name.")
    variables |= _joining(args.domain)
    try:
        os.execvpe(words[0], words, variables)
    except OSError as error:
        raise BciRobotError(f"Cannot run {words[0]}: {error.strerror}.") from None


def _joining(wanted: int | None) -> dict[str, str]:
    from bci_robot.ros.launching.isolation import loopback_variables, running_domains

    running = running_domains()
    listed = ", ".join(map(str, running))
    if wanted is not None and wanted not in running:
        fix = f"Choose from {listed}." if running else "Start it first."
        raise BciRobotError(f"No simulated stack of yours runs in domain {wanted}. {fix}")
    if wanted is None and len(running) > 1:
        raise BciRobotError(f"Several simulated stacks are running. Give --domain: {listed}.")
    if not running:
        tell("No simulated stack is running, so the program joins this shell's ROS network.")
        return {}
    return loopback_variables(running[0] if wanted is None else wanted)
