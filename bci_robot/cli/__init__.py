"""The `bci-robot` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell

COMMANDS = {
    "demo": "run the whole stack with a simulated or recorded person",
    "start": "run the live stack: headset, page, LED board and robot",
    "calibrate": "fit a model to recordings",
    "decode": "decide each trial of a recording",
    "evaluate": "score or compare methods on a folder of people",
    "inspect": "describe a recording and its signal quality",
    "export": "write a recording as FIF, EDF+ or BIDS, or a study as BIDS",
    "trials": "run a cued SSVEP experiment and report on it",
    "electrodes": "find the electrodes that SSVEP can do without",
    "train": "practise motor imagery",
    "study": "check, rehearse or run a study of cued errands",
    "log": "show what happened in each session",
    "report": "report on a session, a participant or a study",
    "leds": "list, test and drive LED boards",
    "home": "check a home file, or make its map, world and markers",
    "place": "save the robot's present pose as a named place",
    "rewire": "copy Nav2's parameters, with the gate put in its velocity chain",
    "join": "run a ROS program with our message types, beside a running demo",
    "stop": "stop the robot",
    "takeover": "let an operator drive through the gate for a while",
    "doctor": "check the set-up and name each fix",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation would stop working when a later release adds a flag like it.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def build_parser(command: str = "") -> argparse.ArgumentParser:
    """The parser, with the arguments of `command` alone so that nothing else is imported."""
    parser = _Parser(
        prog="bci-robot",
        description="Send a robot on errands by EEG. A research tool, not a medical device.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=summary)
        if name == command:
            import_module(f"bci_robot.cli.{name}").add_arguments(subparser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # The matrices are small: more threads only add latency and take cores from other nodes.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # labels may be in any script
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(words)
    except BciRobotError as error:
        tell(f"bci-robot: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    except OSError as error:
        if not error.filename:
            raise
        tell(f"bci-robot: Cannot use {error.filename}: {error.strerror}. Check the path.")
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous)


def _run(words: list[str]) -> int:
    parser = build_parser(words[0] if words else "")
    args = parser.parse_args(words)
    if args.version:
        from importlib.metadata import version

        print(version("bci-robot"))
        return 0
    if not args.command:
        parser.print_help()
        return 2
    return import_module(f"bci_robot.cli.{args.command}").run(args) or 0
