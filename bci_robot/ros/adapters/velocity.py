"""Velocity commands as `Twist` (Jazzy) or `TwistStamped` (Kilted, and ros2_control)."""

from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

from bci_robot.messages.navigation import BaseVelocity, WantedVelocity
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages

_CHOSEN = {"twist": Twist, "stamped": TwistStamped}
_NAMED = {f"geometry_msgs/msg/{kind.__name__}": kind for kind in (Twist, TwistStamped)}


class Velocities(Adapter):
    """The gate's two topics; or, for the mock `robot`, their other ends."""

    def __init__(self, node: Node, wiring: Wiring, robot: bool = False) -> None:
        super().__init__(node)
        ends = [
            (WantedVelocity, wiring.velocity_in_topic),
            (BaseVelocity, wiring.velocity_out_topic),
        ]
        (self._heard, self._in_topic), (sent, self._out_topic) = ends[::-1] if robot else ends
        self.subscribes, self.publishes = (sent,), (self._heard,)
        self._frame = wiring.base_frame
        self._chosen = _CHOSEN.get(wiring.velocity_type, Twist if robot else None)
        self._publisher: Any = None
        self._subscription: Any = None
        self.period_s = None if self._chosen else 0.25
        self._connect()

    def start(self, now_s: float) -> Messages:
        return self.tick(now_s)

    def tick(self, now_s: float) -> Messages:
        self._connect()
        if self._publisher and self._subscription:
            self.period_s = 3600.0
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        if self._publisher is not None:
            command = self._publisher.msg_type()
            twist = getattr(command, "twist", command)
            twist.linear.x, twist.angular.z = (
                float(message.linear_m_s),
                float(message.angular_rad_s),
            )
            if twist is not command:
                command.header.frame_id = self._frame
                command.header.stamp = self.node.get_clock().now().to_msg()
            self._publisher.publish(command)
        return ()

    def _connect(self) -> None:
        node = self.node
        if not self._subscription and (
            kind := self._type(node.get_publishers_info_by_topic, self._in_topic)
        ):
            # Only the newest command counts.
            self._subscription = self.listen(kind, self._in_topic, self._hear, qos(1, lossy=True))
        if not self._publisher and (
            kind := self._type(node.get_subscriptions_info_by_topic, self._out_topic)
        ):
            self._publisher = self.publisher(kind, self._out_topic, qos(1))

    def _type(self, other_ends: Any, topic: str) -> Any:
        if self._chosen:
            return self._chosen
        names = (end.topic_type for end in other_ends(topic))
        return next((_NAMED[name] for name in names if name in _NAMED), None)

    def _hear(self, command: Any) -> None:
        twist = getattr(command, "twist", command)
        self.deliver(self._heard(twist.linear.x, twist.angular.z))
