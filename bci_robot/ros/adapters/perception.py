"""The robot's odometry and detections, brought into the map's frame."""

import math
from typing import Any

from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.node import Node
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3DArray

from bci_robot.messages.navigation import Detection, Detections, Odometry
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.transforms import Frames
from bci_robot.ros.wiring import Wiring


class Perception(Adapter):
    """Whatever cannot be placed on the map is withheld."""

    publishes = (Odometry, Detections)
    mirrored = True

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self.time_s = 0.0
        """The robot's clock, as of its last odometry."""
        self._map = wiring.map_frame
        self._frames = Frames()
        self.listen(TFMessage, wiring.tf_topic, self._moving, qos(100, lossy=True))
        self.listen(TFMessage, wiring.tf_static_topic, self._static, qos(100, latched=True))
        self.listen(OdometryMessage, wiring.odometry_topic, self._odometry, qos(5, lossy=True))
        self.listen(Detection3DArray, wiring.detections_topic, self._see, qos(10, lossy=True))

    def _moving(self, message: Any) -> None:
        self._link(message, static=False)

    def _static(self, message: Any) -> None:
        self._link(message, static=True)

    def _link(self, message: Any, static: bool) -> None:
        for each in message.transforms:
            value = geometry.transform(each.transform.translation, each.transform.rotation)
            time_s = geometry.seconds(each.header.stamp)
            self._frames.add(each.header.frame_id, each.child_frame_id, value, time_s, static)

    def _odometry(self, message: Any) -> None:
        self.time_s = geometry.seconds(message.header.stamp)
        to_map = self._frames.lookup(self._map, message.header.frame_id, self.time_s)
        if to_map is None:
            return
        where, twist = message.pose.pose, message.twist.twist
        pose = geometry.flat(to_map.after(geometry.transform(where.position, where.orientation)))
        # A base that drives sideways is not still.
        speed = math.copysign(math.hypot(twist.linear.x, twist.linear.y), twist.linear.x)
        if math.isfinite(pose.x_m + pose.y_m + pose.yaw_rad + speed + twist.angular.z):
            self.deliver(Odometry(pose, speed, twist.angular.z, self.time_s))

    def _see(self, message: Any) -> None:
        placed = (self._place(each, message.header) for each in message.detections)
        self.deliver(Detections(tuple(filter(None, placed))))

    def _place(self, detection: Any, array_header: Any) -> Detection | None:
        results = [each for each in detection.results if math.isfinite(each.hypothesis.score)]
        if not results:
            return None
        best = max(results, key=lambda each: each.hypothesis.score)
        # Detectors fill in one or the other, and leave zeros in the one they do not.
        points = map(geometry.vector, (detection.bbox.center.position, best.pose.pose.position))
        point = next((each for each in points if any(each) and math.isfinite(sum(each))), None)
        header = detection.header if detection.header.frame_id else array_header
        time_s = geometry.seconds(header.stamp) or geometry.seconds(array_header.stamp)
        to_map = self._frames.lookup(self._map, header.frame_id, time_s)
        if point is None or to_map is None:
            return None
        x_m, y_m, _ = to_map.apply(point)
        return Detection(best.hypothesis.class_id, best.hypothesis.score, x_m, y_m, detection.id)
