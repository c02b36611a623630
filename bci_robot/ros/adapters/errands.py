"""Tasks as the action `bci/errand`: the dialogue is its client, the tasks node its server."""

from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from bci_robot_interfaces.action import Errand
from rclpy.action import CancelResponse, GoalResponse
from rclpy.node import Node

from bci_robot.messages.errands import TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.ros.adapters.actions import Calls, Served, serve
from bci_robot.ros.adapters.adapter import Adapter
from bci_robot.ros.adapters.convert import from_ros, to_ros
from bci_robot.ros.definitions import ERROR_CODES
from bci_robot.runtime.component import Messages

ACTION = "bci/errand"


class ErrandClient(Adapter):
    subscribes = (TaskRequest, TaskCancel)
    publishes = (TaskProgress, TaskResult)
    mirrored = True

    def __init__(self, node: Node) -> None:
        super().__init__(node)
        self._calls = Calls(node, Errand, ACTION, self._reply, self._feedback, self._result)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, TaskCancel):
            self._calls.cancel(message.id)
        elif not self._calls.send(message.id, to_ros(message, Errand.Goal())):
            return (_link_lost(message.id),)
        return ()

    def settled(self) -> bool:
        return self._calls.settled()

    def _reply(self, task_id: str, accepted: bool) -> None:
        if not accepted:
            self.deliver(TaskResult(task_id, "failed", "busy", "The robot refused the errand."))

    def _feedback(self, _task_id: str, feedback: Any) -> None:
        self.deliver(from_ros(TaskProgress, feedback))

    def _result(self, task_id: str, status: int, result: Any) -> None:
        forgotten = status == GoalStatus.STATUS_UNKNOWN or not result.outcome
        self.deliver(_link_lost(task_id) if forgotten else from_ros(TaskResult, result))


class ErrandServer(Adapter):
    """No errand starts or goes on while `bypass` says that Nav2 drives past the gate."""

    period_s = 0.5
    subscribes = (TaskProgress, TaskResult)
    publishes = (TaskRequest, TaskCancel)

    def __init__(self, node: Node, bypass: Callable[[], str] = str) -> None:
        super().__init__(node)
        self._bypass = bypass
        self._goals: dict[str, Served] = {}
        serve(node, Errand, ACTION, self._consider, self._accepted, self._cancel)

    def tick(self, now_s: float) -> Messages:
        # An errand may have been waiting for a Nav2 that has only now shown its wiring.
        return [TaskCancel(task_id) for task_id in self._refuse()]

    def handle(self, message: Any, now_s: float) -> Messages:
        if message.id not in self._goals:
            return ()
        if isinstance(message, TaskProgress):
            self._goals[message.id].report(to_ros(message, Errand.Feedback()))
            return ()
        # A success may give a reason for which it fell short, but that is no error.
        reason = "" if message.outcome == "succeeded" else message.reason
        code = ERROR_CODES.get(reason, ERROR_CODES["unknown"])
        status = {"succeeded": "succeeded", "stopped": "canceled"}.get(message.outcome, "aborted")
        self._goals.pop(message.id).end(status, to_ros(message, Errand.Result(error_code=code)))
        return ()

    def _consider(self, goal: Any) -> GoalResponse:
        return (
            GoalResponse.ACCEPT if goal.id and goal.id not in self._goals else GoalResponse.REJECT
        )

    def _accepted(self, handle: Any) -> None:
        self._goals[handle.request.id] = Served(handle)
        if refused := self._refuse():
            self.deliver(*map(TaskCancel, refused))
        else:
            self.deliver(from_ros(TaskRequest, handle.request))

    def _refuse(self) -> list[str]:
        if not (self._goals and (problem := self._bypass())):
            return []
        self.node.get_logger().error(problem)
        refused = list(self._goals)
        for task_id in refused:
            self.handle(TaskResult(task_id, "failed", "ungated", problem), 0.0)
        return refused

    def _cancel(self, handle: Any) -> CancelResponse:
        self.deliver(TaskCancel(handle.request.id))
        return CancelResponse.ACCEPT


def _link_lost(task_id: str) -> TaskResult:
    return TaskResult(task_id, "failed", "link_lost", "The robot does not answer.")
