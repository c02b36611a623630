"""Runs each node in a process, starts again any that ends, and leaves none behind."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from select import select

from bci_robot.config.settings import Settings
from bci_robot.ros.launching.environment import child_environment
from bci_robot.ros.launching.interfaces import ensure_built
from bci_robot.ros.launching.last_resort import LastResort
from bci_robot.ros.launching.restarts import Restarts
from bci_robot.ros.wiring import namespace_arguments
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell
from bci_robot.stack.run_memory import RunMemory, passing_memory

FINISHED = "\0finished"
"""What a node reports when a component has ended the run. Any other report is an error."""
_CLOSING_S = 15.0
_EXITING_S = 3.0
_GLANCE_S = 0.25


def run_nodes(settings: Settings, node_names: Sequence[str]) -> None:
    """Run these nodes until one finishes. A stack with a simulated robot or person is hidden."""
    ensure_built()
    with ExitStack() as stack:
        variables = {}
        if settings.robot.kind not in ("nav2", "none") or settings.simulation.ask:
            from bci_robot.ros.launching.isolation import loopback_variables, own_domain

            variables = loopback_variables(stack.enter_context(own_domain()))
        helpers: list[str] = []
        if settings.robot.kind == "gazebo":
            helpers = stack.enter_context(_beside_gazebo(settings, variables))
        Supervisor(settings, [*node_names, *helpers], variables, peers=node_names).run()


class Supervisor:
    """`peers` are the nodes that must hear each other before any starts; by default, all."""

    def __init__(
        self,
        settings: Settings,
        node_names: Sequence[str],
        variables: Mapping[str, str],
        arguments: Sequence[str] = (),
        peers: Sequence[str] | None = None,
    ) -> None:
        self._settings, self._variables = settings, variables
        self._arguments = [f"--peers={','.join(peers or node_names)}", *arguments]
        self._restarts = {node_name: Restarts() for node_name in node_names}
        self._due_s = dict.fromkeys(node_names, 0.0)
        self._nodes: dict[str, NodeProcess] = {}

    def run(self, until: Callable[[], bool] = bool) -> None:
        """Until a node finishes the run, or one's complaint about its settings is raised."""
        with ExitStack() as stack:
            if not (folder := self._settings.run_folder):
                folder = str(stack.enter_context(passing_memory()).folder)
                self._settings = self._settings.model_copy(update={"run_folder": folder})
            if "acquisition" in self._restarts and RunMemory(Path(folder)).read("decoder").in_use:
                # After a power cut, the headset may be slower to return than the host.
                self._restarts["acquisition"].proven = True
            stack.callback(_end_all, self._nodes.values())
            last_resort = LastResort(self._settings)
            while not until():
                self._start_those_due()
                for node in select(list(self._nodes.values()), [], [], _GLANCE_S)[0]:
                    if (report := node.report()) == FINISHED:
                        return
                    self._plan_restart(node, report)
                    if node.node_name == "dialogue" and self._restarts["dialogue"].hopeless:
                        last_resort.call(time.monotonic())

    def _start_those_due(self) -> None:
        for node_name in [name for name, due_s in self._due_s.items() if due_s <= time.monotonic()]:
            again = ["--again"] if self._restarts[node_name].n_failures else []
            self._nodes[node_name] = NodeProcess(
                node_name, self._settings, [*again, *self._arguments], self._variables
            )
            del self._due_s[node_name]

    def _plan_restart(self, node: "NodeProcess", complaint: str) -> None:
        name, restarts = node.node_name, self._restarts[node.node_name]
        node.end(time.monotonic() + _EXITING_S)
        del self._nodes[name]
        delay_s = restarts.after_end(time.monotonic() - node.began_s, bool(complaint))
        if delay_s is None:
            raise BciRobotError(complaint)
        cause = f"The {name} node {_how_it_ended(node, complaint)}"
        if restarts.hopeless and self._settings.simulation.report:  # a script awaits the end
            raise BciRobotError(f"{cause} It keeps failing, so everything was stopped.")
        tell(f"{cause} It starts again in {delay_s:g} s.")
        self._due_s[name] = time.monotonic() + delay_s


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
        self.began_s = time.monotonic()
        self.line, theirs = socket.socketpair()
        command = [sys.executable, "-m", "bci_robot.ros", node_name, f"--line={theirs.fileno()}"]
        with theirs:
            self.process = subprocess.Popen(
                [*command, *_in_namespace(arguments, settings.robot.namespace)],
                env={**child_environment(), **variables},
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C reaches the supervisor alone
            )
        with suppress(OSError):  # its end is noticed on the same line
            self.line.sendall(settings.model_dump_json().encode() + b"\n")

    def fileno(self) -> int:
        return self.line.fileno()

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
        _end_all(nodes.values())


def _end_all(nodes: Iterable[NodeProcess]) -> None:
    with _undisturbed():
        for node in (ending := list(nodes)):
            node.process.terminate()
        deadline_s = time.monotonic() + _CLOSING_S
        for node in ending:
            node.end(deadline_s)


def _in_namespace(arguments: Sequence[str], namespace: str) -> list[str]:
    """Of two rules for the namespace, ROS takes the first."""
    words = list(arguments)
    split = words.index("--ros-args") if "--ros-args" in words else len(words)
    return [*words[:split], *namespace_arguments(namespace), *words[split:]]


@contextmanager
def _beside_gazebo(settings: Settings, variables: Mapping[str, str]) -> Iterator[list[str]]:
    """Runs Nav2 and `ros_gz_bridge`, where chosen, and names the further nodes to start."""
    from bci_robot.ros.launching import harmonic, nav2_bringup
    from bci_robot.ros.wiring import Wiring
    from bci_robot.sim.gazebo.provision import gazebo_folder

    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="bci-robot-nav2-")))
        namespace = settings.robot.namespace
        if commands := harmonic.helper_commands(
            settings, Wiring(), folder, variables, "", namespace
        ):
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


def _how_it_ended(node: NodeProcess, complaint: str) -> str:
    if complaint:
        return f"gave up: {complaint}"
    code = node.process.returncode
    return f"was killed by signal {-code}." if code < 0 else f"ended with status {code}."
