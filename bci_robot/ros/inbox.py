"""Spins a node with rclpy's executor, and hands on its messages in the order they were sent.

rclpy serves one message of each topic in turn, so a node that was busy would hear a round's tenth
flash before its first samples. Each message therefore waits here under its DDS source timestamp.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any

from rclpy.executors import SingleThreadedExecutor, TimeoutObject
from rclpy.node import Node

_MOST_AT_ONCE = 400
"""So that a flood on one topic cannot starve the watchdogs."""

Delivery = Callable[[], None]


class Inbox:
    def __init__(self, node: Node) -> None:
        self._executor: Any = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)
        # Given another timeout than the last, rclpy forgets what it had found ready.
        self._timeout = TimeoutObject(0.0)
        self._waiting: dict[Hashable, list[tuple[int, Delivery]]] = defaultdict(list)
        self._n_arrived = 0

    def put(self, topic: Hashable, sent_ns: int, delivery: Delivery) -> None:
        """Each topic keeps its own order, even if the sender's clock steps back."""
        self._waiting[topic].append((sent_ns, delivery))
        self._n_arrived += 1

    def spin_once(self, timeout_s: float) -> None:
        """Wait at most this long for a callback. After a message, take all that came with it."""
        self._n_arrived = 0
        self._spin(timeout_s)
        n_quiet = 0
        # In a backlog, one quiet turn may only be the end of rclpy's pass over the topics.
        while n_quiet < min(self._n_arrived, 2) and self._n_arrived < _MOST_AT_ONCE:
            n_quiet = 0 if self._spin(0.0) else n_quiet + 1
        waiting, self._waiting = self._waiting, defaultdict(list)
        for _, delivery in heapq.merge(*waiting.values(), key=lambda item: item[0]):
            delivery()

    def close(self) -> None:
        self._executor.shutdown(0.0)

    def _spin(self, timeout_s: float) -> bool:
        n_before, self._timeout.timeout = self._n_arrived, max(timeout_s, 0.0)
        self._executor.spin_once(self._timeout)
        return self._n_arrived > n_before


class InboxNode(Node):
    """A node that is spun through its `inbox`."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        self.inbox = Inbox(self)
