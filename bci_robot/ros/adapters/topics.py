"""Carries our own messages, each type on its topic."""

from collections import deque
from collections.abc import Iterable
from typing import Any

from rclpy.duration import Duration
from rclpy.serialization import deserialize_message, serialize_message

from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.convert import from_ros, ros_type, to_ros
from bci_robot.ros.inbox import InboxNode
from bci_robot.ros.topic_names import LOSSY, PUBLIC, crossing, topic_for, topics_of
from bci_robot.runtime.component import Messages

_DEPTH = 400
"""Messages kept for a node that is busy."""


class TopicAdapter(Adapter):
    """A node's own messages reach its components directly, so their echo from DDS is dropped."""

    def __init__(
        self, node: InboxNode, sends: Iterable[type], hears: Iterable[type], node_name: str = ""
    ) -> None:
        super().__init__(node)
        self._inbox = node.inbox
        sends, hears = set(sends), set(hears)
        self.subscribes = tuple(kind for kind in crossing() if kind in sends)
        self.publishes = tuple(kind for kind in crossing() if kind in hears)
        self._publishers = {
            topic: self._advertise(kind, topic)
            for kind in self.subscribes
            for topic in topics_of(kind)
        }
        self._latching: set[type] = set()
        self._echoes: dict[type, deque[bytes]] = {
            kind: deque(maxlen=_DEPTH) for kind in self.publishes if kind in sends
        }
        self._arriving: dict[int, Any] = {}
        """Messages from ROS, by identity, that must not be sent back."""
        for kind in self.publishes:
            for topic in topics_of(kind, node_name):
                self._subscribe(kind, topic)

    def handle(self, message: Any, now_s: float) -> Messages:
        kind = type(message)
        publisher, echoes = self._publishers[topic_for(message)], self._echoes.get(kind)
        heard_elsewhere = publisher.get_subscription_count() > (echoes is not None)
        if self._arriving.pop(id(message), None) is not None:
            return ()
        if heard_elsewhere or _is_latched(kind):
            content = to_ros(message)
            if echoes is not None:
                content = serialize_message(content)
                echoes.append(content)
            publisher.publish(content)
            if _is_latched(kind):
                self._latching.add(kind)
        return ()

    def settled(self) -> bool:
        moment = Duration(nanoseconds=1_000_000)
        return all(each.wait_for_all_acked(moment) for each in self._publishers.values())

    def _advertise(self, kind: type, topic: str) -> Any:
        return self.publisher(ros_type(kind), topic, topic_qos(kind, sending=True))

    def _unlatch(self, kind: type, topic: str) -> None:
        """Another node has changed this state, so a late subscriber must not get ours."""
        self._latching.remove(kind)
        self.node.destroy_publisher(self._publishers[topic])
        self._publishers[topic] = self._advertise(kind, topic)

    def _subscribe(self, kind: type, topic: str) -> None:
        wire_type, echoes = ros_type(kind), self._echoes.get(kind)
        seen: deque[tuple[int, int]] = deque(maxlen=2 * _DEPTH)

        def receive(content: bytes, info: dict[str, int]) -> None:
            if kind in PUBLIC:
                identity = (info["source_timestamp"], info["publication_sequence_number"])
                if identity in seen:
                    return
                seen.append(identity)
            if echoes and _is_echo(content, echoes):
                return
            self._inbox.put(topic, info["source_timestamp"], lambda: arrive(content))

        def arrive(content: bytes) -> None:
            if kind in self._latching:
                self._unlatch(kind, topic)
            message = from_ros(kind, deserialize_message(content, wire_type))
            if topic in self._publishers:
                self._arriving[id(message)] = message
            self.deliver(message)

        self.listen(wire_type, topic, receive, topic_qos(kind), raw=True)
        if kind in PUBLIC:
            # Only a second subscription can hear a best-effort or a volatile publisher too.
            self.listen(wire_type, topic, receive, qos(_DEPTH, lossy=True), raw=True)


def topic_qos(kind: type, sending: bool = False) -> Any:
    latched = _is_latched(kind)
    return qos(1 if latched and sending else _DEPTH, lossy=kind in LOSSY, latched=latched)


def _is_latched(kind: type) -> bool:
    return getattr(kind, "latched", False)


def _is_echo(content: bytes, sent: deque[bytes]) -> bool:
    # DDS may pad a message. An equal one from another node just takes the echo's place.
    for index, each in enumerate(sent):
        if content.startswith(each):
            del sent[index]
            return True
    return False
