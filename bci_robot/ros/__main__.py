"""A node's process: `python -m bci_robot.ros NODE [--ros-args ...]`."""

import argparse
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from bci_robot.runtime.errors import BciRobotError

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_ORPHAN_S = 15.0


class _Interrupt(BaseException):
    pass


class _Ending:
    """A signal interrupts the start-up, once. After that it only asks the loop to end."""

    def __init__(self) -> None:
        self.asked = False
        self._interrupts = False
        for number in _SIGNALS:
            signal.signal(number, self._ask)

    @contextmanager
    def starting(self) -> Iterator[None]:
        # An interrupt that lands in a finaliser is dropped, but printed. `asked` still holds it.
        report = sys.unraisablehook
        sys.unraisablehook = lambda lost: None if lost.exc_type is _Interrupt else report(lost)
        try:
            self._interrupts = True
            if self.asked:
                self._ask()
            yield
        finally:
            self._interrupts = False

    def running(self) -> Callable[[], bool]:
        self._interrupts = False
        return lambda: self.asked

    def _ask(self, *_: object) -> None:
        self.asked = True
        if self._interrupts:
            self._interrupts = False
            raise _Interrupt


def main(argv: Sequence[str] | None = None) -> int:
    ending = _Ending()
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--ros-args") if "--ros-args" in words else len(words)
    parser = argparse.ArgumentParser(prog="python -m bci_robot.ros", description=__doc__)
    parser.add_argument("node_name", metavar="node", help="a node of the stack, markers or camera")
    parser.add_argument("--peers", default="", help="nodes to wait for, separated by commas")
    parser.add_argument("--parent", type=int, help="end when the process of this id does")
    parser.add_argument("--again", action="store_true", help="rejoin a stack that is running")
    parser.add_argument("--line", type=int, help=argparse.SUPPRESS)
    args = parser.parse_args(words[:split])
    line = None if args.line is None else socket.socket(fileno=args.line)
    try:
        with ending.starting():
            report = _run(args, words[split:], line, ending)
        status = 0
    except BciRobotError as error:
        report, status = str(error), 1
    except BaseException:
        # An interrupted import can surface as any error.
        if not ending.asked:
            raise
        report, status = "", 0
    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    if line is not None:
        with suppress(OSError):
            line.sendall(report.encode(errors="replace"))
    elif status:
        print(f"bci-robot: {report}", file=sys.stderr)
    return status


def _run(
    args: argparse.Namespace, ros_arguments: list[str], line: socket.socket | None, ending: _Ending
) -> str:
    from bci_robot.config.settings import Settings
    from bci_robot.ros.launching.interfaces import activate
    from bci_robot.ros.launching.supervisor import FINISHED
    from bci_robot.stack.nodes import ROBOT_SIDE, USER_SIDE

    known = (*USER_SIDE, *ROBOT_SIDE, "markers", "camera", "laser_robot")
    if args.node_name not in known:
        raise BciRobotError(f"There is no node {args.node_name}: choose from {', '.join(known)}.")
    settings = Settings()
    if line is not None:
        line.set_inheritable(False)
        if not (given := line.makefile("rb").readline()):
            return ""  # the supervisor has gone already
        settings = Settings.model_validate_json(given)
        _end_after(lambda: line.recv(1))
    elif args.parent:
        _end_after(lambda: _outlive(args.parent))
    activate()
    if args.node_name == "markers":
        from bci_robot.ros.nodes.markers import run_markers

        run_markers(settings, ros_arguments, ending.running)
        return ""
    from bci_robot.ros.nodes.stack_node import run_node_name

    peers = [node_name for node_name in args.peers.split(",") if node_name]
    return (
        FINISHED
        if run_node_name(args.node_name, settings, peers, ros_arguments, ending.running, args.again)
        else ""
    )


def _end_after(wait: Callable[[], object]) -> None:
    def watch() -> None:
        with suppress(OSError):
            wait()
        os.kill(os.getpid(), signal.SIGTERM)
        threading.Event().wait(_ORPHAN_S)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _outlive(parent: int) -> None:
    while os.getppid() == parent:
        threading.Event().wait(0.1)


if __name__ == "__main__":
    sys.exit(main())
