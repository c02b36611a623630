"""The base of the components that stand between a node's loop and ROS."""

from collections.abc import Callable
from typing import Any, cast

from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from bci_robot.ros.inbox import InboxNode
from bci_robot.runtime.component import Component


class Adapter(Component):
    """Sends what it `subscribes` to out over ROS, and delivers what it `publishes` from ROS."""

    mirrored = False
    """Whether other nodes may also hear its messages on their own topics."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.deliver: Callable[..., None] = lambda *_: None
        """Set once the components have started."""

    def publisher(self, kind: Any, topic: str, profile: QoSProfile) -> Any:
        events = PublisherEventCallbacks(use_default_callbacks=False)
        return self.node.create_publisher(kind, topic, profile, event_callbacks=events)

    def listen(
        self, kind: Any, topic: str, callback: Callable, profile: QoSProfile, raw: bool = False
    ) -> Any:
        events = SubscriptionEventCallbacks(use_default_callbacks=False)
        return self.node.create_subscription(
            kind, topic, callback, profile, event_callbacks=events, raw=raw
        )

    def listen_in_order(
        self, kind: Any, topic: str, callback: Callable, profile: QoSProfile
    ) -> Any:
        """As `listen`, but after whatever was sent earlier on other topics."""
        inbox = cast(InboxNode, self.node).inbox

        def receive(message: Any, info: dict[str, int]) -> None:
            inbox.put(topic, info["source_timestamp"], lambda: callback(message))

        return self.listen(kind, topic, receive, profile)

    def settled(self) -> bool:
        """Whether all that it sent has arrived, so that the node may end."""
        return True


def qos(depth: int, lossy: bool = False, latched: bool = False) -> QoSProfile:
    """A lossy subscription hears reliable and best-effort publishers alike."""
    return QoSProfile(
        depth=depth,
        reliability=ReliabilityPolicy.BEST_EFFORT if lossy else ReliabilityPolicy.RELIABLE,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
    )
