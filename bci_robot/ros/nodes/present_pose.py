"""Asks the robot where it is."""

import time
from typing import Any

from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.ros.launching.interfaces import activate
from bci_robot.ros.wiring import Wiring, namespace_arguments
from bci_robot.runtime.errors import BciRobotError

_STILL_M_S = 0.02
_STILL_RAD_S = 0.05


def present_pose(wiring: Wiring, wait_s: float, namespace: str = "") -> Pose:
    """The pose on the map of a robot that stands still, from its odometry and tf."""
    activate()
    from bci_robot.ros.adapters.perception import Perception
    from bci_robot.ros.nodes.stack_node import opened

    odometry_topic, map_frame = wiring.odometry_topic, wiring.map_frame
    heard: list[Odometry] = []
    with opened("bci_place", namespace_arguments(namespace)) as (node, inbox):
        perception = Perception(node, wiring)
        perception.deliver = lambda each: heard.append(each) if isinstance(each, Odometry) else None
        deadline_s = time.monotonic() + wait_s
        while time.monotonic() < deadline_s:
            inbox.spin_once(0.1)
            if heard and _is_still(heard[-1]):
                return heard[-1].pose
        if heard:
            raise BciRobotError("The robot is moving. Let it stand still, then try again.")
        if not node.count_publishers(odometry_topic):
            fix = elsewhere(node, odometry_topic) or "Start the robot, and check ROS_DOMAIN_ID."
            raise BciRobotError(f"Nothing publishes {odometry_topic}. {fix}")
    raise BciRobotError(
        f"The robot does not know where it is on {map_frame}. Give it its initial pose first."
    )


def elsewhere(node: Any, topic: str) -> str:
    """The advice for a topic that is published in another namespace than the node's, or ""."""
    ending = f"/{topic.lstrip('/')}"
    found = sorted(
        name.removesuffix(ending) or "/"
        for name, _ in node.get_topic_names_and_types()
        if name.endswith(ending) and node.count_publishers(name)
    )
    return f"Pass --namespace {' or '.join(found[:5])}, where it is." if found else ""


def _is_still(odometry: Odometry) -> bool:
    return abs(odometry.linear_m_s) < _STILL_M_S and abs(odometry.angular_rad_s) < _STILL_RAD_S
