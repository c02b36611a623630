"""What runs beside Gazebo: which navigator and which bridge, and the commands that start them."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.home.home import load_home
from bci_robot.ros.launching import nav2_bringup
from bci_robot.ros.launching.environment import NO_LOG_FILE, prefixes
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell
from bci_robot.sim.gazebo.choice import prepared
from bci_robot.sim.gazebo.harmonic.base import START_S
from bci_robot.sim.gazebo.harmonic.scene import no_markers_reason
from bci_robot.sim.gazebo.harmonic.server import partition_variables


def with_gazebo(settings: Settings, over_ros: bool) -> Settings:
    """Sets Gazebo up, settles each `auto` of its settings, and says what will run."""
    asked = settings.gazebo
    if asked.window and sys.platform == "linux" and not has_display():
        raise BciRobotError(
            "There is no display for Gazebo's window. Set DISPLAY, or leave it out."
        )
    version = prepared(asked.version)
    obstacle = "" if over_ros else "The stack is running without ROS."
    if version == "classic":
        obstacle = "Gazebo Classic has only a body to offer: use Harmonic."
        if asked.window:
            raise BciRobotError("Only Harmonic has a window. Leave it out, or use Harmonic.")
    no_nav2 = obstacle or nav2_bringup.missing_reason()
    no_bridge = obstacle or ("" if _bridge_program() else "Install ros-jazzy-ros-gz-bridge.")
    chosen: dict[str, object] = {"gazebo.version": version}
    for name, theirs, lacking in (("navigator", "nav2", no_nav2), ("bridge", "ros_gz", no_bridge)):
        wanted = getattr(asked, name)
        if wanted == theirs and lacking:
            raise BciRobotError(f"gazebo.{name} cannot be {theirs}. {lacking}")
        chosen[f"gazebo.{name}"] = "own" if lacking or wanted == "own" else theirs
    if chosen["gazebo.navigator"] == "nav2":
        # Nav2's controller runs by the wall clock.
        chosen |= {"simulation.speed": 1.0, "robot.speed_up": 1.0}
        # It becomes active only after Gazebo has started.
        chosen["robot.navigator_wait_s"] = max(settings.robot.navigator_wait_s, START_S)
    settings = changed(settings, chosen)
    _announce(settings, over_ros, no_nav2 if asked.navigator == "auto" and not obstacle else "")
    return settings


def has_display() -> bool:
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def helper_nodes(settings: Settings) -> list[str]:
    """Nodes of ours that settled settings call for, beyond the stack's."""
    in_harmonic = settings.gazebo.version == "harmonic"
    has_markers = in_harmonic and not no_markers_reason(load_home(settings.home), settings)
    return ["markers"] if has_markers else []


def helper_commands(
    settings: Settings,
    wiring: Wiring,
    folder: Path,
    variables: Mapping[str, str],
    nav2_params_file: str = "",
    namespace: str = "",
) -> dict[str, list[str]]:
    """Nav2's servers and `ros_gz_bridge`, where chosen. `variables` are those of the nodes."""
    commands = {}
    if settings.gazebo.navigator == "nav2":
        commands = nav2_bringup.server_commands(
            settings,
            wiring,
            folder,
            sim_time=True,
            params_file=nav2_params_file,
            namespace=namespace,
        )
    if settings.gazebo.bridge == "ros_gz":
        domain_id = {**os.environ, **variables}.get("ROS_DOMAIN_ID", "0")
        commands["ros_gz_bridge"] = _bridge_command(wiring, domain_id, namespace)
    return commands


def _announce(settings: Settings, over_ros: bool, why_not_nav2: str) -> None:
    gazebo = settings.gazebo
    words = f"In Gazebo {gazebo.version.title()}, "
    words += "Nav2 drives, with AMCL." if gazebo.navigator == "nav2" else "our navigator drives."
    if gazebo.version == "harmonic" and over_ros:
        carrier = "ros_gz_bridge" if gazebo.bridge == "ros_gz" else "Our bridge"
        words += f" {carrier} carries the scans and images."
    tell(f"{words} {why_not_nav2}".rstrip())
    home = load_home(settings.home)
    if gazebo.version == "harmonic" and (reason := no_markers_reason(home, settings)):
        tell(f"Detections come from geometry, not from the camera's images. {reason}")


def _bridge_program() -> str:
    paths = (prefix / "lib/ros_gz_bridge/parameter_bridge" for prefix in prefixes())
    return next((str(path) for path in paths if path.is_file()), "")


def _bridge_command(wiring: Wiring, domain_id: str, namespace: str) -> list[str]:
    """Velocities do not go this way: Gazebo's own drive would keep its last command for ever."""
    carried = {
        "/scan": ("LaserScan", nav2_bringup.SCAN_TOPIC),
        "/camera/image": ("Image", wiring.image_topic),
        "/camera/camera_info": ("CameraInfo", wiring.camera_info_topic),
    }
    remaps = [f"__ns:=/{namespace.strip('/')}"]
    remaps += [f"{topic}:={ours}" for topic, (_, ours) in carried.items()]
    return [
        *("env", *(f"{name}={value}" for name, value in partition_variables(domain_id).items())),
        _bridge_program(),
        *(f"{topic}@sensor_msgs/msg/{kind}[gz.msgs.{kind}" for topic, (kind, _) in carried.items()),
        *NO_LOG_FILE,
        *(word for remap in remaps for word in ("-r", remap)),
    ]
