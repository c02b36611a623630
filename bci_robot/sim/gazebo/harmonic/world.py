"""The world that our robot drives in: the home, its marked objects, its people and the robot."""

import math
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, parse

import numpy as np
from PIL import Image

from bci_robot.home.floor import XY, Box
from bci_robot.home.home import Home
from bci_robot.messages.navigation import Pose
from bci_robot.robot.markers import marker_cells
from bci_robot.sim.gazebo.harmonic.body import Body
from bci_robot.sim.gazebo.harmonic.crowd import PERSON_RADIUS_M
from bci_robot.sim.gazebo.harmonic.scene import RenderedScene
from bci_robot.sim.gazebo.world import empty_home, paint, put, static_link

PHYSICS_STEP_S = 0.01
_SYSTEMS = {"physics": "Physics", "sensors": "Sensors"}
_FOR_THE_WINDOW = {"scene-broadcaster": "SceneBroadcaster"}
_HIGHEST_SHELF_M = 1.1
_UNSUPPORTED_M = 0.7
"""The height of an object that has no furniture under it."""
_BADGE_HEIGHT_M = 1.0
_CELL_PX = 16
_CLOTHES = ((0.1, 0.45, 0.75), (0.2, 0.6, 0.3), (0.7, 0.2, 0.35), (0.5, 0.35, 0.7))

Picture = tuple[Path, float]
"""A marker's image with its white edge, and the length of that image's side in metres."""


def robot_world(
    home: Home, scene: RenderedScene, body: Body, folder: Path, lockstep: Path, window: bool
) -> Element:
    """The markers' images are written to `folder`."""
    sdf = empty_home(home, _SYSTEMS | (_FOR_THE_WINDOW if window else {}), PHYSICS_STEP_S)
    world = sdf[0]
    world.insert(0, Element("plugin", filename=str(lockstep), name="bci_robot::Lockstep"))
    put(world, "physics/real_time_factor", 0)  # no limit: the other end sets the pace
    put(world, "physics/real_time_update_rate", 0)
    put(world, "scene/ambient", 0.7, 0.7, 0.7, 1)
    put(world, "scene/shadows", "false")
    put(world, "scene/grid", "false")
    put(world, "light/cast_shadows", "false")
    pictures = {id: _picture(home, number, folder) for id, number in scene.markers.items()}
    for index, (id, at_m) in enumerate(scene.objects.items()):
        _add_object(world, f"object_{index}", at_m, _support_m(home, at_m), pictures.get(id))
    for index, (id, pose) in enumerate(scene.crowd.poses.items()):
        _add_person(world, index, pose, pictures.get(id))
    world.append(body.model(home.start_pose()))
    if window:
        world.append(_window(home))
    return sdf


def _window(home: Home) -> Element:
    gui = parse(Path(__file__).with_name("window.sdf")).getroot()
    left, bottom, right, top = home.floor.bounds_m()
    height_m, pitch_rad = 0.75 * max(right - left, top - bottom) + 1, 1.25
    x_m, y_m = (left + right) / 2, (bottom + top) / 2 - height_m / math.tan(pitch_rad)
    put(gui, "plugin/camera_pose", x_m, y_m, height_m, 0, pitch_rad, math.pi / 2)
    return gui


def _picture(home: Home, number: int, folder: Path) -> Picture:
    cells = marker_cells(home, number)
    edged = np.pad(cells, 1, constant_values=255)
    path = folder / f"marker_{number}.png"
    Image.fromarray(edged.repeat(_CELL_PX, 0).repeat(_CELL_PX, 1)).convert("RGB").save(path)
    return path, home.marker_size_m * len(edged) / len(cells)


def _support_m(home: Home, point: XY) -> float:
    def is_under(box: Box) -> bool:
        dx_m, dy_m = point[0] - box.x_m, point[1] - box.y_m
        cos, sin = math.cos(box.yaw_rad), math.sin(box.yaw_rad)
        along_m, across_m = dx_m * cos + dy_m * sin, dy_m * cos - dx_m * sin
        return abs(along_m) <= box.width_m / 2 and abs(across_m) <= box.depth_m / 2

    tops_m = (box.height_m for box in home.furnishings if is_under(box))
    return max((top_m for top_m in tops_m if top_m <= _HIGHEST_SHELF_M), default=_UNSUPPORTED_M)


def _add_object(world: Element, name: str, at_m: XY, base_m: float, marker: Picture | None) -> None:
    """A carton with its marker on every face."""
    side_m = marker[1] if marker else 0.1
    visual = SubElement(static_link(world, name), "visual", name="carton")
    put(visual, "pose", *at_m, base_m + side_m / 2, 0, 0, 0)
    put(visual, "geometry/box/size", side_m, side_m, side_m)
    if marker:
        _print_on(visual, marker[0])
    else:
        paint(visual, (0.1, 0.5, 0.8))


def _add_person(world: Element, index: int, pose: Pose, marker: Picture | None) -> None:
    """A solid body, with a badge on the front, the back and each side."""
    link = static_link(world, f"person_{index}")  # lockstep.cc finds them by this name
    put(world[-1], "pose", pose.x_m, pose.y_m, 0, 0, 0, pose.yaw_rad)
    for kind in ("collision", "visual"):
        trunk = SubElement(link, kind, name="trunk")
        put(trunk, "pose", 0, 0, 0.72, 0, 0, 0)
        put(trunk, "geometry/cylinder/radius", PERSON_RADIUS_M)
        put(trunk, "geometry/cylinder/length", 1.4)
    paint(trunk, _CLOTHES[index % len(_CLOTHES)])
    head = SubElement(link, "visual", name="head")
    put(head, "pose", 0, 0, 1.54, 0, 0, 0)
    put(head, "geometry/sphere/radius", 0.12)
    paint(head, (0.75, 0.6, 0.5))
    if marker:
        for quarter in (0, 1):
            badges = SubElement(link, "visual", name=f"badges_{quarter}")
            put(badges, "pose", 0, 0, _BADGE_HEIGHT_M, 0, 0, quarter * math.pi / 2)
            put(badges, "geometry/box/size", 2 * PERSON_RADIUS_M + 0.01, marker[1], marker[1])
            _print_on(badges, marker[0])


def _print_on(visual: Element, image: Path) -> None:
    paint(visual, (1, 1, 1))
    put(visual, "material/pbr/metal/albedo_map", str(image))
    put(visual, "material/pbr/metal/metalness", 0)
    put(visual, "material/pbr/metal/roughness", 1)
