"""A home as an SDF world, for Gazebo Classic or Gazebo Harmonic."""

import re
from collections.abc import Sequence
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from bci_robot.home.floor import Box
from bci_robot.home.home import Home

Flavour = Literal["classic", "harmonic"]

_HARMONIC_SYSTEMS = {
    "physics": "Physics",
    "user-commands": "UserCommands",
    "scene-broadcaster": "SceneBroadcaster",
    "sensors": "Sensors",
    "imu": "Imu",
}
_OBJECT_SIZE_M = 0.1


def world_sdf(home: Home, flavour: Flavour) -> str:
    """The world without a robot. Its frame is the map's."""
    return as_text(world_tree(home, flavour))


def world_tree(home: Home, flavour: Flavour) -> Element:
    sdf = Element("sdf", version="1.6")
    world = SubElement(sdf, "world", name="default")
    if flavour == "harmonic":
        for file, system in _HARMONIC_SYSTEMS.items():
            names = {"filename": f"gz-sim-{file}-system", "name": f"gz::sim::systems::{system}"}
            plugin = SubElement(world, "plugin", names)
            if file == "sensors":
                _add(plugin, "render_engine", "ogre2")
    physics = SubElement(world, "physics", name="physics", type="ode")
    _add(physics, "max_step_size", 0.004)
    _add(physics, "real_time_factor", 1)
    _add(physics, "real_time_update_rate", 250)
    light = SubElement(world, "light", name="sun", type="directional")
    _add(light, "direction", 0.3, 0.2, -1)
    _add(light, "diffuse", 0.9, 0.9, 0.9, 1)

    left, bottom, right, top = home.floor.bounds_m()
    floor = _static_link(world, "floor")
    for kind in ("collision", "visual"):
        shape = SubElement(floor, kind, name=kind)
        _add(shape, "pose", (left + right) / 2, (bottom + top) / 2, 0, 0, 0, 0)
        _add(shape, "geometry/plane/normal", 0, 0, 1)
        _add(shape, "geometry/plane/size", right - left, top - bottom)
    _paint(shape, (0.8, 0.78, 0.72))

    _add_boxes(world, "walls", home.walls, (0.92, 0.92, 0.92))
    labels = [*(piece.label for piece in home.furniture), "seat"]
    for index, (label, box) in enumerate(zip(labels, home.furnishings, strict=False)):
        _add_boxes(world, _name(f"furniture_{index}", label), [box], (0.55, 0.42, 0.3))
    for index, thing in enumerate(home.objects.values()):
        if thing.at_m:
            box = Box(*thing.at_m, _OBJECT_SIZE_M, _OBJECT_SIZE_M, height_m=1.0)
            name = _name(f"object_{index}", thing.label)
            _add_boxes(world, name, [box], (0.1, 0.5, 0.8), kinds=("visual",))
    return sdf


def as_text(sdf: Element) -> str:
    indent(sdf)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(sdf, encoding="unicode")}\n'


def _name(prefix: str, label: str) -> str:
    """Letters and digits alone, as `::` is SDF's scope and xacro runs whatever is in `${...}`."""
    return "_".join([prefix, *re.findall(r"[^\W_]+", label)])


def _static_link(world: Element, name: str) -> Element:
    model = SubElement(world, "model", name=name)
    _add(model, "static", "true")
    return SubElement(model, "link", name="link")


def _add_boxes(
    world: Element,
    name: str,
    boxes: Sequence[Box],
    colour: tuple[float, float, float],
    kinds: tuple[str, ...] = ("collision", "visual"),
) -> None:
    link = _static_link(world, name)
    for index, box in enumerate(boxes):
        for kind in kinds:
            shape = SubElement(link, kind, name=f"{kind}_{index}")
            _add(shape, "pose", box.x_m, box.y_m, box.height_m / 2, 0, 0, box.yaw_rad)
            _add(shape, "geometry/box/size", box.width_m, box.depth_m, box.height_m)
        _paint(shape, colour)


def _paint(visual: Element, colour: tuple[float, float, float]) -> None:
    _add(visual, "material/ambient", *colour, 1)
    _add(visual, "material/diffuse", *colour, 1)


def _add(parent: Element, path: str, *values: float | str) -> None:
    for tag in path.split("/"):
        child = parent.find(tag)
        parent = SubElement(parent, tag) if child is None else child
    parent.text = " ".join(each if isinstance(each, str) else f"{each:.8g}" for each in values)
