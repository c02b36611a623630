"""Both ends of a ROS action, driven by events and never waiting."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from action_msgs.srv import CancelGoal
from rclpy.action import ActionClient, ActionServer
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future

_REMEMBERED = 32
"""Goals that may await an answer. One whose server has died never gets it."""


@dataclass
class _Call:
    handle: Any = None
    cancelled: bool = False
    early_feedback: Any = None
    answer: Any = None


class Calls:
    """An action client whose goals are known by our own ids.

    For each goal the callbacks come in order: reply, feedback, result.
    """

    def __init__(
        self,
        node: Node,
        action: Any,
        name: str,
        on_reply: Callable[[Any, bool], None],
        on_feedback: Callable[[Any, Any], None],
        on_result: Callable[[Any, int, Any], None],
    ) -> None:
        self._client = ActionClient(node, action, name)
        # ActionClient cancels only its own goals; the action's service takes an empty id for all.
        self._canceller = node.create_client(CancelGoal, f"{name}/_action/cancel_goal")
        self._calls: dict[Any, _Call] = {}
        self._cancelling: Any = None
        self._on_reply, self._on_feedback, self._on_result = on_reply, on_feedback, on_result

    def send(self, key: Any, goal: Any) -> bool:
        """False if there is no server."""
        if not self._client.server_is_ready():
            return False
        if len(self._calls) >= _REMEMBERED:
            self._calls.pop(next(iter(self._calls))).answer.cancel()
        call = self._calls[key] = _Call()
        answer = self._client.send_goal_async(goal, lambda sent: self._hear(key, sent.feedback))
        self._await(call, answer, lambda handle: self._replied(key, handle))
        return True

    def cancel(self, key: Any) -> None:
        """Cancel a goal: now, or as soon as the server has accepted it."""
        if call := self._calls.get(key):
            call.cancelled = True
            if call.handle is not None:
                self._cancelling = call.handle.cancel_goal_async()

    def cancel_all(self) -> None:
        """Cancel every goal on the server, whoever sent it."""
        for call in self._calls.values():
            call.cancelled = True
        if self._canceller.service_is_ready():
            self._cancelling = self._canceller.call_async(CancelGoal.Request())

    def settled(self) -> bool:
        unsent = any(call.cancelled and call.handle is None for call in self._calls.values())
        return not unsent and (self._cancelling is None or self._cancelling.done())

    def _await(self, call: _Call, answer: Future, then: Callable[[Any], None]) -> None:
        call.answer = answer
        answer.add_done_callback(lambda _: None if answer.cancelled() else then(answer.result()))

    def _replied(self, key: Any, handle: Any) -> None:
        call = self._calls[key]
        if handle.accepted:
            call.handle = handle
            self._await(call, handle.get_result_async(), lambda end: self._ended(key, end))
            if call.cancelled:
                self.cancel(key)
        else:
            del self._calls[key]
        self._on_reply(key, handle.accepted)
        if call.early_feedback is not None:
            self._hear(key, call.early_feedback)

    def _hear(self, key: Any, feedback: Any) -> None:
        if call := self._calls.get(key):
            if call.handle is None:
                call.early_feedback = feedback
            else:
                self._on_feedback(key, feedback)

    def _ended(self, key: Any, end: Any) -> None:
        del self._calls[key]
        self._on_result(key, end.status, end.result)


def serve(
    node: Node, action: Any, name: str, consider: Callable, accepted: Callable, cancel: Callable
) -> ActionServer:
    """A server whose `accepted` callback wraps each goal in `Served`."""
    return ActionServer(
        node,
        action,
        name,
        lambda _handle: action.Result(),
        # A goal that is being considered must not hold up the node's other callbacks.
        callback_group=ReentrantCallbackGroup(),
        goal_callback=consider,
        handle_accepted_callback=accepted,
        cancel_callback=cancel,
        result_timeout=60,
    )


class Served:
    """An accepted goal, which runs until `end` is called."""

    def __init__(self, handle: Any) -> None:
        self._handle = handle
        self._ending = Future()
        handle.execute(self._run)

    def report(self, feedback: Any) -> None:
        self._handle.publish_feedback(feedback)

    def end(self, status: str, result: Any) -> None:
        """`status` is "succeeded", "aborted" or "canceled"."""
        self._ending.set_result((status, result))

    async def _run(self, handle: Any) -> Any:
        status, result = await self._ending
        if status == "succeeded":
            handle.succeed()
        elif status == "canceled" and handle.is_cancel_requested:
            handle.canceled()
        else:  # ROS lets a goal end as cancelled only if a client asked for that
            handle.abort()
        return result
