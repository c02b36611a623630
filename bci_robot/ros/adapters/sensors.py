"""Our bridge from Gazebo: a simulated robot's clock, wheels, laser and camera as a driver's."""

import math
from array import array
from typing import Any

import numpy as np
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.node import Node
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import CameraInfo, Image, LaserScan
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3DArray

from bci_robot.config.settings import Settings
from bci_robot.messages.navigation import Odometry
from bci_robot.messages.sensors import CameraFrame, FrameSearched, LaserSweep, WheelOdometry
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.mock_perception import MapCamera, image_message
from bci_robot.ros.adapters.nav2_server import Nav2Server
from bci_robot.ros.adapters.transforms import Transform
from bci_robot.ros.adapters.velocity import Velocities
from bci_robot.ros.launching.nav2_bringup import SCAN_TOPIC
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages
from bci_robot.sim.gazebo.harmonic import body

_OPTICAL = (-0.5, 0.5, -0.5, 0.5)
"""Looking ahead, with z forward and y down."""


def harmonic_adapters(node: Node, settings: Settings, wiring: Wiring) -> list[Adapter]:
    """Those of the node that runs the robot in Gazebo Harmonic."""
    adapters = [
        BaseDriver(node, wiring),
        MapCamera(node, wiring),
        Velocities(node, wiring, robot=True),
    ]
    if settings.gazebo.bridge != "ros_gz":
        adapters.append(SensorDriver(node, wiring))
    if settings.gazebo.navigator != "nav2":
        present = "absent" not in settings.robot.faults
        adapters += Nav2Server(node, wiring, present=present), MarkerProgress(node, wiring)
    return adapters


def laser_robot_adapters(node: Node, wiring: Wiring) -> list[Adapter]:
    """Those of the simple robot that the real Nav2 drives. It detects in its own frame."""
    return [
        BaseDriver(node, wiring),
        SensorDriver(node, wiring),
        MapCamera(node, wiring.model_copy(update={"map_frame": wiring.base_frame})),
        Velocities(node, wiring, robot=True),
    ]


class BaseDriver(Adapter):
    """The clock, the odometry and the frames.

    Given the true pose too, it stands in for a localiser and puts `odom` on the map.
    """

    subscribes = (WheelOdometry, Odometry)

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self._wiring = wiring
        self._in_odom = Transform()
        self._clock = self.publisher(Clock, "/clock", qos(1))
        self._tf = self.publisher(TFMessage, wiring.tf_topic, qos(100))
        self._tf_static = self.publisher(TFMessage, wiring.tf_static_topic, qos(1, latched=True))
        self._odometry = self.publisher(OdometryMessage, wiring.odometry_topic, qos(10))
        self._state = OdometryMessage(child_frame_id=wiring.base_frame)
        mounts = {
            body.LASER_FRAME: Transform(body.LASER_AT_M),
            body.CAMERA_FRAME: Transform(body.CAMERA_AT_M, _OPTICAL),
        }
        links = [_link(wiring.base_frame, frame, mount, 0.0) for frame, mount in mounts.items()]
        self._tf_static.publish(TFMessage(transforms=links))

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, WheelOdometry):
            self._roll(message)
        else:
            correction = geometry.lifted(message.pose).after(self._in_odom.inverse())
            link = _link(self._wiring.map_frame, "odom", correction, message.time_s)
            self._tf.publish(TFMessage(transforms=[link]))
        return ()

    def _roll(self, wheels: WheelOdometry) -> None:
        clock = Clock()
        geometry.set_seconds(clock.clock, wheels.time_s)
        self._clock.publish(clock)
        self._in_odom = geometry.lifted(wheels.pose)
        link = _link("odom", self._wiring.base_frame, self._in_odom, wheels.time_s)
        self._tf.publish(TFMessage(transforms=[link]))
        state = self._state
        geometry.set_header(state.header, "odom", wheels.time_s)
        geometry.set_pose(state.pose.pose, wheels.pose)
        state.twist.twist.linear.x = wheels.linear_m_s
        state.twist.twist.angular.z = wheels.angular_rad_s
        self._odometry.publish(state)


class SensorDriver(Adapter):
    """The scans and the images, where `ros_gz_bridge` does not carry them."""

    subscribes = (LaserSweep, CameraFrame)

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self._scans = self.publisher(LaserScan, SCAN_TOPIC, qos(5))
        self._images = self.publisher(Image, wiring.image_topic, qos(2))
        self._lenses = self.publisher(CameraInfo, wiring.camera_info_topic, qos(2))

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, LaserSweep):
            self._scans.publish(_scan(message))
        else:
            self._lenses.publish(_lens(message))
            self._images.publish(image_message(message, body.CAMERA_FRAME))
        return ()


class MarkerProgress(Adapter):
    """Hears how far the marker node has got, so that a fast world does not outrun it."""

    publishes = (FrameSearched,)

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self.listen(Detection3DArray, wiring.detections_topic, self._hear, qos(5, lossy=True))

    def _hear(self, found: Any) -> None:
        if found.header.frame_id == body.CAMERA_FRAME:
            self.deliver(FrameSearched(geometry.seconds(found.header.stamp)))


def _link(parent: str, child: str, value: Transform, time_s: float) -> Any:
    link = TransformStamped(child_frame_id=child)
    geometry.set_header(link.header, parent, time_s)
    geometry.set_transform(link.transform.translation, link.transform.rotation, value)
    return link


def _scan(sweep: LaserSweep) -> Any:
    step_rad = math.tau / len(sweep.ranges_m)
    scan = LaserScan(angle_min=-math.pi, angle_max=math.pi - step_rad, angle_increment=step_rad)
    geometry.set_header(scan.header, body.LASER_FRAME, sweep.time_s)
    scan.scan_time = 1 / body.SENSOR_RATE_HZ
    scan.range_min, scan.range_max = body.LASER_RANGE_M
    scan.ranges = array("f", sweep.ranges_m.astype(np.float32).tobytes())
    return scan


def _lens(frame: CameraFrame) -> Any:
    rows, columns, _ = frame.rgb.shape
    info = CameraInfo(height=rows, width=columns, distortion_model="plumb_bob", d=[0.0] * 5)
    geometry.set_header(info.header, body.CAMERA_FRAME, frame.time_s)
    matrix = frame.camera_matrix
    info.k, info.r, info.p = matrix.ravel(), np.eye(3).ravel(), np.c_[matrix, np.zeros(3)].ravel()
    return info
