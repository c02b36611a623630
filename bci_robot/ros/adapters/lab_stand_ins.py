"""Serves the home file's actions, services and topics for a simulated robot, by their own types."""

from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any

from rclpy.action import CancelResponse, GoalResponse
from rclpy.node import Node

from bci_robot.home.home import Home
from bci_robot.home.skill_schema import LabCall
from bci_robot.messages.calls import Call, CallCancel, CallFeedback, CallResult
from bci_robot.ros.adapters.actions import Served, serve
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.lab_types import field_value, find_type
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages
from bci_robot.runtime.errors import BciRobotError


class LabStandIns(Adapter):
    """Each gives way for good once the lab's real server appears."""

    subscribes = (CallFeedback, CallResult)
    publishes = (Call, CallCancel)

    def __init__(self, node: Node, home: Home, wiring: Wiring, period_s: float) -> None:
        super().__init__(node)
        self._ids = count(1)
        self._goals: dict[int, tuple[LabCall, Any, Served]] = {}
        self._answers: dict[int, CallResult] = {}
        self._ends: dict[str, tuple[LabCall, Any]] = {}
        ours = {each for each in wiring.model_dump().values() if isinstance(each, str)}
        for _, call in home.calls():
            if call.name not in self._ends and call.name.lstrip("/") not in ours:
                with suppress(BciRobotError, RuntimeError):  # the caller tells of a wrong type
                    self._ends[call.name] = call, self._serve(call, find_type(call.full_type))
        self.period_s = period_s if self._ends else None

    def tick(self, now_s: float) -> Messages:
        node, busy = self.node, {call.name for call, *_ in self._goals.values()}
        for name, (call, end) in list(self._ends.items()):
            if name not in busy and count_servers(node, call) > 1:
                del self._ends[name]
                if call.action:
                    end.destroy()
                else:
                    (node.destroy_service if call.service else node.destroy_subscription)(end)
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        if message.id not in self._goals:
            if isinstance(message, CallResult):
                self._answers = {message.id: message}
            return ()
        call, _, served = self._goals[message.id]
        ros_type = find_type(call.full_type)
        if isinstance(message, CallFeedback):
            served.report(_with(ros_type.Feedback(), call.progress_field, message.progress))
        else:
            del self._goals[message.id]
            result = _with(ros_type.Result(), "success", message.status == "succeeded")
            served.end("aborted" if message.status == "failed" else message.status, result)
        return ()

    def _serve(self, call: LabCall, ros_type: Any) -> Any:
        if call.action:
            accepted = partial(self._accepted, call)
            return serve(
                self.node,
                ros_type,
                call.name,
                lambda _: GoalResponse.ACCEPT,
                accepted,
                self._cancel,
            )
        if call.service:
            return self.node.create_service(
                ros_type, call.name, lambda _, response: self._answer(call, response)
            )
        return self.listen(ros_type, call.name, lambda _: self._pass_on(call), qos(10))

    def _pass_on(self, call: LabCall, id: int = 0) -> None:
        self.node.get_logger().info(f"The simulated robot stands in for {call.name}.")
        self.deliver(Call(id, call.kind, call.name, call.full_type))

    def _answer(self, call: LabCall, response: Any) -> Any:
        self._pass_on(call, id := next(self._ids))
        result = self._answers.get(id)
        return _with(response, "success", bool(result and result.status == "succeeded"))

    def _accepted(self, call: LabCall, handle: Any) -> None:
        id = next(self._ids)
        self._goals[id] = call, handle, Served(handle)
        self._pass_on(call, id)

    def _cancel(self, handle: Any) -> CancelResponse:
        self.deliver(*(CallCancel(id) for id, goal in self._goals.items() if goal[1] == handle))
        return CancelResponse.ACCEPT


def count_servers(node: Node, call: LabCall) -> int:
    """For a topic, its subscribers."""
    if call.action:
        return int(node.count_publishers(f"{call.name}/_action/status"))
    return int((node.count_services if call.service else node.count_subscribers)(call.name))


def _with(message: Any, path: str, value: float) -> Any:
    """`message` with that number or flag set, if it has such a field."""
    if isinstance(old := field_value(message, path), int | float):
        outer, _, name = path.rpartition(".")
        setattr(field_value(message, outer) if outer else message, name, type(old)(value))
    return message
