"""A simple picture of what a simulated robot faces: walls, furniture, objects and people."""

import colorsys
import math
import zlib
from itertools import pairwise
from typing import Any

import numpy as np

from bci_robot.home.floor import CAMERA_HEIGHT_M, XY, Box
from bci_robot.home.home import Home
from bci_robot.messages.navigation import Pose
from bci_robot.messages.pictures import CameraWanted
from bci_robot.messages.sensors import CameraFrame
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.robot.household import SimulatedWorld
from bci_robot.sim.robot.scene import VIEW_RAD

SIZE_PX = (320, 240)
FOCAL_PX = SIZE_PX[0] / 2 / math.tan(VIEW_RAD / 2)
NEAR_M = 0.15
FAR_M = 15.0
PIECE_M = 0.5
"""Surfaces are painted from far to near in pieces this long, which stands in for a depth buffer."""
OBJECT_M = 0.3
_CEILING, _FLOOR, _WALL, _WOOD = (120, 126, 134), (112, 92, 72), (176, 180, 172), (140, 100, 64)

Colour = tuple[int, int, int]


class DrawnCamera(Component):
    """Draws only while pictures are wanted."""

    subscribes = (CameraWanted,)
    publishes = (CameraFrame,)

    def __init__(self, home: Home, world: SimulatedWorld, period_s: float) -> None:
        self.period_s = period_s
        self._home = home
        self._world = world
        self._wanted = False

    def handle(self, message: CameraWanted, now_s: float) -> Messages:
        self._wanted = message.wanted
        return ()

    def tick(self, now_s: float) -> Messages:
        if not self._wanted:
            return ()
        world = self._world
        objects = {} if "objects_missing" in world.faults else world.scene.objects
        people = {
            each.id: (each.x_m, each.y_m) for each in world.scene.people(world.time_s).present
        }
        rgb = draw_view(self._home, world.state.pose, objects, people)
        return (CameraFrame(rgb, FOCAL_PX, world.state.pose, world.time_s),)


def draw_view(home: Home, pose: Pose, objects: dict[str, XY], people: dict[str, XY]) -> np.ndarray:
    """Shape (rows, columns, 3)."""
    from PIL import Image, ImageDraw

    picture = Image.new("RGB", SIZE_PX, _CEILING)
    pen = ImageDraw.Draw(picture)
    pen.rectangle((0, SIZE_PX[1] // 2, *SIZE_PX), _FLOOR)
    here = pose.x_m, pose.y_m
    faces = [
        face
        for boxes, colour in ((home.walls, _WALL), (home.furnishings, _WOOD))
        for box in boxes
        if math.dist(here, (box.x_m, box.y_m)) < FAR_M + box.width_m + box.depth_m
        for face in _faces(box, pose, colour)
    ]
    for _, corners, colour in sorted(faces, reverse=True):
        pen.polygon(corners, colour)
    things = [(_ahead_and_left(pose, at_m), id, at_m) for id, at_m in (objects | people).items()]
    for (ahead_m, left_m), id, at_m in sorted(things, reverse=True):
        if ahead_m > 2 * NEAR_M and home.floor.in_sight(here, at_m):
            base_m = None if id in people else _height_under(home, at_m)
            _draw_thing(pen, ahead_m, left_m, base_m, id, home.label(id))
    return np.asarray(picture)


def colour_of(id: str) -> Colour:
    red, green, blue = colorsys.hsv_to_rgb(
        0.1 + 0.7 * (zlib.crc32(id.encode()) % 97) / 97, 0.6, 0.9
    )
    return round(255 * red), round(255 * green), round(255 * blue)


def _draw_thing(
    pen: Any, ahead_m: float, left_m: float, base_m: float | None, id: str, label: str
) -> None:
    """A box that stands at `base_m`, or a person."""

    def bounds(width_m: float, low_m: float, high_m: float) -> tuple[float, ...]:
        return (
            *_pixel(ahead_m, left_m + width_m / 2, high_m),
            *_pixel(ahead_m, left_m - width_m / 2, low_m),
        )

    if base_m is None:
        pen.rectangle(bounds(0.42, 0.0, 1.42), colour_of(id))
        pen.ellipse(bounds(0.24, 1.44, 1.72), (222, 190, 160))
    else:
        pen.rectangle(bounds(OBJECT_M, base_m, base_m + OBJECT_M), colour_of(id), (30, 30, 30))
    if ahead_m < 3.0:
        x_px, y_px = _pixel(ahead_m, left_m, 1.1 if base_m is None else base_m + OBJECT_M / 2)
        pen.text((x_px - pen.textlength(label[:20]) / 2, y_px - 6), label[:20], (20, 20, 20))


def _faces(box: Box, pose: Pose, colour: Colour) -> list[tuple[float, list[XY], Colour]]:
    """The pieces of its sides that face the camera, and of its top, each with its distance."""
    cos, sin = math.cos(box.yaw_rad), math.sin(box.yaw_rad)
    corners = [
        _ahead_and_left(pose, (box.x_m + dx * cos - dy * sin, box.y_m + dx * sin + dy * cos))
        for along, across in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        for dx, dy in [(along * box.width_m / 2, across * box.depth_m / 2)]
    ]
    faces, top = [], []
    for index, (start, end) in enumerate(zip(corners, [*corners[1:], corners[0]], strict=True)):
        if max(start[0], end[0]) <= NEAR_M:
            continue
        start, end = _clipped(start, end), _clipped(end, start)
        top += [_pixel(*start, box.height_m), _pixel(*end, box.height_m)]
        if start[0] * end[1] - start[1] * end[0] >= 0:
            continue
        shade = 0.78 + 0.14 * abs(cos if index % 2 else sin)
        count = math.ceil(math.dist(start, end) / PIECE_M)
        points = np.linspace(start, end, count + 1).tolist()
        for one, other in pairwise(points):
            ends = ((one, 0.0), (other, 0.0), (other, box.height_m), (one, box.height_m))
            distance_m = (math.hypot(*one) + math.hypot(*other)) / 2
            outline = [_pixel(point[0], point[1], z_m) for point, z_m in ends]
            faces.append((distance_m, outline, _shaded(colour, shade)))
    if top and box.height_m < CAMERA_HEIGHT_M:
        faces.append((min(math.hypot(*corner) for corner in corners), top, _shaded(colour, 1.15)))
    return faces


def _clipped(point: XY, other: XY) -> XY:
    if point[0] >= NEAR_M:
        return point
    return NEAR_M, point[1] + (other[1] - point[1]) * (NEAR_M - point[0]) / (other[0] - point[0])


def _height_under(home: Home, at_m: XY) -> float:
    under = [
        box.height_m
        for box in home.furnishings
        for left, bottom, right, top in [box.bounds_m()]
        if left <= at_m[0] <= right and bottom <= at_m[1] <= top
    ]
    # What the home file leaves in the open is drawn as if on a table, where the camera sees it.
    return max(under, default=0.6)


def _ahead_and_left(pose: Pose, at_m: XY) -> XY:
    dx_m, dy_m = at_m[0] - pose.x_m, at_m[1] - pose.y_m
    cos, sin = math.cos(pose.yaw_rad), math.sin(pose.yaw_rad)
    return dx_m * cos + dy_m * sin, dy_m * cos - dx_m * sin


def _pixel(ahead_m: float, left_m: float, z_m: float) -> XY:
    scale = FOCAL_PX / ahead_m
    return SIZE_PX[0] / 2 - scale * left_m, SIZE_PX[1] / 2 - scale * (z_m - CAMERA_HEIGHT_M)


def _shaded(colour: Colour, shade: float) -> Colour:
    red, green, blue = (min(255, round(each * shade)) for each in colour)
    return red, green, blue
