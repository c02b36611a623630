"""The names by which the robot's own ROS knows things."""

from typing import Any, Literal

from pydantic import Field, ValidationError

from bci_robot.config.strict_model import StrictModel
from bci_robot.runtime.errors import BciRobotError

_NAME = r"^(/|~/)?[A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*$"


def _name(default: str, description: str) -> str:
    return Field(default, pattern=_NAME, description=description)


class Wiring(StrictModel):
    """Each field is the parameter `wiring.<field>`."""

    map_frame: str = Field("map", description="the frame of the home file's coordinates")
    navigate_action: str = _name("navigate_to_pose", "Nav2's NavigateToPose server")
    spin_action: str = _name("spin", "Nav2's Spin server")
    follow_tree: str = Field(
        "", description="the behaviour tree for following; empty for Nav2's follow_point.xml"
    )
    goal_update_topic: str = _name("goal_update", "where that tree reads its goal")
    dock_action: str = _name("dock_robot", "the docking server's DockRobot")
    undock_action: str = _name("undock_robot", "the docking server's UndockRobot")
    dock_id: str = Field("home_dock", description="the dock's name in that server's parameters")
    battery_topic: str = _name("battery_state", "sensor_msgs/BatteryState, if the robot has it")
    odometry_topic: str = _name("odom", "nav_msgs/Odometry of the base")
    tf_topic: str = _name("/tf", "the moving transforms")
    tf_static_topic: str = _name("/tf_static", "the fixed transforms")
    detections_topic: str = _name("detections", "vision_msgs/Detection3DArray")
    detections_y_up: bool = Field(
        False, description="the detector's y points up, against its optical frame, as depthai's"
    )
    velocity_in_topic: str = _name("cmd_vel_ungated", "from Nav2 to the gate")
    velocity_out_topic: str = _name("cmd_vel", "from the gate to the base")
    velocity_type: Literal["auto", "twist", "stamped"] = Field(
        "auto", description="Twist, TwistStamped, or whichever the other end of each topic uses"
    )
    base_frame: str = Field("base_link", description="the robot's own frame")
    image_topic: str = _name("camera/image_raw", "the marker detector's images")
    camera_info_topic: str = _name("camera/camera_info", "their calibration")
    view_topic: str = Field(
        "",
        pattern=f"^$|{_NAME}",
        description="the page's raw or compressed images; empty: image_topic, or its /compressed",
    )
    joy_topic: str = _name("joy", "sensor_msgs/Joy of the robot's buttons or its gamepad")
    loaded_button: int = Field(0, ge=0, description="which of those says that the tray is loaded")

    def tf_topics(self, namespace: str) -> list[tuple[str, str]]:
        """Where the moving and the fixed transforms may be, the likeliest first.

        In a namespace, Nav2 and the TurtleBot 4 move tf into it, and other robots do not.
        """
        given = (self.tf_topic, self.tf_static_topic)
        moved = namespace.strip("/") and given == ("/tf", "/tf_static")
        return [("tf", "tf_static"), given] if moved else [given]


def namespace_arguments(namespace: str) -> list[str]:
    """The ROS arguments that put a node in this namespace; none for an empty one."""
    return ["--ros-args", "-r", f"__ns:=/{namespace.strip('/')}"] if namespace else []


def take_wiring(parameters: dict[str, Any]) -> Wiring:
    """Remove the wiring's parameters from these, and lay them over its defaults."""
    ours = [name for name in parameters if name.startswith("wiring.")]
    given = {name.removeprefix("wiring."): parameters.pop(name) for name in ours}
    try:
        return Wiring.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        cause = {
            "extra_forbidden": f"it is not one of {', '.join(Wiring.model_fields)}",
            "string_pattern_mismatch": "a ROS name has only letters, digits, _ and /",
        }.get(problem["type"], problem["msg"])
        raise BciRobotError(
            f"The parameter wiring.{problem['loc'][0]} is wrong: {cause}."
        ) from None
