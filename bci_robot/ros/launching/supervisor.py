"""Starts one node process per node, and leaves none behind."""

import os
import selectors
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.ros.launching.environment import child_environment
from bci_robot.ros.launching.interfaces import ensure_built
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell

FINISHED = "\0finished"
"""What a node reports when a component has ended the run. Any other report is an error."""
_CLOSING_S = 15.0


def run_nodes(settings: Settings, node_names: Sequence[str]) -> None:
    """Run these nodes until one finishes. Only a Nav2 robot's stack is seen off this host."""
    ensure_built()
    with ExitStack() as stack:
        variables = {}
        if settings.robot.kind != "nav2":
            from bci_robot.ros.launching.isolation import loopback_variables, own_domain

            variables = loopback_variables(stack.enter_context(own_domain()))
        helpers: list[str] = []
        if settings.robot.kind == "gazebo":
            helpers = stack.enter_context(_beside_gazebo(settings, variables))
        nodes = stack.enter_context(started(settings, node_names, variables, helpers=helpers))
        with selectors.DefaultSelector() as selector:
            for node in nodes.values():
                selector.register(node.line, selectors.EVENT_READ, node)
            first = selector.select()[0][0].data
        report = first.report()
    if report != FINISHED:
        raise BciRobotError(report or _unexplained(first))


class NodeProcess:
    """A node, and the line on which it gets its settings and reports its end.

    The node ends when the line closes, so it cannot outlive this process.
    """

    def __init__(
        self,
        node_name: str,
        settings: Settings,
        arguments: Sequence[str],
        variables: Mapping[str, str],
    ) -> None:
        self.node_name = node_name
        self.line, theirs = socket.socketpair()
        command = [sys.executable, "-m", "bci_robot.ros", node_name, f"--line={theirs.fileno()}"]
        with theirs:
            self.process = subprocess.Popen(
                [*command, *arguments],
                env={**child_environment(), **variables},
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C reaches the supervisor alone
            )
        self.line.sendall(settings.model_dump_json().encode() + b"\n")

    def report(self) -> str:
        try:
            return self.line.recv(65536).decode(errors="replace")
        except OSError:
            return ""

    def end(self, deadline_s: float) -> None:
        try:
            self.process.wait(max(0.0, deadline_s - time.monotonic()))
        except subprocess.TimeoutExpired:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        self.line.close()


@contextmanager
def started(
    settings: Settings,
    node_names: Sequence[str],
    variables: Mapping[str, str],
    arguments: Sequence[str] = (),
    helpers: Sequence[str] = (),
) -> Iterator[dict[str, NodeProcess]]:
    """Nodes that start their components once they all hear each other. None awaits `helpers`."""
    nodes: dict[str, NodeProcess] = {}
    try:
        for node_name in (*node_names, *helpers):
            words = [f"--peers={','.join(node_names)}", *arguments]
            nodes[node_name] = NodeProcess(node_name, settings, words, variables)
        yield nodes
    finally:
        with _undisturbed():
            for node in nodes.values():
                node.process.terminate()
            deadline_s = time.monotonic() + _CLOSING_S
            for node in nodes.values():
                node.end(deadline_s)


@contextmanager
def _beside_gazebo(settings: Settings, variables: Mapping[str, str]) -> Iterator[list[str]]:
    """Runs Nav2 and `ros_gz_bridge`, where chosen, and names the further nodes to start."""
    from bci_robot.ros.launching import harmonic, nav2_bringup
    from bci_robot.ros.wiring import Wiring
    from bci_robot.sim.gazebo.provision import gazebo_folder

    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="bci-robot-nav2-")))
        if commands := harmonic.helper_commands(settings, Wiring(), folder, variables):
            log = gazebo_folder() / "ros.log"
            log.unlink(missing_ok=True)
            tell(f"What {'Nav2' if 'amcl' in commands else 'the bridge'} says goes to {log}")
            stack.enter_context(nav2_bringup.running(commands, variables, log))
        yield harmonic.helper_nodes(settings)


@contextmanager
def _undisturbed() -> Iterator[None]:
    """A second Ctrl-C must not cut the clean-up short."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                stack.callback(signal.signal, number, signal.signal(number, signal.SIG_IGN))
        yield


def _unexplained(node: NodeProcess) -> str:
    code = node.process.returncode
    how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
    return f"The {node.node_name} node {how}, so everything was stopped. Start again."
