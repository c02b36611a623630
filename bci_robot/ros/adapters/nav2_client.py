"""Sends the tasks' goals to Nav2."""

from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import DockRobot, NavigateToPose, Spin, UndockRobot
from rclpy.node import Node

from bci_robot.messages.navigation import (
    DockGoal,
    GoalCancel,
    GoalFeedback,
    GoalReply,
    GoalResult,
    GoalUpdate,
    NavigateGoal,
    Pose,
    SpinGoal,
)
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.actions import Calls
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.launching.environment import prefixes
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages

_FOLLOW_TREE = "follow_point.xml"
_STATUS = {GoalStatus.STATUS_SUCCEEDED: "succeeded", GoalStatus.STATUS_CANCELED: "canceled"}


class Nav2Client(Adapter):
    """Poses are stamped with `robot_time_s`, which is right whether or not time is simulated."""

    subscribes = (NavigateGoal, SpinGoal, DockGoal, GoalUpdate, GoalCancel)
    publishes = (GoalReply, GoalFeedback, GoalResult)

    def __init__(self, node: Node, wiring: Wiring, robot_time_s: Callable[[], float]) -> None:
        super().__init__(node)
        self._map = wiring.map_frame
        self._tree = follow_tree(wiring)
        self._robot_time_s = robot_time_s
        self._navigate = Calls(
            node, NavigateToPose, wiring.navigate_action, self._reply, self._driving, self._result
        )
        self._spin = Calls(node, Spin, wiring.spin_action, self._reply, self._turning, self._result)
        self._dock_id = wiring.dock_id
        answers = self._reply, self._turning, self._result
        self._dock = Calls(node, DockRobot, wiring.dock_action, *answers)
        self._undock = Calls(node, UndockRobot, wiring.undock_action, *answers)
        self._clients = (self._navigate, self._spin, self._dock, self._undock)
        self._updates = self.publisher(PoseStamped, wiring.goal_update_topic, qos(10))

    def handle(self, message: Any, now_s: float) -> Messages:
        sent = True
        match message:
            case NavigateGoal(id=key, pose=pose, follow=follow):
                tree = self._tree if follow else ""
                goal = NavigateToPose.Goal(pose=self._stamped(pose), behavior_tree=tree)
                sent = self._navigate.send(key, goal)
            case SpinGoal(id=key, yaw_rad=yaw_rad):
                # A time allowance of zero is no limit; the tasks keep their own.
                sent = self._spin.send(key, Spin.Goal(target_yaw=float(yaw_rad)))
            case DockGoal(id=key, leave=True):
                sent = self._undock.send(key, UndockRobot.Goal(max_undocking_time=30.0))
            case DockGoal(id=key):
                # We have driven there ourselves: the server's own drive would not be our goal.
                goal = DockRobot.Goal(
                    use_dock_id=True, dock_id=self._dock_id, navigate_to_staging_pose=False
                )
                sent = self._dock.send(key, goal)
            case GoalUpdate(pose=pose):
                # The tree ignores an update that is not later than its goal.
                self._updates.publish(self._stamped(pose, later_s=1e-3))
            case GoalCancel(id=0):
                for client in self._clients:
                    client.cancel_all()
            case GoalCancel(id=key):
                for client in self._clients:
                    client.cancel(key)
        return () if sent else (GoalReply(message.id, "absent"),)

    def settled(self) -> bool:
        return all(client.settled() for client in self._clients)

    def _stamped(self, pose: Pose, later_s: float = 0.0) -> Any:
        message = PoseStamped()
        geometry.set_header(message.header, self._map, self._robot_time_s() + later_s)
        geometry.set_pose(message.pose, pose)
        return message

    def _reply(self, key: int, accepted: bool) -> None:
        self.deliver(GoalReply(key, "accepted" if accepted else "rejected"))

    def _driving(self, key: int, feedback: Any) -> None:
        remaining_s = geometry.seconds(feedback.estimated_time_remaining)
        recoveries = feedback.number_of_recoveries
        self.deliver(GoalFeedback(key, feedback.distance_remaining, remaining_s, recoveries))

    def _turning(self, key: int, _feedback: Any) -> None:
        self.deliver(GoalFeedback(key, 0.0, 0.0))

    def _result(self, key: int, status: int, result: Any) -> None:
        outcome: Any = _STATUS.get(status, "aborted")
        code, words = getattr(result, "error_code", 0), getattr(result, "error_msg", "")
        self.deliver(GoalResult(key, outcome, code, words))


def follow_tree(wiring: Wiring) -> str:
    """Nav2 opens this path on its own host."""
    shipped = (p / "share/nav2_bt_navigator/behavior_trees" / _FOLLOW_TREE for p in prefixes())
    return wiring.follow_tree or next((str(p) for p in shipped if p.exists()), _FOLLOW_TREE)
