"""A small executor that delivers messages in the order in which they were sent.

rclpy's own rebuilds its wait set and makes a task for every message, at several times the cost,
and serves topics in the order of their subscriptions.
"""

import heapq
import inspect
from collections.abc import Callable, Coroutine
from typing import Any

from rclpy.impl.implementation_singleton import rclpy_implementation as native
from rclpy.node import Node


class Executor:
    """Serves one node's subscriptions, services and actions, on the calling thread."""

    def __init__(self, node: Any) -> None:
        self._node = node
        self._coroutines: list[Coroutine[Any, Any, Any]] = []
        self._wait_set: Any = None
        node.executor = self

    def spin_once(self, timeout_s: float) -> None:
        """Wait at most this long, then handle all that has arrived."""
        self._wait(timeout_s)
        wait_set = self._wait_set
        actions = [(each, each.take_data()) for each in self._actions if each.is_ready(wait_set)]
        asked = wait_set.get_ready_entities("service")
        services = [self._services[pointer] for pointer in asked if pointer in self._services]
        queues: dict[int, list[tuple[int, Any, tuple]]] = {}
        # While several messages were being taken, an earlier one may have come on another topic.
        for _ in range(3):
            if self._take_messages(queues) < 2:
                break
            self._wait(0.0)
        for _, subscription, arguments in heapq.merge(*queues.values(), key=lambda item: item[0]):
            subscription.callback(*arguments)
        for service in services:
            _answer(service)
        self._coroutines += [action.execute(data) for action, data in actions]
        self.advance()

    def serve(self, subscription: Any) -> None:
        """Handle what has arrived for one subscription, and leave the others waiting."""
        for _, _, arguments in _take(subscription):
            subscription.callback(*arguments)

    def advance(self) -> None:
        """Run each action's coroutine until it next waits."""
        while self._coroutines:
            running, self._coroutines = self._coroutines, []
            waiting = [each for each in running if _step(each)]
            settled = not self._coroutines and len(waiting) == len(running)
            self._coroutines = waiting + self._coroutines
            if settled:
                break

    def close(self) -> None:
        for coroutine in self._coroutines:
            coroutine.close()
        self._wait_set = None

    # What rclpy's nodes and action servers call.

    def create_task(self, function: Callable[..., Any], *arguments: Any) -> None:
        if inspect.iscoroutine(result := function(*arguments)):
            self._coroutines.append(result)

    def wake(self) -> None:
        self._wait_set = None

    def add_node(self, _node: Node) -> None:
        self.wake()

    def remove_node(self, _node: Node) -> None:
        self.wake()

    def _wait(self, timeout_s: float) -> None:
        if self._wait_set is None:
            self._survey()
        wait_set = self._wait_set
        wait_set.clear_entities()
        for handle in self._subscription_handles:
            wait_set.add_subscription(handle)
        for handle in self._service_handles:
            wait_set.add_service(handle)
        for action in self._actions:
            action.add_to_wait_set(wait_set)
        wait_set.wait(max(0, round(timeout_s * 1e9)))

    def _survey(self) -> None:
        node = self._node
        self._subscriptions = {each.handle.pointer: each for each in node.subscriptions}
        self._services = {each.handle.pointer: each for each in node.services}
        self._subscription_handles = [each.handle for each in node.subscriptions]
        self._service_handles = [each.handle for each in node.services]
        self._actions = [each for each in node.waitables if hasattr(each, "_action_type")]
        counts = [each.get_num_entities() for each in self._actions]
        self._wait_set = native.WaitSet(
            len(self._subscriptions) + sum(each.num_subscriptions for each in counts),
            sum(each.num_guard_conditions for each in counts) + 1,
            sum(each.num_timers for each in counts),
            sum(each.num_clients for each in counts),
            len(self._services) + sum(each.num_services for each in counts),
            0,
            node.context.handle,
        )

    def _take_messages(self, queues: dict[int, list[tuple[int, Any, tuple]]]) -> int:
        count = 0
        for pointer in self._wait_set.get_ready_entities("subscription"):
            if subscription := self._subscriptions.get(pointer):
                taken = _take(subscription)
                queues.setdefault(pointer, []).extend(taken)
                count += len(taken)
        return count


def _take(subscription: Any) -> list[tuple[int, Any, tuple]]:
    """The waiting messages: when each was sent, its subscription, and the callback's arguments."""
    n_arguments = 1 if subscription._callback_type.name == "MessageOnly" else 2
    waiting = []
    # Bounded, so that a flood on one topic cannot starve the watchdogs.
    for _ in range(subscription.qos_profile.depth):
        taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
        if taken is None:
            break
        waiting.append((taken[1]["source_timestamp"], subscription, taken[:n_arguments]))
    return waiting


def _answer(service: Any) -> None:
    request, header = service.handle.service_take_request(service.srv_type.Request)
    if header is not None:
        service.send_response(service.callback(request, service.srv_type.Response()), header)


def _step(coroutine: Coroutine[Any, Any, Any]) -> bool:
    try:
        coroutine.send(None)
    except StopIteration:
        return False
    return True
