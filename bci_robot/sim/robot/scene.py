"""The objects and people of a simulated home, and what the robot's camera makes of them."""

import math
import random
from bisect import bisect_right
from contextlib import suppress

from bci_robot.home.floor import XY
from bci_robot.home.home import Home
from bci_robot.messages.errands import People, Whereabouts
from bci_robot.messages.navigation import Detection, Detections, Pose
from bci_robot.sim.robot.planner import NoPlan, Planner

VIEW_RAD = math.radians(90)
RANGE_M = 4.0
WALK_M_S = 0.3
REST_S = 8.0
_NOISE_M = 0.02


class Walk:
    """A round of way points with a rest at each. It is a function of time, so waiting is free."""

    def __init__(self, planner: Planner, points: tuple[XY, ...], start_share: float) -> None:
        self._times_s, self._points = [0.0], [points[0]]
        for point in (*points[1:], points[0]):
            self._add(self._points[-1], REST_S)
            with suppress(NoPlan):
                for x_m, y_m in planner.plan(self._points[-1], point)[::-4][::-1].tolist():
                    self._add((x_m, y_m), math.dist(self._points[-1], (x_m, y_m)) / WALK_M_S)
        self._start_s = start_share * self._times_s[-1]

    def at(self, time_s: float) -> XY:
        time_s = (time_s + self._start_s) % self._times_s[-1]
        index = bisect_right(self._times_s, time_s)
        before_s, after_s = self._times_s[index - 1 : index + 1]
        (x0, y0), (x1, y1) = self._points[index - 1 : index + 1]
        share = (time_s - before_s) / (after_s - before_s)
        return x0 + share * (x1 - x0), y0 + share * (y1 - y0)

    def _add(self, point: XY, seconds: float) -> None:
        self._times_s.append(self._times_s[-1] + seconds)
        self._points.append(point)


class Scene:
    """What the home file gives no position for is at its first likely place."""

    def __init__(self, home: Home, planner: Planner, faults: set[str], seed: int) -> None:
        self._home = home
        self._faults = faults
        self._random = random.Random(seed)
        self.objects = {
            id: each.at_m or home.places[each.likely[0]].at_m for id, each in home.objects.items()
        }
        self.walks = {
            id: Walk(
                planner, each.walks_m or (home.places[each.likely[0]].at_m,), self._random.random()
            )
            for id, each in home.people.items()
        }
        self.followed = False
        """Set once someone has been followed a while, which is when people's faults set in."""

    def people(self, time_s: float) -> People:
        if self.followed and "person_vanishes" in self._faults:
            return People(())
        return People(tuple(Whereabouts(id, *walk.at(time_s)) for id, walk in self.walks.items()))

    def look(self, pose: Pose, people: People) -> Detections:
        swapped = self.followed and "person_swaps_id" in self._faults
        seen = [
            self._detect(pose, "stranger" if swapped else name, (each.x_m, each.y_m), each.id)
            for each in people.present
            for name in [self._home.people[each.id].detected_as]
        ]
        names = [each.detected_as for each in self._home.objects.values()]
        if "objects_missing" not in self._faults:
            seen += map(
                lambda name, at_m: self._detect(pose, name, at_m), names, self.objects.values()
            )
        if "false_detections" in self._faults:
            # One kind is steady but unsure; the other is sure, but never twice in one spot.
            left, bottom, right, top = self._home.floor.bounds_m()
            for name in names:
                seen.append(Detection(name, 0.4, pose.x_m + 1, pose.y_m))
                if self._random.random() < 0.02:
                    at_m = self._random.uniform(left, right), self._random.uniform(bottom, top)
                    seen.append(Detection(name, 0.9, *at_m))
        return Detections(tuple(filter(None, seen)))

    def _detect(self, pose: Pose, name: str, at_m: XY, track_id: str = "") -> Detection | None:
        dx_m, dy_m = at_m[0] - pose.x_m, at_m[1] - pose.y_m
        distance_m = math.hypot(dx_m, dy_m)
        if (
            distance_m > RANGE_M
            or abs(math.remainder(math.atan2(dy_m, dx_m) - pose.yaw_rad, math.tau)) > VIEW_RAD / 2
            or not self._home.floor.in_sight((pose.x_m, pose.y_m), at_m)
        ):
            return None
        noise = self._random.gauss
        score = min(1.0, noise(0.95 - 0.06 * distance_m, 0.03))
        return Detection(name, score, noise(at_m[0], _NOISE_M), noise(at_m[1], _NOISE_M), track_id)
