"""Every setting as a described, read-only ROS parameter, such as `robot.max_linear_m_s`."""

from collections.abc import Iterator
from typing import Any, Literal, TypeVar

from pydantic import Field, ValidationError
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from bci_robot.errors import BciRobotError
from bci_robot.section import Section

S = TypeVar("S", bound=Section)


class Wiring(Section):
    """What the robot's own ROS calls things. The parameters are `wiring.<field>`."""

    map_frame: str = Field("map", description="the frame of the home file's coordinates")
    navigate_action: str = Field("navigate_to_pose", description="Nav2's NavigateToPose server")
    spin_action: str = Field("spin", description="Nav2's Spin server")
    follow_tree: str = Field(
        "", description="the behaviour tree for following; empty for Nav2's follow_point.xml"
    )
    goal_update_topic: str = Field("goal_update", description="where that tree reads its goal")
    odometry_topic: str = Field("odom", description="nav_msgs/Odometry of the base")
    detections_topic: str = Field("detections", description="vision_msgs/Detection3DArray")
    velocity_in_topic: str = Field("cmd_vel_ungated", description="from Nav2 to the gate")
    velocity_out_topic: str = Field("cmd_vel", description="from the gate to the base")
    velocity_type: Literal["auto", "twist", "stamped"] = Field(
        "auto", description="Twist, TwistStamped, or whichever the other end of each topic uses"
    )
    base_frame: str = Field("base_link", description="the frame of a stamped velocity")
    image_topic: str = Field("camera/image_raw", description="the marker detector's images")
    camera_info_topic: str = Field("camera/camera_info", description="their calibration")


def take_overrides(node: Node) -> dict[str, Any]:
    """The parameters that the node was started with, undeclared again."""
    given = {
        name: parameter.value
        for name, parameter in node.get_parameters_by_prefix("").items()
        if name not in ("use_sim_time", "start_type_description_service")
        if not name.startswith("qos_overrides.")
    }
    for name in given:
        node.undeclare_parameter(name)
    return given


def declare(node: Node, base: S, overrides: dict[str, Any], prefix: str = "") -> S:
    """`base` with the overrides applied, each field of the result declared."""
    values = base.model_dump()
    known = {name: value for name, value, _ in _leaves(base, prefix)}
    for name, value in overrides.items():
        if name not in known:
            raise BciRobotError(f"There is no parameter {name}: see docs/topics.md for the names.")
        *path, leaf = name.removeprefix(prefix).split(".")
        group = values
        for step in path:
            group = group[step]
        group[leaf] = _like(known[name], value)
    try:
        result = type(base).model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        name = prefix + ".".join(map(str, first["loc"]))
        raise BciRobotError(f"The parameter {name} is wrong: {first['msg']}.") from None
    node.declare_parameters(
        "",
        [
            (name, value, ParameterDescriptor(description=text, read_only=True))
            for name, value, text in _leaves(result, prefix)
        ],
        ignore_override=True,
    )
    return result


def _like(default: Any, value: Any) -> Any:
    # A ROS command line types `007` as a number, and cannot spell an empty list.
    if isinstance(default, list) and (value is None or isinstance(value, str)):
        return [word.strip() for word in (value or "").split(",") if word.strip()]
    if isinstance(default, list) and not isinstance(value, bool | int | float):
        return list(value)
    return str(value) if isinstance(default, str) and type(value) in (int, float) else value


def _leaves(section: Section, prefix: str) -> Iterator[tuple[str, Any, str]]:
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, Section):
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            plain = list(value) if isinstance(value, tuple) else value
            yield prefix + name, plain, field.description or ""
