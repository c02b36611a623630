"""What the robot knows from odometry and detections."""

import math
from collections import deque
from dataclasses import dataclass

from bci_robot.home.floor import XY
from bci_robot.messages.navigation import Detection, Detections, Odometry, Pose

REPEATS = 3
"""Frames that must agree before a detection is believed."""
WITHIN_S = 3.0
SCATTER_M = 0.5
WALKING_M_S = 1.5
_LONGEST_STEP_S = 2.0


@dataclass(frozen=True)
class Sighting:
    at_m: XY
    time_s: float
    seen_from: Pose
    track_id: str = ""


class Senses:
    """The robot's pose and clock, and where each thing was last seen for sure.

    `time_s` follows the odometry's stamps, so it slows and pauses with a simulator. It never
    jumps, and runs with the stack's clock while there are no stamps.
    """

    def __init__(self, classes: dict[str, str], walkers: set[str], min_score: float) -> None:
        """`classes` maps a detector's class names to ids; `walkers` are the ids that can move."""
        self.odometry: Odometry | None = None
        self.heard_s = -math.inf
        """When odometry last came that was not a repeat, on the stack's clock."""
        self.time_s = 0.0
        self.last_seen: dict[str, Sighting] = {}
        self._classes = classes
        self._walkers = walkers
        self._min_score = min_score
        self._recent: dict[str, deque[Sighting]] = {id: deque(maxlen=8) for id in classes.values()}
        self._mistaken: dict[str, int] = {}
        self._ticked_s: float | None = None

    def learn(self, class_id: str, id: str) -> None:
        """Look out for another class of object."""
        self._classes[class_id] = id
        self._recent[id] = deque(maxlen=8)

    def tick(self, now_s: float) -> None:
        if self._ticked_s is not None and not (self.odometry and self.odometry.time_s):
            self.time_s += now_s - self._ticked_s
        self._ticked_s = now_s

    def feel(self, odometry: Odometry, now_s: float) -> None:
        pose = odometry.pose
        if not math.isfinite(pose.x_m + pose.y_m + pose.yaw_rad + odometry.time_s):
            return
        if self.odometry and self.odometry.time_s:
            self.time_s += min(max(odometry.time_s - self.odometry.time_s, 0.0), _LONGEST_STEP_S)
        if not (odometry.time_s and self.odometry and odometry.time_s == self.odometry.time_s):
            self.heard_s = now_s
        self.odometry = odometry

    def see(self, frame: Detections) -> None:
        if self.odometry is None:
            return
        sure = [
            each
            for each in frame.seen
            if each.score >= self._min_score and math.isfinite(each.x_m + each.y_m)
        ]
        for class_id in {each.class_id for each in sure} & self._classes.keys():
            alike = [each for each in sure if each.class_id == class_id]
            self._weigh(self._classes[class_id], alike, self.odometry.pose)
        for id in self._walkers & self.last_seen.keys():
            for each in sure:
                if each.track_id and each.track_id == self.last_seen[id].track_id:
                    renamed = self._classes.get(each.class_id) != id
                    self._mistaken[id] = self._mistaken.get(id, 0) + 1 if renamed else 0

    def seen_since(self, id: str, time_s: float) -> Sighting | None:
        sighting = self.last_seen.get(id)
        return sighting if sighting and sighting.time_s >= time_s else None

    def is_mistaken(self, id: str) -> bool:
        """Whether the body last known as `id` is now steadily given another name."""
        return self._mistaken.get(id, 0) >= 2 * REPEATS

    def _weigh(self, id: str, alike: list[Detection], pose: Pose) -> None:
        recent = self._recent[id]
        speed_m_s = WALKING_M_S if id in self._walkers else 0.0

        def support(detection: Detection) -> int:
            return sum(
                (age_s := self.time_s - earlier.time_s) <= WITHIN_S
                and math.dist(earlier.at_m, (detection.x_m, detection.y_m))
                <= SCATTER_M + speed_m_s * min(age_s, 1.0)
                for earlier in recent
            )

        count, _, index = max((support(each), each.score, i) for i, each in enumerate(alike))
        best = alike[index]
        sighting = Sighting((best.x_m, best.y_m), self.time_s, pose, best.track_id)
        recent.append(sighting)
        if count + 1 >= REPEATS:
            self.last_seen[id] = sighting
