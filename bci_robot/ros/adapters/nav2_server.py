"""Shows the mock robot as Nav2 shows a real one: its actions, and the topics beside them."""

from dataclasses import dataclass, field
from itertools import count
from pathlib import PurePath
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import DockRobot, NavigateToPose, Spin, UndockRobot
from rclpy.action import CancelResponse, GoalResponse
from rclpy.node import Node
from rclpy.task import Future
from sensor_msgs.msg import BatteryState

from bci_robot.messages.errands import Battery
from bci_robot.messages.navigation import (
    DockGoal,
    GoalCancel,
    GoalFeedback,
    GoalReply,
    GoalResult,
    GoalUpdate,
    NavigateGoal,
    Odometry,
    Pose,
    SpinGoal,
)
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.actions import Served, serve
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.nav2_client import follow_tree
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages


@dataclass
class _Goal:
    action: Any
    request: Any
    began_s: float
    reply: Future = field(default_factory=Future)
    served: Served | None = None
    early: list[Any] = field(default_factory=list)
    """What the mock said before ROS had made the goal's handle."""


class Nav2Server(Adapter):
    subscribes = (GoalReply, GoalFeedback, GoalResult, Odometry, Battery)
    publishes = (NavigateGoal, SpinGoal, DockGoal, GoalUpdate, GoalCancel)

    def __init__(self, node: Node, wiring: Wiring, present: bool = True) -> None:
        super().__init__(node)
        self._wiring = wiring
        self._follow_tree = PurePath(follow_tree(wiring)).name
        self._ids = count(1)
        self._goals: dict[int, _Goal] = {}
        self._odometry = Odometry(Pose(0.0, 0.0))
        self._actions = {
            NavigateToPose: wiring.navigate_action,
            Spin: wiring.spin_action,
            DockRobot: wiring.dock_action,
            UndockRobot: wiring.undock_action,
        }
        for action, name in self._actions.items() if present else ():
            serve(node, action, name, self._ask, self._run, self._cancel)
        self._battery = self.publisher(BatteryState, wiring.battery_topic, qos(1))
        self.listen(PoseStamped, wiring.goal_update_topic, self._update, qos(10, lossy=True))

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Odometry):
            self._odometry = message
        elif isinstance(message, Battery):
            state = BatteryState(percentage=message.share, present=True)
            state.power_supply_status = (
                state.POWER_SUPPLY_STATUS_CHARGING
                if message.charging
                else state.POWER_SUPPLY_STATUS_DISCHARGING
            )
            self._battery.publish(state)
        elif (goal := self._goals.get(message.id)) is None:
            pass
        elif isinstance(message, GoalReply):
            goal.reply.set_result(message.answer)
        elif goal.served is None:
            goal.early.append(message)
        elif isinstance(message, GoalFeedback):
            goal.served.report(self._feedback(goal, message))
        else:
            result = goal.action.Result(error_code=message.error_code, error_msg=message.error_msg)
            goal.served.end(message.status, result)
            del self._goals[message.id]
        return ()

    async def _ask(self, request: Any) -> GoalResponse:
        key = next(self._ids)
        action = next(each for each in self._actions if isinstance(request, each.Goal))
        self._goals[key] = goal = _Goal(action, request, self._odometry.time_s)
        if action is Spin:
            self.deliver(SpinGoal(key, request.target_yaw))
        elif action is not NavigateToPose:
            self.deliver(DockGoal(key, leave=action is UndockRobot))
        else:
            follow = PurePath(request.behavior_tree).name == self._follow_tree
            self.deliver(NavigateGoal(key, geometry.get_pose(request.pose.pose), follow))
        if await goal.reply == "accepted":
            return GoalResponse.ACCEPT
        del self._goals[key]
        return GoalResponse.REJECT

    def _run(self, handle: Any) -> None:
        goal = self._goals[self._key(handle)]
        goal.served = Served(handle)
        for message in goal.early:
            self.handle(message, 0.0)

    def _cancel(self, handle: Any) -> CancelResponse:
        if key := self._key(handle):
            self.deliver(GoalCancel(key))
        return CancelResponse.ACCEPT

    def _key(self, handle: Any) -> int:
        return next((key for key, goal in self._goals.items() if goal.request is handle.request), 0)

    def _update(self, message: Any) -> None:
        self.deliver(GoalUpdate(geometry.get_pose(message.pose)))

    def _feedback(self, goal: _Goal, progress: GoalFeedback) -> Any:
        feedback = goal.action.Feedback()
        if goal.action is NavigateToPose:
            now_s = self._odometry.time_s
            geometry.set_header(feedback.current_pose.header, self._wiring.map_frame, now_s)
            geometry.set_pose(feedback.current_pose.pose, self._odometry.pose)
            geometry.set_seconds(feedback.navigation_time, now_s - goal.began_s)
            geometry.set_seconds(feedback.estimated_time_remaining, progress.remaining_s)
            feedback.distance_remaining = float(progress.remaining_m)
            feedback.number_of_recoveries = progress.recoveries
        return feedback
