"""Rigid transforms between frames, over time: as much of tf2 as we need, where it is missing."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from typing import NamedTuple

Vector = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]
"""x, y, z, w, as in ROS."""

_KEPT_S = 10.0
_KEPT_SAMPLES = 4000
STALE_S = 5.0
"""A moving frame that has not been heard of for this long is lost."""
_MAX_FRAMES = 2000


class Transform(NamedTuple):
    """Takes points from a child frame to its parent."""

    shift: Vector = (0.0, 0.0, 0.0)
    turn: Quaternion = (0.0, 0.0, 0.0, 1.0)

    @staticmethod
    def planar(x_m: float, y_m: float, yaw_rad: float) -> "Transform":
        return Transform((x_m, y_m, 0.0), (0.0, 0.0, math.sin(yaw_rad / 2), math.cos(yaw_rad / 2)))

    @property
    def yaw_rad(self) -> float:
        x, y, z, w = self.turn
        return math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))

    def apply(self, point: Vector) -> Vector:
        x, y, z, _ = _product(_product(self.turn, (*point, 0.0)), _conjugate(self.turn))
        return (x + self.shift[0], y + self.shift[1], z + self.shift[2])

    def after(self, first: "Transform") -> "Transform":
        return Transform(self.apply(first.shift), _product(self.turn, first.turn))

    def inverse(self) -> "Transform":
        back = _conjugate(self.turn)
        x, y, z = Transform(turn=back).apply(self.shift)
        return Transform((-x, -y, -z), back)

    def towards(self, other: "Transform", share: float) -> "Transform":
        sign = math.copysign(1.0, sum(a * b for a, b in zip(self.turn, other.turn, strict=True)))
        x, y, z = (a + share * (b - a) for a, b in zip(self.shift, other.shift, strict=True))
        i, j, k, w = (
            a + share * (sign * b - a) for a, b in zip(self.turn, other.turn, strict=True)
        )
        return Transform((x, y, z), unit((i, j, k, w)))


def unit(turn: Quaternion) -> Quaternion:
    """Normalised; an unset quaternion means no turn."""
    size = math.hypot(*turn)
    x, y, z, w = turn
    return (x / size, y / size, z / size, w / size) if size > 1e-9 else (0.0, 0.0, 0.0, 1.0)


@dataclass
class _Link:
    parent: str
    static: bool
    times_s: list[float] = field(default_factory=list)
    transforms: list[Transform] = field(default_factory=list)

    def at(self, time_s: float) -> Transform | None:
        if self.static or time_s == 0:
            return self.transforms[-1]
        index = bisect_left(self.times_s, time_s)
        if index in (0, len(self.times_s)):
            nearest = -1 if index else 0
            fresh = abs(time_s - self.times_s[nearest]) <= STALE_S
            return self.transforms[nearest] if fresh else None
        before_s, after_s = self.times_s[index - 1 : index + 1]
        share = (time_s - before_s) / (after_s - before_s)
        return self.transforms[index - 1].towards(self.transforms[index], share)


class Frames:
    """The tree of frames. As in tf2, a time of 0 asks for the latest."""

    def __init__(self) -> None:
        self._links: dict[str, _Link] = {}

    def add(
        self, parent: str, child: str, transform: Transform, time_s: float, static: bool = False
    ) -> None:
        parent, child = parent.lstrip("/"), child.lstrip("/")
        link = self._links.get(child)
        full = link is None and len(self._links) >= _MAX_FRAMES
        if full or not math.isfinite(sum(transform.shift) + sum(transform.turn)):
            return
        # Time runs backwards when a simulator restarts.
        if not link or static or link.parent != parent or time_s < link.times_s[-1] - STALE_S:
            link = self._links[child] = _Link(parent, static)
        index = bisect_left(link.times_s, time_s)
        same = link.times_s[index : index + 1] == [time_s]
        link.times_s[index : index + same] = [time_s]
        link.transforms[index : index + same] = [transform]
        old = max(bisect_left(link.times_s, time_s - _KEPT_S), len(link.times_s) - _KEPT_SAMPLES)
        del link.times_s[:old], link.transforms[:old]

    def lookup(self, target: str, source: str, time_s: float) -> Transform | None:
        """What takes points from `source` to `target` then; None if they are not connected."""
        up_from_target = self._ancestors(target.lstrip("/"), time_s)
        for frame, transform in self._ancestors(source.lstrip("/"), time_s).items():
            if frame in up_from_target:
                return up_from_target[frame].inverse().after(transform)
        return None

    def _ancestors(self, frame: str, time_s: float) -> dict[str, Transform]:
        found = {frame: Transform()}
        while (link := self._links.get(frame)) and link.parent not in found:
            if (step := link.at(time_s)) is None:
                break
            found[link.parent] = step.after(found[frame])
            frame = link.parent
        return found


def _conjugate(q: Quaternion) -> Quaternion:
    return (-q[0], -q[1], -q[2], q[3])


def _product(p: Quaternion, q: Quaternion) -> Quaternion:
    a, b, c, d = p
    x, y, z, w = q
    return (
        d * x + a * w + b * z - c * y,
        d * y - a * z + b * w + c * x,
        d * z + a * y - b * x + c * w,
        d * w - a * x - b * y - c * z,
    )
