"""Publishes the mock's pose and sightings as a real robot would: in its own frames, with tf."""

from array import array
from typing import Any

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.node import Node
from sensor_msgs.msg import Image
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3D, Detection3DArray, ObjectHypothesisWithPose

from bci_robot.messages.navigation import Detections, Odometry
from bci_robot.messages.sensors import CameraFrame
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.transforms import Transform, Vector
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages

_CAMERA = "camera_optical_frame"
_MOUNT = Transform((0.1, 0.0, 0.9), (-0.5, 0.5, -0.5, 0.5))
"""Looking ahead, with z forward and y down."""


class MockPerception(Adapter):
    subscribes = (Odometry, Detections)

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self._wiring = wiring
        self._odom_origin: Transform | None = None
        self._last: Odometry | None = None
        moving, fixed = wiring.tf_topics(node.get_namespace())[0]
        self._tf = self.publisher(TFMessage, moving, qos(100))
        self._tf_static = self.publisher(TFMessage, fixed, qos(1, latched=True))
        self._odometry = self.publisher(OdometryMessage, wiring.odometry_topic, qos(10))
        self._seen = self.publisher(Detection3DArray, wiring.detections_topic, qos(5, lossy=True))
        # Made once: building a nested message costs more than sending it.
        self._links = TFMessage(transforms=[TransformStamped(), TransformStamped()])
        self._state = OdometryMessage(child_frame_id=wiring.base_frame)
        mount = _link(TransformStamped(), wiring.base_frame, _CAMERA, _MOUNT, 0.0)
        self._tf_static.publish(TFMessage(transforms=[mount]))

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Odometry):
            self._last = message
            self._move(message)
        elif self._last is not None:
            self._see(message, self._last)
        return ()

    def _move(self, odometry: Odometry) -> None:
        on_map, time_s = geometry.lifted(odometry.pose), odometry.time_s
        if self._odom_origin is None:  # odometry counts from where the robot was switched on
            self._odom_origin = on_map
        in_odom = self._odom_origin.inverse().after(on_map)
        outer, inner = self._links.transforms
        _link(outer, self._wiring.map_frame, "odom", self._odom_origin, time_s)
        _link(inner, "odom", self._wiring.base_frame, in_odom, time_s)
        self._tf.publish(self._links)
        state = self._state
        geometry.set_header(state.header, "odom", time_s)
        geometry.set_transform(state.pose.pose.position, state.pose.pose.orientation, in_odom)
        state.twist.twist.linear.x = float(odometry.linear_m_s)
        state.twist.twist.angular.z = float(odometry.angular_rad_s)
        self._odometry.publish(state)

    def _see(self, detections: Detections, odometry: Odometry) -> None:
        to_camera = geometry.lifted(odometry.pose).after(_MOUNT).inverse()
        message = Detection3DArray()
        geometry.set_header(message.header, _CAMERA, odometry.time_s)
        message.detections = [
            detection(
                message.header,
                each.class_id,
                each.score,
                to_camera.apply((each.x_m, each.y_m, _MOUNT.shift[2])),
                each.track_id,
            )
            for each in detections.seen
        ]
        self._seen.publish(message)


class MockImages(Adapter):
    """Publishes the mock's drawn view as a camera's driver would."""

    subscribes = (CameraFrame,)

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self._images = self.publisher(Image, wiring.image_topic, qos(2))

    def handle(self, message: Any, now_s: float) -> Messages:
        self._images.publish(image_message(message, _CAMERA))
        return ()


def image_message(frame: CameraFrame, frame_id: str) -> Any:
    rows, columns, _ = frame.rgb.shape
    image = Image(height=rows, width=columns, encoding="rgb8", step=3 * columns)
    geometry.set_header(image.header, frame_id, frame.time_s)
    image.data = array("B", frame.rgb.tobytes())
    return image


class MapCamera(Adapter):
    """Publishes a simulated camera's sightings for a simulated robot that has none."""

    subscribes = (Detections,)

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self._header = Header(frame_id=wiring.map_frame)
        self._seen = self.publisher(Detection3DArray, wiring.detections_topic, qos(5))

    def handle(self, message: Any, now_s: float) -> Messages:
        found = [
            detection(
                self._header, d.class_id, d.score, (d.x_m, d.y_m, _MOUNT.shift[2]), d.track_id
            )
            for d in message.seen
        ]
        self._seen.publish(Detection3DArray(header=self._header, detections=found))
        return ()


def detection(header: Any, class_id: str, score: float, point: Vector, track_id: str) -> Any:
    result = ObjectHypothesisWithPose()
    result.hypothesis.class_id, result.hypothesis.score = class_id, float(score)
    geometry.set_vector(result.pose.pose.position, point)
    message = Detection3D(header=header, results=[result], id=track_id)
    geometry.set_vector(message.bbox.center.position, point)
    return message


def _link(message: Any, parent: str, child: str, value: Transform, time_s: float) -> Any:
    geometry.set_header(message.header, parent, time_s)
    message.child_frame_id = child
    geometry.set_transform(message.transform.translation, message.transform.rotation, value)
    return message
