"""Holds a node's components back until its peers can hear it, so that no first message is lost."""

import os
from collections.abc import Iterable
from typing import Any

from rclpy.node import Node

from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.convert import from_ros, ros_type, to_ros
from bci_robot.ros.topic_names import Hello, topic_of


class Discovery(Adapter):
    """Make it after the node's other endpoints.

    DDS announces endpoints in order, so a peer that has heard our `Hello` knows all our other
    publishers, and we know all its subscriptions.
    """

    def __init__(self, node: Node, node_name: str, peers: Iterable[str]) -> None:
        super().__init__(node)
        self.missing = set(peers) - {node_name}
        self._name = f"{node_name}/{os.urandom(4).hex()}"
        self._hears: dict[str, str] = {}
        wire_type, topic = ros_type(Hello), topic_of(Hello)
        self._publisher = self.publisher(wire_type, topic, qos(1, latched=True))
        self.listen(wire_type, topic, self._hear, qos(100, latched=True))
        self._announce()

    def _hear(self, message: Any) -> None:
        hello = from_ros(Hello, message)
        node_name = hello.node.partition("/")[0]
        if self._name in hello.hears:
            self.missing.discard(node_name)
        if hello.node not in (self._name, self._hears.get(node_name)):
            self._hears[node_name] = hello.node
            self._announce()

    def _announce(self) -> None:
        self._publisher.publish(to_ros(Hello(self._name, tuple(self._hears.values()))))
