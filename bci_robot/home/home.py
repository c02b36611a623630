"""The home: its floor, places, objects, people and menu."""

import math
import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from bci_robot.config.paths import shipped
from bci_robot.config.yaml_files import read_yaml
from bci_robot.home.checks import checked
from bci_robot.home.floor import MAX_CELLS, XY, Box, Floor, bounds_of
from bci_robot.home.nav2_map import read_map
from bci_robot.home.schema import (
    VERSION,
    Furniture,
    HomeFile,
    Icon,
    Object,
    Person,
    Place,
    User,
    walk,
)
from bci_robot.home.skill_schema import Arm, LabCall, Skill
from bci_robot.messages.navigation import Pose

EXAMPLE_HOME = shipped("stimulus", "homes", "flat.yaml")
WALL_THICKNESS_M = 0.1
SEAT_SIZE_M = 0.7
MAX_SPAN_M = 200.0


@dataclass(frozen=True, eq=False)
class Home:
    """A checked home file, with every default filled in."""

    path: Path
    name: str
    language: str
    user: User
    places: dict[str, Place]
    objects: dict[str, Object]
    people: dict[str, Person]
    carer: str
    marker_family: str
    marker_size_m: float
    menu: tuple[Icon, ...]
    columns: int
    phrases: tuple[str, ...]
    words: dict[str, str]
    furniture: tuple[Furniture, ...]
    drawn_walls: tuple[Box, ...] = ()
    map_path: Path | None = None
    mapped_floor: Floor | None = None
    skills: dict[str, Skill] = field(default_factory=dict)
    arm: Arm | None = None

    @property
    def errands(self) -> dict[str, Icon]:
        """The icons, at any depth, that ask something of the robot."""
        return {icon.id: icon for icon in walk(self.menu) if icon.task}

    def calls(self) -> list[tuple[str, LabCall]]:
        """Every action, service and topic of the lab's own, with where the file names it."""
        found: list[tuple[str, LabCall]] = [(f"arm.{name}", call) for name, call in self.arm or ()]
        for id, skill in self.skills.items():
            steps = enumerate(skill.steps, 1)
            found += [(f"skills.{id}, step {n}", step) for n, step in steps if step.name]
        return found

    def label(self, id: str) -> str:
        """What a place, object or person is called; an unknown id is its own label."""
        entry = self.places.get(id) or self.objects.get(id) or self.people.get(id)
        return entry.label if entry else id

    def pose(self, place: str) -> Pose:
        entry = self.places[place]
        return Pose(*entry.at_m, math.remainder(math.radians(entry.facing_deg), math.tau))

    def start_pose(self) -> Pose:
        """Where a simulated robot starts: by the user, or else at the first place."""
        return self.pose(self.user.place or next(iter(self.places)))

    def place_near(self, point: XY) -> str:
        """The nearest place, preferring those with no wall in between."""
        by_distance = sorted(self.places, key=lambda id: math.dist(self.places[id].at_m, point))
        in_sight = (id for id in by_distance if self.floor.in_sight(self.places[id].at_m, point))
        return next(in_sight, by_distance[0])

    def markers(self) -> dict[int, str]:
        """The id of the object or person that each marker number stands for."""
        sought = {**self.objects, **self.people}
        return {entry.marker: id for id, entry in sought.items() if entry.marker is not None}

    @cached_property
    def walls(self) -> tuple[Box, ...]:
        return tuple(self.mapped_floor.boxes()) if self.mapped_floor else self.drawn_walls

    @cached_property
    def furnishings(self) -> tuple[Box, ...]:
        """The furniture, then the user's seat."""
        boxes = [
            Box(*piece.at_m, *piece.size_m, math.radians(piece.facing_deg), piece.height_m)
            for piece in self.furniture
        ]
        if self.user.at_m and not self.map_path:
            boxes.append(Box(*self.user.at_m, SEAT_SIZE_M, SEAT_SIZE_M, height_m=0.9))
        return tuple(boxes)

    @cached_property
    def floor(self) -> Floor:
        return self.mapped_floor or Floor.from_boxes(self.walls + self.furnishings)

    def floor_plan(self) -> dict[str, Any]:
        """What a drawing of the home needs, as JSON values. Boxes are given by their centres."""
        user = self.user.at_m
        return {
            "name": self.name,
            "bounds_m": [round(edge, 3) for edge in self.floor.bounds_m()],
            "walls": [_outline(box) for box in self.walls],
            "furniture": [
                {"label": piece.label, **_outline(box)}
                for piece, box in zip(self.furniture, self.furnishings, strict=False)
            ],
            "places": [
                {"id": id, "label": place.label, "x_m": place.at_m[0], "y_m": place.at_m[1]}
                for id, place in self.places.items()
            ],
            "user": {"x_m": user[0], "y_m": user[1]} if user else None,
        }


def load_home(path: str | Path = "", *, unfinished: bool = False) -> Home:
    """Read and check a home file; "" is the example flat. An `unfinished` one may lack places."""
    file = read_yaml(os.path.expanduser(path) if path else EXAMPLE_HOME)  # noqa: PTH111
    if not isinstance(file.data, dict) or not file.data:
        raise file.error([], "this is not a home file. Start from `bci-robot home example FILE`.")
    file.check_version(VERSION)
    written = checked(file.validate(HomeFile), file, unfinished)
    copied = HomeFile.model_fields.keys() - {"version", "walls_m", "map"}
    home = Home(
        path=file.path,
        drawn_walls=tuple(_wall(*ends) for wall in written.walls_m for ends in pairwise(wall)),
        **{name: getattr(written, name) for name in copied},
    )
    if written.map:
        map_path = file.path.parent.absolute() / written.map
        home = replace(home, map_path=map_path, mapped_floor=read_map(map_path))
    else:
        left, bottom, right, top = bounds_of(home.walls + home.furnishings, margin_m=0)
        area_m2 = sum(box.width_m * max(box.depth_m, 1) for box in home.walls + home.furnishings)
        if max(right - left, top - bottom) > MAX_SPAN_M or area_m2 > MAX_CELLS / 100:
            raise file.error(
                ["walls_m"],
                f"the walls and furniture are too large (at most {MAX_SPAN_M:g} m across). "
                "Give positions in metres.",
            )
    for id, place in home.places.items():
        if not home.floor.holds(*place.at_m):
            left, bottom, right, top = home.floor.bounds_m()
            raise file.error(
                ["places", id, "at_m"],
                f"{id} is off the map. Give x from {left:g} to {right:g} "
                f"and y from {bottom:g} to {top:g}, in metres.",
            )
    return home


def _wall(start: XY, end: XY) -> Box:
    (x0, y0), (x1, y1) = start, end
    length_m = math.dist(start, end) + WALL_THICKNESS_M  # so that corners are filled
    yaw_rad = math.atan2(y1 - y0, x1 - x0)
    return Box((x0 + x1) / 2, (y0 + y1) / 2, length_m, WALL_THICKNESS_M, yaw_rad)


def _outline(box: Box) -> dict[str, float]:
    return {name: round(value, 4) for name, value in vars(box).items() if name != "height_m"}
