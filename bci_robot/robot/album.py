"""Pictures from the robot's camera: the live view, a found object, and what was lately seen."""

import base64
import io
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from bci_robot.config.sections.camera import CameraSettings
from bci_robot.home.home import Home
from bci_robot.home.schema import Object
from bci_robot.messages.navigation import Detections
from bci_robot.messages.pictures import (
    CameraView,
    CameraWanted,
    FoundPicture,
    SeenObject,
    SeenObjects,
)
from bci_robot.messages.sensors import CameraFrame
from bci_robot.robot.senses import Senses

VIEW_PX = 480
ICON_PX = 160
MOST_ICONS = 10
MOST_UNLISTED = 100
IN_VIEW_S = 1.0
IN_PICTURE_RAD = 0.5
"""Further off the axis than this, an object may be outside a narrow camera's picture."""
MOVED_M = 0.5
REVIEW_S = 1.0
_NAMED_CLASS = re.compile(r"[^\W\d_][\w -]{1,39}")


@dataclass(frozen=True)
class _Portrait:
    jpeg: str
    at_m: tuple[float, float]
    flaws: float


class Album:
    """Keeps pictures in memory alone. A detector's class that the home file does not list is added
    to `home.objects`, so that it can be sought like any other.
    """

    def __init__(
        self, home: Home, senses: Senses, settings: CameraSettings, outbox: list[Any], speed: float
    ) -> None:
        self.has_audience = settings.keep_pictures
        self.period_s = speed / settings.rate_hz
        self.n_frames = 0
        """Taken during this errand."""
        self._home = home
        self._senses = senses
        self._settings = settings
        self._outbox = outbox
        self._wanted = False
        self._view = ""
        self._frame_s = self._reviewed_s = -math.inf
        self._portraits: dict[str, _Portrait] = {}
        self._seen: dict[str, tuple[float, float]] = {}
        """When each object was last seen, on the robot's clock and on the stack's."""
        self._told = SeenObjects()
        sought = (*home.objects.values(), *home.people.values())
        self._known = {*settings.ignored_classes, *(each.detected_as for each in sought)}
        self._room = MOST_UNLISTED if settings.seen_for_s else 0

    def start(self) -> None:
        self._outbox += CameraWanted(False), self._told

    def notice(self, frame: Detections) -> None:
        for name in (each.class_id for each in frame.seen):
            if name not in self._known and self._room and _NAMED_CLASS.fullmatch(name):
                label = name.replace("_", " ").capitalize()
                entry = Object(label=label, likely=tuple(self._home.places), detected_as=name)
                # No id in a home file has a full stop.
                self._home.objects[f"unlisted.{name}"] = entry
                self._senses.learn(name, f"unlisted.{name}")
                self._known.add(name)
                self._room -= 1

    def take(self, frame: CameraFrame, now_s: float) -> None:
        # A source that keeps this rate itself must not lose every other frame to jitter.
        if not self._wanted or now_s - self._frame_s < 0.8 * self.period_s:
            return
        self._frame_s, self._view = now_s, _jpeg(frame.rgb, VIEW_PX)
        self.n_frames += 1
        if self._settings.show:
            self._outbox.append(CameraView(self._view))
        for id in self._senses.last_seen.keys() & self._home.objects.keys():
            self._portray(id, frame)

    def show_found(self, id: str) -> None:
        self._outbox.append(FoundPicture(id, self._view))

    def tick(self, now_s: float, on_errand: bool) -> None:
        if self._wanted != (on_errand and self.has_audience):
            self._wanted, self._view, self.n_frames = not self._wanted, "", 0
            self._outbox.append(CameraWanted(self._wanted))
        if now_s - self._reviewed_s >= REVIEW_S:
            self.review(now_s)

    def review(self, now_s: float) -> None:
        """What was sought in vain is no longer among the sightings, and so is dropped too."""
        self._reviewed_s, sightings = now_s, self._senses.last_seen
        ids = sightings.keys() & self._home.objects.keys()
        for id in ids:
            if id not in self._seen or self._seen[id][0] != sightings[id].time_s:
                self._seen[id] = sightings[id].time_s, now_s
        fresh = {id for id in ids if now_s - self._seen[id][1] < self._settings.seen_for_s}
        self._portraits = {id: each for id, each in self._portraits.items() if id in fresh}
        newest = sorted(fresh, key=lambda id: (self._seen[id], id))[-MOST_ICONS:]
        pictures = {id: each.jpeg for id, each in self._portraits.items()}
        listed = (SeenObject(id, self._home.label(id), pictures.get(id, "")) for id in newest)
        news = SeenObjects(tuple(sorted(listed, key=lambda each: (each.label, each.id))))
        if news != self._told:
            self._told = news
            self._outbox.append(news)

    def _portray(self, id: str, frame: CameraFrame) -> None:
        """Keeps the picture in which it is nearest, most central and least blurred."""
        odometry = self._senses.odometry
        sighting = self._senses.seen_since(id, self._senses.time_s - IN_VIEW_S)
        if not (odometry and sighting):
            return
        pose = odometry.pose
        dx_m, dy_m = sighting.at_m[0] - pose.x_m, sighting.at_m[1] - pose.y_m
        left_rad = math.remainder(math.atan2(dy_m, dx_m) - pose.yaw_rad, math.tau)
        flaws = math.hypot(dx_m, dy_m) + 2 * abs(left_rad) + 2 * abs(odometry.angular_rad_s)
        old = self._portraits.get(id)
        has_better = (
            old and math.dist(old.at_m, sighting.at_m) < MOVED_M and old.flaws < flaws + 0.1
        )
        if abs(left_rad) > IN_PICTURE_RAD or has_better:
            return
        rows, columns, _ = frame.rgb.shape
        side = min(rows, columns)
        left = round((columns - side) / 2 - frame.focal_px * math.tan(left_rad))
        left, top = min(max(left, 0), columns - side), (rows - side) // 2
        square = frame.rgb[top : top + side, left : left + side]
        self._portraits[id] = _Portrait(_jpeg(square, ICON_PX), sighting.at_m, flaws)


def _jpeg(rgb: np.ndarray, longest_px: int) -> str:
    from PIL import Image

    picture, file = Image.fromarray(rgb), io.BytesIO()
    picture.thumbnail((longest_px, longest_px), Image.Resampling.BILINEAR)
    picture.save(file, "JPEG", quality=70)
    return base64.b64encode(file.getvalue()).decode()
