"""The robot's camera, raw or compressed, as small frames at a low rate."""

import io
import math
import time
from concurrent.futures import Future
from typing import Any

import numpy as np
from rclpy.node import Node
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import CameraInfo, CompressedImage, Image

from bci_robot.messages.navigation import Pose
from bci_robot.messages.pictures import CameraWanted
from bci_robot.messages.sensors import CameraFrame
from bci_robot.robot.album import VIEW_PX
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import Jobs

_COMPLAINT_EVERY_S = 30.0
_MOST_PIXELS = 40_000_000
# Bytes per pixel, and where red, green and blue are among them.
_PACKED = {
    **dict.fromkeys(("mono8", "8UC1"), (1, (0, 0, 0))),
    "rgb8": (3, (0, 1, 2)),
    **dict.fromkeys(("bgr8", "8UC3"), (3, (2, 1, 0))),
    "rgba8": (4, (0, 1, 2)),
    **dict.fromkeys(("bgra8", "8UC4"), (4, (2, 1, 0))),
}
# Where Y, U and V are among the four bytes of two pixels.
_YUV = {
    **dict.fromkeys(("yuv422", "uyvy"), (1, 0, 2)),
    **dict.fromkeys(("yuv422_yuy2", "yuyv"), (0, 1, 3)),
}


class CameraReader(Adapter):
    """Subscribes only while pictures are wanted, and decodes in a thread, off the path of Stop."""

    subscribes = (CameraWanted,)
    publishes = (CameraFrame,)
    mirrored = True

    def __init__(self, node: Node, wiring: Wiring, rate_hz: float, speed: float) -> None:
        super().__init__(node)
        self.period_s = 0.1 * speed
        self._wiring = wiring
        self._gap_s = 0.9 / rate_hz
        self._wanted = False
        self._subscriptions: list[Any] = []
        self._focal_per_width = 0.0
        self._taken_s = self._sought_s = -math.inf
        self._decoding: Future[np.ndarray] | None = None

    def handle(self, message: CameraWanted, now_s: float) -> Messages:
        self._wanted = message.wanted
        return ()

    def tick(self, now_s: float) -> Messages:
        if self._wanted and not self._subscriptions and time.monotonic() - self._sought_s > 1:
            self._subscribe()
        while self._subscriptions and not self._wanted:
            self.node.destroy_subscription(self._subscriptions.pop())
        if not (self._decoding and self._decoding.done()):
            return ()
        decoded, self._decoding = self._decoding, None
        try:
            rgb = decoded.result()
        except BciRobotError as error:
            self.node.get_logger().warning(str(error), throttle_duration_sec=_COMPLAINT_EVERY_S)
            return ()
        return (CameraFrame(rgb, self._focal_per_width * rgb.shape[1], Pose(0.0, 0.0), 0.0),)

    def _subscribe(self) -> None:
        self._sought_s, wiring = time.monotonic(), self._wiring
        named = wiring.view_topic or wiring.image_topic
        for topic in (named, f"{named}/compressed"):
            types = {each.topic_type for each in self.node.get_publishers_info_by_topic(topic)}
            for kind in (Image, CompressedImage):
                if f"sensor_msgs/msg/{kind.__name__}" in types:
                    self._listen_to(topic, kind)
                    return

    def _listen_to(self, topic: str, kind: Any) -> None:
        def take(content: bytes) -> None:
            if self._decoding is None and time.monotonic() - self._taken_s >= self._gap_s:
                self._taken_s = time.monotonic()
                self._decoding = Jobs().start(lambda: small_rgb(deserialize_message(content, kind)))

        newest = qos(1, lossy=True)
        self._subscriptions = [
            self.listen(kind, topic, take, newest, raw=True),
            self.listen(CameraInfo, self._wiring.camera_info_topic, self._calibrate, newest),
        ]

    def _calibrate(self, info: Any) -> None:
        if info.width and math.isfinite(info.k[0]):
            self._focal_per_width = info.k[0] / info.width


def small_rgb(image: Any) -> np.ndarray:
    """Shape (rows, columns, 3), under twice `VIEW_PX` across, from either kind of message."""
    from PIL import Image as Pillow

    if isinstance(image, CompressedImage):
        try:
            with Pillow.open(io.BytesIO(image.data), formats=("JPEG", "PNG")) as picture:
                if picture.width * picture.height > _MOST_PIXELS:
                    raise ValueError("too large")
                picture.thumbnail((VIEW_PX, VIEW_PX))
                return np.asarray(picture.convert("RGB"))
        except (OSError, ValueError, SyntaxError, Pillow.DecompressionBombError) as error:
            raise BciRobotError("Cannot read the camera's images: use JPEG or PNG.") from error
    is_yuv = image.encoding in _YUV
    if not is_yuv and image.encoding not in _PACKED:
        raise BciRobotError(
            f"Cannot show {image.encoding} images: use rgb8, bgr8, mono8 or YUV422."
        )
    size, order = (4, _YUV[image.encoding]) if is_yuv else _PACKED[image.encoding]
    width = image.width // 2 if is_yuv else image.width
    if not (0 < width * size <= image.step and 0 < image.height * image.step == len(image.data)):
        raise BciRobotError("An image's data does not fit its size: check the camera's driver.")
    rows = np.frombuffer(image.data, np.uint8).reshape(image.height, image.step)
    pixels = rows[:, : width * size].reshape(image.height, width, size)[:: 1 + is_yuv]
    stride = max(1, max(pixels.shape[:2]) // VIEW_PX)
    small = np.ascontiguousarray(pixels[::stride, ::stride][..., list(order)])
    if is_yuv:
        ycbcr = Pillow.frombytes("YCbCr", (small.shape[1], small.shape[0]), small.tobytes())
        return np.asarray(ycbcr.convert("RGB"))
    return small
