"""Follows the robot's tf, in its namespace or outside it."""

from functools import partial
from importlib.util import find_spec
from typing import Any

from tf2_msgs.msg import TFMessage

from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.adapters.transforms import Frames, Transform
from bci_robot.ros.inbox import InboxNode
from bci_robot.ros.wiring import Wiring


class _PlainFrames(Frames):
    def hear(self, link: Any, static: bool) -> None:
        value = geometry.transform(link.transform.translation, link.transform.rotation)
        time_s = geometry.seconds(link.header.stamp)
        self.add(link.header.frame_id, link.child_frame_id, value, time_s, static)


class TfListener(Adapter):
    """Once the namespace's own tf moves, the global one is taken to be another robot's."""

    def __init__(self, node: InboxNode, wiring: Wiring) -> None:
        super().__init__(node)
        self._children: set[tuple[int, str]] = set()
        self._trees: list[Any] = []
        for rank, (moving, fixed) in enumerate(wiring.tf_topics(node.get_namespace())):
            self._trees.append(_new_frames())
            hear = partial(self._hear, rank)
            self.listen_in_order(TFMessage, moving, partial(hear, False), qos(100, lossy=True))
            self.listen_in_order(TFMessage, fixed, partial(hear, True), qos(100, latched=True))
        self._in_use = len(self._trees) - 1

    def lookup(self, target: str, source: str, time_s: float) -> Transform | None:
        return self._trees[self._in_use].lookup(target, source, time_s)

    def has_placed(self, frame: str) -> bool:
        """Whether a transform to this frame has ever come."""
        return (self._in_use, frame.lstrip("/")) in self._children

    def _hear(self, rank: int, static: bool, message: Any) -> None:
        if not static:
            self._in_use = min(rank, self._in_use)
        if rank <= self._in_use:
            for link in message.transforms:
                self._trees[rank].hear(link, static)
                self._children.add((rank, link.child_frame_id.lstrip("/")))


def _new_frames() -> Any:
    if find_spec("tf2_ros") is None:
        return _PlainFrames()
    from bci_robot.ros.adapters.tf2_frames import Tf2Frames

    return Tf2Frames()
