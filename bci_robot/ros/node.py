"""One role of the stack as a ROS node: its parts, in a loop that spins ROS while it waits."""

import gc
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from bci_robot.errors import BciRobotError
from bci_robot.loop import Loop
from bci_robot.parts import Part, Pulse
from bci_robot.ros.environment import NO_LOG_FILE
from bci_robot.ros.executor import Executor
from bci_robot.ros.parameters import configure
from bci_robot.ros.port import Port
from bci_robot.ros.roll_call import RollCall
from bci_robot.ros.topic_port import TopicPort
from bci_robot.ros.wiring import Wiring
from bci_robot.settings import Settings
from bci_robot.stack import roles

_ROLL_CALL_S = 120.0
_SETTLING_S = 0.5
_GLANCE_S = 0.002


@contextmanager
def opened(name: str, ros_arguments: Sequence[str] = ()) -> Iterator[tuple[Node, Executor]]:
    """A node in a context of its own, which leaves signals to us."""
    context = rclpy.Context()
    try:
        rclpy.init(
            args=[*ros_arguments, *NO_LOG_FILE],
            context=context,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        node = Node(
            name,
            context=context,
            enable_rosout=False,
            automatically_declare_parameters_from_overrides=True,
        )
    except RuntimeError as error:
        context.try_shutdown()
        cause = str(error).splitlines()[0].split(", at ")[0]
        raise BciRobotError(
            f"ROS did not start ({cause}): check its variables and arguments."
        ) from None
    executor = Executor(node)
    try:
        yield node, executor
    finally:
        executor.close()
        node.destroy_node()
        context.try_shutdown()


class NodeLoop(Loop):
    """Runs `parts` among the other nodes. Entering it waits until `peers` can hear this one."""

    def __init__(
        self,
        node: Node,
        settings: Settings,
        parts: Sequence[Part],
        ports: Sequence[Port] = (),
        role: str = "",
        peers: Sequence[str] = (),
    ) -> None:
        self._ports = [*ports, _topic_port(node, parts, ports)]
        # Ports come first: they close last, and so carry the parts' last words.
        super().__init__(
            [*self._ports, *parts], roles.stack_clock(settings), settings.simulation.speed
        )
        self._executor = cast(Executor, node.executor)
        self._now_s = roles.stack_clock(settings)
        self._spun_s = 0.0
        self.roll_call = RollCall(node, role, peers)

    def await_peers(self) -> None:
        """What the peers send meanwhile waits in the subscriptions."""
        deadline_s = time.monotonic() + _ROLL_CALL_S
        while self.roll_call.missing and time.monotonic() < deadline_s:
            time.sleep(0.02)
            self._executor.serve(self.roll_call.subscription)
        if missing := sorted(self.roll_call.missing):
            raise BciRobotError(
                f"The {', '.join(missing)} node did not answer within {_ROLL_CALL_S:.0f} s: "
                "check that no firewall blocks DDS on this host."
            )

    def __enter__(self) -> "NodeLoop":
        self.now_s = self._now_s()
        super().__enter__()
        for port in self._ports:
            port.deliver = self._deliver
        return self

    def __exit__(self, *error: object) -> None:
        try:
            super().__exit__(*error)
        finally:
            self._settle()

    def _deliver(self, *messages: Any) -> None:
        self.now_s = self._now_s()
        self.publish(*messages)

    def _wait_for(self, time_s: float) -> None:
        # Listen even when late: a watchdog must not fire on messages that have arrived.
        self._executor.advance()
        while (left_s := (time_s - self._now_s()) / self._speed) > 0 or self._is_behind():
            self._executor.spin_once(left_s)
            self._spun_s = time.monotonic()
            if left_s <= 0:
                break
        self.now_s = self._now_s()

    def _is_behind(self) -> bool:
        return time.monotonic() - self._spun_s > _GLANCE_S

    def _settle(self) -> None:
        deadline_s = time.monotonic() + _SETTLING_S
        self._executor.spin_once(0.01)
        while time.monotonic() < deadline_s and not all(port.settled() for port in self._ports):
            self._executor.spin_once(0.01)


def run_role(
    role: str,
    base: Settings,
    peers: Sequence[str],
    ros_arguments: Sequence[str],
    running: Callable[[], Callable[[], bool]],
) -> bool:
    """Run until a part finishes (True) or the node is told to end (False).

    `running` is called once the parts have started, and returns the test for being told so.
    """
    with opened(f"bci_{role}", ros_arguments) as (node, _):
        settings, wiring = configure(node, base)
        parts = _parts(role, settings)
        loop = NodeLoop(node, settings, parts, _ports(node, role, settings, wiring), role, peers)
        # A full collection that walked every imported module would hold the node up for 0.1 s.
        gc.freeze()
        loop.await_peers()
        with loop:
            told_to_end = running()
            loop.run(until=lambda: told_to_end() or any(part.finished for part in parts))
        return any(part.finished for part in parts)


def _parts(role: str, settings: Settings) -> list[Part]:
    if role != "camera":
        return roles.build(role, settings)
    from bci_robot.robot.home import load_home
    from bci_robot.sim.camera import SimulatedCamera

    return [SimulatedCamera(load_home(settings.home), settings), Pulse(role)]


def _ports(node: Node, role: str, settings: Settings, wiring: Wiring) -> list[Port]:
    # Imported by role, since each interface package costs a node memory.
    if role == "dialogue":
        from bci_robot.ros.errands import ErrandClient

        return [ErrandClient(node)]
    if role == "tasks":
        from bci_robot.ros.errands import ErrandServer
        from bci_robot.ros.nav2_client import Nav2Client
        from bci_robot.ros.senses import Senses

        senses = Senses(node, wiring)
        return [ErrandServer(node), Nav2Client(node, wiring, lambda: senses.time_s), senses]
    if role == "gate":
        from bci_robot.ros.velocity import Velocities

        return [Velocities(node, wiring)]
    if role == "mock_robot":
        from bci_robot.ros.mock_senses import MockSenses
        from bci_robot.ros.nav2_server import Nav2Server
        from bci_robot.ros.velocity import Velocities

        return [
            Nav2Server(node, wiring, present="absent" not in settings.robot.faults),
            MockSenses(node, wiring),
            Velocities(node, wiring, robot=True),
        ]
    if role == "camera":
        from bci_robot.ros.mock_senses import MapCamera

        return [MapCamera(node, wiring)]
    return []


def _topic_port(node: Node, parts: Sequence[Part], ports: Sequence[Port]) -> TopicPort:
    """Topics carry what no other port does."""
    sends = {kind for part in parts for kind in part.publishes}
    hears = {kind for part in parts for kind in part.subscribes}
    for port in ports:
        hears -= set(port.publishes)
        sends = sends | set(port.publishes) if port.mirrored else sends - set(port.subscribes)
    return TopicPort(node, sends, hears)
