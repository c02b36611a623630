"""A home as an SDF world, for Gazebo Classic or Gazebo Harmonic."""

import re
from collections.abc import Mapping, Sequence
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
    """The empty home, with a plain box for each object."""
    sdf = empty_home(home, _HARMONIC_SYSTEMS if flavour == "harmonic" else {}, step_s=0.004)
    for index, thing in enumerate(home.objects.values()):
        if thing.at_m:
            box = Box(*thing.at_m, _OBJECT_SIZE_M, _OBJECT_SIZE_M, height_m=1.0)
            name = _name(f"object_{index}", thing.label)
            _add_boxes(sdf[0], name, [box], (0.1, 0.5, 0.8), kinds=("visual",))
    return sdf


def empty_home(home: Home, systems: Mapping[str, str], step_s: float) -> Element:
    """Floor, walls and furniture. `systems` gives the class of each of Harmonic's, by its file."""
    sdf = Element("sdf", version="1.6")
    world = SubElement(sdf, "world", name="default")
    for file, system in systems.items():
        names = {"filename": f"gz-sim-{file}-system", "name": f"gz::sim::systems::{system}"}
        plugin = SubElement(world, "plugin", names)
        if file == "sensors":
            put(plugin, "render_engine", "ogre2")
    physics = SubElement(world, "physics", name="physics", type="ode")
    put(physics, "max_step_size", step_s)
    put(physics, "real_time_factor", 1)
    put(physics, "real_time_update_rate", 1 / step_s)
    light = SubElement(world, "light", name="sun", type="directional")
    put(light, "direction", 0.3, 0.2, -1)
    put(light, "diffuse", 0.9, 0.9, 0.9, 1)

    left, bottom, right, top = home.floor.bounds_m()
    floor = static_link(world, "floor")
    for kind in ("collision", "visual"):
        shape = SubElement(floor, kind, name=kind)
        put(shape, "pose", (left + right) / 2, (bottom + top) / 2, 0, 0, 0, 0)
        put(shape, "geometry/plane/normal", 0, 0, 1)
        put(shape, "geometry/plane/size", right - left, top - bottom)
    paint(shape, (0.8, 0.78, 0.72))

    _add_boxes(world, "walls", home.walls, (0.92, 0.92, 0.92))
    labels = [*(piece.label for piece in home.furniture), "seat"]
    for index, (label, box) in enumerate(zip(labels, home.furnishings, strict=False)):
        _add_boxes(world, _name(f"furniture_{index}", label), [box], (0.55, 0.42, 0.3))
    return sdf


def as_text(sdf: Element) -> str:
    indent(sdf)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(sdf, encoding="unicode")}\n'


def _name(prefix: str, label: str) -> str:
    """Letters and digits alone, as `::` is SDF's scope and xacro runs whatever is in `${...}`."""
    return "_".join([prefix, *re.findall(r"[^\W_]+", label)])


def static_link(world: Element, name: str) -> Element:
    model = SubElement(world, "model", name=name)
    put(model, "static", "true")
    return SubElement(model, "link", name="link")


def _add_boxes(
    world: Element,
    name: str,
    boxes: Sequence[Box],
    colour: tuple[float, float, float],
    kinds: tuple[str, ...] = ("collision", "visual"),
) -> None:
    link = static_link(world, name)
    for index, box in enumerate(boxes):
        for kind in kinds:
            shape = SubElement(link, kind, name=f"{kind}_{index}")
            put(shape, "pose", box.x_m, box.y_m, box.height_m / 2, 0, 0, box.yaw_rad)
            put(shape, "geometry/box/size", box.width_m, box.depth_m, box.height_m)
        paint(shape, colour)


def paint(visual: Element, colour: tuple[float, float, float]) -> None:
    put(visual, "material/ambient", *colour, 1)
    put(visual, "material/diffuse", *colour, 1)


def put(parent: Element, path: str, *values: float | str) -> None:
    """Set the text at `path`, making the elements that are not there yet."""
    for tag in path.split("/"):
        child = parent.find(tag)
        parent = SubElement(parent, tag) if child is None else child
    parent.text = " ".join(each if isinstance(each, str) else f"{each:.8g}" for each in values)
