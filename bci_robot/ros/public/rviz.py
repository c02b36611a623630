"""The home's places, the goal and the detections, as markers for RViz."""

from typing import Any

from rclpy.node import Node
from visualization_msgs.msg import Marker, MarkerArray

from bci_robot.home.home import Home
from bci_robot.messages.navigation import Pose
from bci_robot.robot.overlay import Overlay, OverlayReporter
from bci_robot.ros.adapters import geometry
from bci_robot.ros.adapters.convert import ros_text
from bci_robot.ros.public.outlet import Outlet

TOPIC = "bci/visualization"
_COLOURS = {"places": (0.2, 0.5, 1.0), "goal": (0.1, 0.8, 0.3), "detections": (1.0, 0.6, 0.0)}
_SIZES_M = {
    Marker.ARROW: (0.5, 0.08, 0.08),
    Marker.SPHERE: (0.25, 0.25, 0.25),
    Marker.TEXT_VIEW_FACING: (0.0, 0.0, 0.25),
}
_TEXT_HEIGHT_M = 0.5


def visualization(node: Node, home: Home, frame: str, speed: float) -> Outlet:
    reporter = OverlayReporter(home, 0.5 * speed)
    return Outlet(
        node, reporter, MarkerArray, TOPIC, lambda overlay, _: marker_array(overlay, frame), True
    )


def marker_array(overlay: Overlay, frame: str) -> Any:
    """The whole picture. Its stamps are 0, which RViz draws under any clock."""
    wipe = Marker(action=Marker.DELETEALL)
    wipe.header.frame_id = frame
    markers = [wipe]

    def draw(group: str, shape: int, pose: Pose, text: str = "") -> None:
        marker = Marker(ns=group, id=len(markers), type=shape, text=ros_text(text))
        marker.header.frame_id = frame
        geometry.set_pose(marker.pose, pose)
        marker.pose.position.z = _TEXT_HEIGHT_M if text else 0.1 * (group != "places")
        geometry.set_vector(marker.scale, _SIZES_M[shape])
        colour = marker.color
        colour.r, colour.g, colour.b, colour.a = (*_COLOURS[group], 1.0)
        markers.append(marker)

    for label, pose in overlay.places:
        draw("places", Marker.ARROW, pose)
        draw("places", Marker.TEXT_VIEW_FACING, pose, label)
    if overlay.goal:
        draw("goal", Marker.ARROW, overlay.goal)
    for seen in overlay.seen:
        pose = Pose(seen.x_m, seen.y_m)
        draw("detections", Marker.SPHERE, pose)
        draw("detections", Marker.TEXT_VIEW_FACING, pose, f"{seen.class_id} {seen.score:.0%}")
    return MarkerArray(markers=markers)
