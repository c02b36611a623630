"""The robot's pose and detections, brought into the map's frame."""

import math
import time
from typing import Any

from nav_msgs.msg import Odometry as OdometryMessage
from vision_msgs.msg import Detection3DArray

from bci_robot.messages.navigation import Detection, Detections, Odometry
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.tf_listener import TfListener
from bci_robot.ros.adapters.transforms import Transform, Vector
from bci_robot.ros.inbox import InboxNode
from bci_robot.ros.wiring import Wiring

_TF_WAIT_S = 1.5
_DEPTHAI_THICKNESS = 0.01
"""depthai-ros gives its boxes in pixels this depth, and a centre at z = 0."""


class Perception(Adapter):
    """Odometry gives the time and the speed, tf the pose. What is not on the map is withheld."""

    publishes = (Odometry, Detections)
    mirrored = True

    def __init__(self, node: InboxNode, wiring: Wiring) -> None:
        super().__init__(node)
        self.time_s = 0.0
        """The robot's clock, as of its last odometry."""
        self.tf = TfListener(node, wiring)
        self._wiring = wiring
        self._odom_frame = wiring.map_frame
        self._baseless_since_s = math.inf
        listen = self.listen_in_order
        listen(OdometryMessage, wiring.odometry_topic, self._odometry, qos(5, lossy=True))
        listen(Detection3DArray, wiring.detections_topic, self._see, qos(10, lossy=True))

    def _odometry(self, message: Any) -> None:
        self.time_s = geometry.seconds(message.header.stamp)
        self._odom_frame = message.header.frame_id
        if (on_map := self._base_on_map(message)) is None:
            return
        pose, twist = geometry.flat(on_map), message.twist.twist
        # A base that drives sideways is not still.
        speed = math.copysign(math.hypot(twist.linear.x, twist.linear.y), twist.linear.x)
        if math.isfinite(pose.x_m + pose.y_m + pose.yaw_rad + speed + twist.angular.z):
            self.deliver(Odometry(pose, speed, twist.angular.z, self.time_s))

    def _base_on_map(self, odometry: Any) -> Transform | None:
        for base in (self._wiring.base_frame, odometry.child_frame_id):
            if self.tf.has_placed(base):
                return self._to_map(base, self.time_s)
        # The odometry's own pose may be the raw wheels', so it serves only where tf has no base.
        if (to_map := self._to_map(self._odom_frame, self.time_s)) is None:
            return None
        self._baseless_since_s = min(self._baseless_since_s, time.monotonic())
        if time.monotonic() - self._baseless_since_s < _TF_WAIT_S:
            return None
        where = odometry.pose.pose
        return to_map.after(geometry.transform(where.position, where.orientation))

    def _to_map(self, frame: str, time_s: float) -> Transform | None:
        """In two steps, so that a slow localiser does not hold the pose back to its last time."""
        outer = self.tf.lookup(self._wiring.map_frame, self._odom_frame, time_s)
        inner = self.tf.lookup(self._odom_frame, frame, time_s)
        if outer is None or inner is None:
            return self.tf.lookup(self._wiring.map_frame, frame, time_s)
        return outer.after(inner)

    def _see(self, message: Any) -> None:
        placed = (self._place(each, message.header) for each in message.detections)
        self.deliver(Detections(tuple(filter(None, placed))))

    def _place(self, detection: Any, array_header: Any) -> Detection | None:
        results = [each for each in detection.results if math.isfinite(each.hypothesis.score)]
        if not results:
            return None
        best = max(results, key=lambda each: each.hypothesis.score)
        point = _position(detection.bbox, best)
        header = detection.header if detection.header.frame_id else array_header
        time_s = geometry.seconds(header.stamp) or geometry.seconds(array_header.stamp)
        to_map = self._to_map(header.frame_id, time_s)
        if point is None or to_map is None:
            return None
        if self._wiring.detections_y_up:
            point = (point[0], -point[1], point[2])
        x_m, y_m, _ = to_map.apply(point)
        return Detection(best.hypothesis.class_id, best.hypothesis.score, x_m, y_m, detection.id)


def _position(box: Any, result: Any) -> Vector | None:
    """Detectors fill in the result's pose or the box's centre, and leave zeros in the other."""
    points = [geometry.vector(result.pose.pose.position)]
    if box.center.position.z or not math.isclose(box.size.z, _DEPTHAI_THICKNESS, rel_tol=1e-6):
        points.append(geometry.vector(box.center.position))
    return next((each for each in points if any(each) and math.isfinite(sum(each))), None)
