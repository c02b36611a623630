"""The action `bci/ask`, by which any node puts a question to the person."""

from typing import Any

from bci_robot_msgs.action import Ask
from rclpy.action import CancelResponse, GoalResponse
from rclpy.node import Node

from bci_robot.messages.asking import AskCancel, AskProgress, AskRequest, AskResult
from bci_robot.messages.dialogue import Cell
from bci_robot.ros.adapters.actions import Served, serve
from bci_robot.ros.adapters.adapter import Adapter
from bci_robot.ros.adapters.convert import ros_text
from bci_robot.runtime.component import Messages

ACTION = "bci/ask"


class AskServer(Adapter):
    """Accepts every goal, since ROS gives a rejection no reason and a result can have one."""

    subscribes = (AskProgress, AskResult)
    publishes = (AskRequest, AskCancel)
    mirrored = True

    def __init__(self, node: Node) -> None:
        super().__init__(node)
        self._goals: dict[str, Served] = {}
        serve(node, Ask, ACTION, lambda _: GoalResponse.ACCEPT, self._accepted, self._cancel)

    def handle(self, message: Any, now_s: float) -> Messages:
        if message.id not in self._goals:
            return ()
        if isinstance(message, AskProgress):
            self._goals[message.id].report(Ask.Feedback(phase=message.phase))
            return ()
        result = Ask.Result(
            outcome=message.outcome,
            choice_id=message.choice,
            probability=float(message.probability),
            message=ros_text(message.message),
        )
        status = {"answered": "succeeded", "canceled": "canceled"}.get(message.outcome, "aborted")
        self._goals.pop(message.id).end(status, result)
        return ()

    def _accepted(self, handle: Any) -> None:
        goal, goal_id = handle.request, _id_of(handle)
        self._goals[goal_id] = Served(handle)
        choices = tuple(Cell(each.id, each.label, each.icon) for each in goal.choices)
        self.deliver(
            AskRequest(goal_id, goal.prompt, choices, goal.timeout_s, goal.skip_confirmation)
        )

    def _cancel(self, handle: Any) -> CancelResponse:
        self.deliver(AskCancel(_id_of(handle)))
        return CancelResponse.ACCEPT


def _id_of(handle: Any) -> str:
    return bytes(handle.goal_id.uuid).hex()
