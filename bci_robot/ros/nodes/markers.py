"""The marker detector as a node: camera images in, `Detection3DArray` out."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from rclpy.node import Node
from sensor_msgs.msg import CameraInfo, Image
from vision_msgs.msg import Detection3DArray

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.robot.markers import MarkerDetector
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.mock_perception import detection
from bci_robot.ros.nodes.parameters import configure
from bci_robot.ros.nodes.stack_node import opened
from bci_robot.ros.public.diagnostics import diagnostics
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError

_LEAST_GAP_S = 0.1
_COMPLAINT_EVERY_S = 10.0
# Bytes per pixel, and the one that stands for brightness: green, or luma.
_LAYOUTS = {
    **dict.fromkeys(("mono8", "8UC1"), (1, 0)),
    **dict.fromkeys(("rgb8", "bgr8", "8UC3"), (3, 1)),
    **dict.fromkeys(("rgba8", "bgra8", "8UC4"), (4, 1)),
    **dict.fromkeys(("yuv422", "uyvy"), (2, 1)),
    **dict.fromkeys(("yuv422_yuy2", "yuyv"), (2, 0)),
}


class Markers(Adapter):
    """Looks at the newest image, at most ten times a second."""

    def __init__(self, node: Node, wiring: Wiring, detector: MarkerDetector) -> None:
        super().__init__(node)
        self._detector = detector
        self._info_topic = wiring.camera_info_topic
        self._info: Any = None
        self._looked_s = self._taken_s = 0.0
        self._seen = self.publisher(Detection3DArray, wiring.detections_topic, qos(5))
        self.listen(CameraInfo, self._info_topic, self._calibrate, qos(1, lossy=True))
        self.listen(Image, wiring.image_topic, self._look, qos(1, lossy=True))

    def _calibrate(self, info: Any) -> None:
        self._info = info

    def _look(self, image: Any) -> None:
        # Either clock will do, since a simulator may run faster than life.
        now_s, taken_s = time.monotonic(), geometry.seconds(image.header.stamp)
        if max(now_s - self._looked_s, taken_s - self._taken_s) < _LEAST_GAP_S:
            return
        self._looked_s, self._taken_s = now_s, taken_s
        try:
            if self._info is None:
                raise BciRobotError(f"Nothing on {self._info_topic} yet: check that topic's name.")
            found = self._detector.detect(brightness(image), self._info.k, np.array(self._info.d))
        except BciRobotError as error:
            self.node.get_logger().warning(str(error), throttle_duration_sec=_COMPLAINT_EVERY_S)
            return
        message = Detection3DArray(header=image.header)
        message.detections = [
            detection(image.header, m.class_id, m.score, (m.x_m, m.y_m, m.z_m), str(m.number))
            for m in found
        ]
        self._seen.publish(message)


def brightness(image: Any) -> np.ndarray:
    """Shape (height, width), from a `sensor_msgs/Image` whose rows may be padded."""
    if image.encoding not in _LAYOUTS:
        raise BciRobotError(
            f"Cannot read {image.encoding} images: use rgb8, bgr8, mono8 or YUV422."
        )
    size, offset = _LAYOUTS[image.encoding]
    if not 0 < image.width * size <= image.step or not 0 < image.height * image.step == len(
        image.data
    ):
        raise BciRobotError("An image's data does not fit its size: check the camera's driver.")
    rows = np.frombuffer(image.data, np.uint8).reshape(image.height, image.step)
    return np.ascontiguousarray(rows[:, offset : image.width * size : size])


def run_markers(
    base: Settings, ros_arguments: Sequence[str], running: Callable[[], Callable[[], bool]]
) -> None:
    with opened("bci_markers", ros_arguments) as (node, inbox):
        settings, wiring = configure(node, base)
        Markers(node, wiring, MarkerDetector(load_home(settings.home)))
        health = diagnostics(node, "markers")
        node.create_timer(1.0, lambda: health.tick(time.monotonic()))
        told_to_end = running()
        while not told_to_end():
            inbox.spin_once(0.2)
