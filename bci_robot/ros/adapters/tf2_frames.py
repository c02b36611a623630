"""The tree of frames kept by tf2 itself, where `tf2_ros` is installed."""

from typing import Any

from rclpy.time import Time
from tf2_ros import Buffer, TransformException

from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.transforms import STALE_S, Transform

_AUTHORITY = "bci_robot"


class Tf2Frames:
    """As `Frames`. tf2's own listener is not used, since its topics' names are fixed."""

    def __init__(self) -> None:
        self._buffer = Buffer()
        self._static: dict[str, Any] = {}
        self._newest_s: dict[str, float] = {}

    def hear(self, link: Any, static: bool) -> None:
        child, time_s = link.child_frame_id, geometry.seconds(link.header.stamp)
        if static:
            self._static[child] = link
            self._buffer.set_transform_static(link, _AUTHORITY)
            return
        if time_s < self._newest_s.get(child, time_s) - STALE_S:  # a simulator has restarted
            self._buffer, self._newest_s = Buffer(), {}
            for each in self._static.values():
                self._buffer.set_transform_static(each, _AUTHORITY)
        self._newest_s[child] = max(time_s, self._newest_s.get(child, time_s))
        self._buffer.set_transform(link, _AUTHORITY)

    def lookup(self, target: str, source: str, time_s: float) -> Transform | None:
        target, source = target.lstrip("/"), source.lstrip("/")
        if target == source or not source:
            return Transform() if source else None
        # tf2 never extrapolates, and a message often comes just ahead of its transform.
        for at_s in (max(time_s, 0.0), 0.0):
            try:
                found = self._buffer.lookup_transform(target, source, Time(seconds=at_s))
            except TransformException:
                continue
            found_s = geometry.seconds(found.header.stamp)
            if not (time_s and found_s) or abs(time_s - found_s) <= STALE_S:
                return geometry.transform(found.transform.translation, found.transform.rotation)
        return None
