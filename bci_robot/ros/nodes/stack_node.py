"""One node of the stack as a ROS node: its components, in a loop that spins ROS while it waits."""

import ctypes
import gc
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import rclpy
from rclpy.signals import SignalHandlerOptions

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.ros.adapters.adapter import Adapter
from bci_robot.ros.adapters.discovery import Discovery
from bci_robot.ros.adapters.topics import TopicAdapter
from bci_robot.ros.inbox import Inbox, InboxNode
from bci_robot.ros.launching.environment import NO_LOG_FILE
from bci_robot.ros.nodes.hang_guard import hang_guard
from bci_robot.ros.nodes.parameters import configure
from bci_robot.ros.public.by_node import public_adapters
from bci_robot.ros.shared_samples import sample_carriers
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Component
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.stack import nodes
from bci_robot.stack.pulse import Pulse

_DISCOVERY_S = 120.0
_REJOINING_S = 5.0
_SETTLING_S = 0.5
_GLANCE_S = 0.002
_EARLY = 10_000
_LAST_TURNS = 8
"""A goal's result takes rclpy several callbacks to send."""


@contextmanager
def opened(name: str, ros_arguments: Sequence[str] = ()) -> Iterator[tuple[InboxNode, Inbox]]:
    """A node in a context of its own, which leaves signals to us."""
    context = rclpy.Context()
    try:
        rclpy.init(
            args=[*ros_arguments, *NO_LOG_FILE],
            context=context,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        node = InboxNode(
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
    try:
        yield node, node.inbox
    finally:
        node.inbox.close()
        node.destroy_node()
        context.try_shutdown()


class NodeLoop(Loop):
    """Runs `components` among the other nodes. Entering it waits until `peers` can hear it."""

    def __init__(
        self,
        node: InboxNode,
        settings: Settings,
        components: Sequence[Component],
        adapters: Sequence[Adapter] = (),
        node_name: str = "",
        peers: Sequence[str] = (),
    ) -> None:
        components = [*sample_carriers(components), *components]
        self._adapters = [*adapters, _topic_adapter(node, components, adapters, node_name)]
        # Adapters come first: they close last, and so carry the components' last words.
        super().__init__(
            [*self._adapters, *components], nodes.stack_clock(settings), settings.simulation.speed
        )
        self._inbox = node.inbox
        self._early: deque[Any] = deque(maxlen=_EARLY)
        for adapter in self._adapters:
            adapter.deliver = lambda *messages: self._early.extend(messages)
        self._now_s = nodes.stack_clock(settings)
        self._spun_s = 0.0
        self.discovery = Discovery(node, node_name, peers)

    def await_peers(self, rejoining: bool = False) -> None:
        """What the peers send meanwhile is delivered once the components have started.

        A node that rejoins does not wait long, since a peer may be gone for good.
        """
        deadline_s = time.monotonic() + (_REJOINING_S if rejoining else _DISCOVERY_S)
        while self.discovery.missing and time.monotonic() < deadline_s:
            self._inbox.spin_once(0.1)
        if (missing := sorted(self.discovery.missing)) and not rejoining:
            raise BciRobotError(
                f"The {', '.join(missing)} node did not answer within {_DISCOVERY_S:.0f} s: "
                "check that no firewall blocks DDS on this host."
            )

    def __enter__(self) -> "NodeLoop":
        self.now_s = self._now_s()
        super().__enter__()
        for adapter in self._adapters:
            adapter.deliver = self._deliver
        while self._early:
            self._deliver(self._early.popleft())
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
        while (left_s := (time_s - self._now_s()) / self._speed) > 0 or self._is_behind():
            self._inbox.spin_once(left_s)
            self._spun_s = time.monotonic()
            if left_s <= 0:
                break
        self.now_s = self._now_s()

    def _is_behind(self) -> bool:
        return time.monotonic() - self._spun_s > _GLANCE_S

    def _settle(self) -> None:
        deadline_s = time.monotonic() + _SETTLING_S
        for _ in range(_LAST_TURNS):
            self._inbox.spin_once(0.002)
        while time.monotonic() < deadline_s and not all(
            adapter.settled() for adapter in self._adapters
        ):
            self._inbox.spin_once(0.01)


def run_node_name(
    node_name: str,
    base: Settings,
    peers: Sequence[str],
    ros_arguments: Sequence[str],
    running: Callable[[], Callable[[], bool]],
    again: bool = False,
) -> bool:
    """Run until a component finishes (True) or the node is told to end (False).

    `running` is called once the components have started, and returns the test for being told so.
    """
    with opened(f"bci_{node_name}", ros_arguments) as (node, _):
        settings, wiring = configure(node, base)
        if again:  # the page that is open finds the new server
            settings = changed(settings, {"page.open_browser": False})
        components = _components(node_name, settings)
        public = public_adapters(node, node_name, settings, wiring)
        loop = NodeLoop(
            node,
            settings,
            components,
            [*_adapters(node, node_name, settings, wiring), *public],
            node_name,
            peers,
        )
        _shed_start_up()
        loop.await_peers(rejoining=again)
        with loop, hang_guard() as alive:
            told_to_end = running()

            def is_over() -> bool:
                alive()
                return told_to_end() or any(component.finished for component in components)

            loop.run(until=is_over)
        return any(component.finished for component in components)


def _shed_start_up() -> None:
    """Give back the memory that only loading needed, and set aside what stays."""
    gc.collect()
    with suppress(AttributeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)
    # A full collection that walked every imported module would hold the node up for 0.1 s.
    gc.freeze()


def _components(node_name: str, settings: Settings) -> list[Component]:
    if _is_in_harmonic(node_name, settings):
        from bci_robot.stack import mock_robot

        pulse = Pulse(node_name, 0.1 * settings.simulation.speed)
        return [*mock_robot.build(settings, has_marker_node=True), pulse]
    if node_name != "camera":
        return nodes.build(node_name, settings)
    from bci_robot.home.home import load_home
    from bci_robot.sim.robot.camera import SimulatedCamera

    return [SimulatedCamera(load_home(settings.home), settings), Pulse(node_name)]


def _adapters(node: InboxNode, node_name: str, settings: Settings, wiring: Wiring) -> list[Adapter]:
    # Imported by node, since each interface package costs a node memory.
    if node_name == "dialogue":
        from bci_robot.ros.adapters.errands import ErrandClient

        return [ErrandClient(node)]
    if node_name == "tasks":
        from bci_robot.ros.adapters.chain import bypass
        from bci_robot.ros.adapters.equipment import equipment_adapters
        from bci_robot.ros.adapters.errands import ErrandServer
        from bci_robot.ros.adapters.nav2_client import Nav2Client
        from bci_robot.ros.adapters.perception import Perception
        from bci_robot.ros.adapters.robot_health import BatteryReader, Bonds

        perception = Perception(node, wiring)
        return [
            ErrandServer(node, lambda: bypass(node, wiring)),
            Nav2Client(node, wiring, lambda: perception.time_s),
            perception,
            BatteryReader(node, wiring),
            Bonds(node, settings.link_timeout_s),
            *equipment_adapters(node, settings, wiring),
        ]
    if node_name == "gate":
        from bci_robot.ros.adapters.velocity import Velocities

        return [Velocities(node, wiring)]
    if _is_in_harmonic(node_name, settings):
        from bci_robot.ros.adapters.sensors import harmonic_adapters

        return [*harmonic_adapters(node, settings, wiring), *_stand_ins(node, settings, wiring)]
    if node_name == "mock_robot":
        from bci_robot.ros.adapters.mock_perception import MockImages, MockPerception
        from bci_robot.ros.adapters.nav2_server import Nav2Server
        from bci_robot.ros.adapters.velocity import Velocities

        return [
            Nav2Server(node, wiring, present="absent" not in settings.robot.faults),
            MockPerception(node, wiring),
            Velocities(node, wiring, robot=True),
            MockImages(node, wiring),
            *_stand_ins(node, settings, wiring),
        ]
    if node_name == "laser_robot":
        from bci_robot.ros.adapters.sensors import laser_robot_adapters

        return laser_robot_adapters(node, wiring)
    if node_name == "camera":
        from bci_robot.ros.adapters.mock_perception import MapCamera

        return [MapCamera(node, wiring)]
    return []


def _stand_ins(node: InboxNode, settings: Settings, wiring: Wiring) -> list[Adapter]:
    from bci_robot.home.home import load_home
    from bci_robot.ros.adapters.lab_stand_ins import LabStandIns

    return [LabStandIns(node, load_home(settings.home), wiring, settings.simulation.speed)]


def _is_in_harmonic(node_name: str, settings: Settings) -> bool:
    in_gazebo = node_name == "mock_robot" and settings.robot.kind == "gazebo"
    return in_gazebo and settings.gazebo.version == "harmonic"


def _topic_adapter(
    node: InboxNode, components: Sequence[Component], adapters: Sequence[Adapter], node_name: str
) -> TopicAdapter:
    """Topics carry what no other adapter does."""
    sends = {kind for component in components for kind in component.publishes}
    hears = {kind for component in components for kind in component.subscribes}
    for adapter in adapters:
        hears -= set(adapter.publishes)
        sends = (
            sends | set(adapter.publishes) if adapter.mirrored else sends - set(adapter.subscribes)
        )
    return TopicAdapter(node, sends, hears, node_name)
