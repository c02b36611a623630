"""Makes the calls that the home file names, with the lab's own types."""

from contextlib import suppress
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.node import Node

from bci_robot.home.home import Home
from bci_robot.messages.calls import Call, CallCancel, CallFeedback, CallKind, CallResult
from bci_robot.ros.adapters.actions import Calls
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.lab_types import field_value, find_type, sent_message
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages
from bci_robot.runtime.errors import BciRobotError

_MOST_WORDS = 200


class LabClient(Adapter):
    """Its clients are made at the start, so that they have found their servers when needed."""

    subscribes = (Call, CallCancel)
    publishes = (CallFeedback, CallResult)

    def __init__(self, node: Node, home: Home, wiring: Wiring) -> None:
        super().__init__(node)
        self._wiring = wiring
        self._ends: dict[tuple[str, str, str], Any] = {}
        self._goals: dict[int, Call] = {}
        self._requests: dict[int, Any] = {}
        for _, call in home.calls():
            with suppress(BciRobotError):  # told when it is called
                self._end_for(call.kind, call.name, call.full_type)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Call):
            try:
                return self._send(message)
            except BciRobotError as error:
                self.node.get_logger().error(f"{message.name}: {error}")
                return (CallResult(message.id, "invalid", str(error)),)
        if goal := self._goals.get(message.id):
            self._ends[goal.kind, goal.name, goal.type].cancel(goal.id)
        elif request := self._requests.pop(message.id, None):
            request.cancel()
        return ()

    def settled(self) -> bool:
        return all(end.settled() for end in self._ends.values() if isinstance(end, Calls))

    def _end_for(self, kind: CallKind, name: str, type_name: str) -> Any:
        key = kind, name, type_name
        if key not in self._ends:
            ros_type, node = find_type(type_name), self.node
            if kind == "topic":
                check_not_the_base(node, name, self._wiring)
            end: Any
            try:
                if kind == "action":
                    end = Calls(node, ros_type, name, self._reply, self._feedback, self._result)
                elif kind == "service":
                    end = node.create_client(ros_type, name)
                else:
                    end = self.publisher(ros_type, name, qos(10))
            except (RuntimeError, ValueError) as error:
                cause = str(error).splitlines()[0].split(", at ")[0]
                raise BciRobotError(f"ROS refuses it ({cause}). Check its type.") from error
            self._ends[key] = end
        return self._ends[key]

    def _send(self, call: Call) -> Messages:
        end = self._end_for(call.kind, call.name, call.type)
        content = sent_message(call.kind, find_type(call.type), call.fields_json)
        if call.kind == "action" and end.send(call.id, content):
            self._goals[call.id] = call
            return ()
        if call.kind == "service" and end.service_is_ready():
            self._requests[call.id] = answer = end.call_async(content)
            answer.add_done_callback(partial(self._answered, call.id))
            return ()
        if call.kind == "topic" and end.get_subscription_count():
            end.publish(content)
            return (CallResult(call.id, "succeeded"),)
        return (CallResult(call.id, "absent"),)

    def _answered(self, id: int, answer: Any) -> None:
        if self._requests.pop(id, None) is not None:
            self.deliver(_outcome(id, answer.result(), True))

    def _reply(self, id: int, accepted: bool) -> None:
        if not accepted:
            del self._goals[id]
        self.deliver(CallFeedback(id) if accepted else CallResult(id, "failed", "It was refused."))

    def _feedback(self, id: int, feedback: Any) -> None:
        value = field_value(feedback, self._goals[id].progress_field)
        if isinstance(value, int | float):
            self.deliver(CallFeedback(id, float(value)))

    def _result(self, id: int, status: int, result: Any) -> None:
        del self._goals[id]
        if status == GoalStatus.STATUS_CANCELED:
            self.deliver(CallResult(id, "canceled"))
        else:
            self.deliver(_outcome(id, result, status == GoalStatus.STATUS_SUCCEEDED))


def check_not_the_base(node: Node, topic: str, wiring: Wiring) -> None:
    if node.resolve_topic_name(topic) == node.resolve_topic_name(wiring.velocity_out_topic):
        raise BciRobotError("That would drive the base past the gate. Use go_to, or an action.")


def _outcome(id: int, answer: Any, ended_well: bool) -> CallResult:
    """By ROS's convention, an answer may say `success: false`, and why in `message`."""
    succeeded = ended_well and field_value(answer, "success") is not False
    words = field_value(answer, "message") or field_value(answer, "error_msg")
    words = " ".join(words.split())[:_MOST_WORDS] if isinstance(words, str) else ""
    return CallResult(id, "succeeded" if succeeded else "failed", words)
