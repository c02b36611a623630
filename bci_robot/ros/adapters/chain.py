"""Reads from the ROS graph whether Nav2's velocities must pass through the gate."""

from typing import Any

from rclpy.node import Node

from bci_robot.ros.launching.nav2_parameters import UNMONITORED
from bci_robot.ros.wiring import Wiring

GATE = "bci_gate"
CHAIN = ("collision_monitor", "velocity_smoother", "controller_server", "behavior_server")
"""Nav2's nodes that pass a velocity on, from the last to the first."""
TWISTS = ("geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped")


def senders(node: Node, topic: str) -> set[str]:
    return _names(node.get_publishers_info_by_topic(topic))


def bypass(node: Node, wiring: Wiring) -> str:
    """Empty unless Nav2 drives the base past the gate; then the cause and the fix."""
    into, out_of = wiring.velocity_in_topic, wiring.velocity_out_topic
    direct = senders(node, out_of) - {GATE}
    found = next(((name, out_of) for name in CHAIN if name in direct), None)
    if not found and not senders(node, into) - set(UNMONITORED):
        found = _other_way(node, wiring, direct - set(UNMONITORED))
    if not found:
        return ""
    name, topic = found
    fix = f"Set collision_monitor's cmd_vel_out_topic to {into}: `bci-robot rewire` does it."
    if name in CHAIN[1:]:
        fix = f"Remap its output to {into}, or run a collision_monitor with that cmd_vel_out_topic."
    return f"Nav2's {name} sends to {topic}, past the gate. {fix}"


def _other_way(node: Node, wiring: Wiring, direct: set[str]) -> tuple[str, str] | None:
    """Nothing feeds the gate. That is no bypass while Nav2 starts, or has lost a node."""
    navigators = node.get_publishers_info_by_topic(f"{wiring.navigate_action}/_action/status")
    if not navigators:
        return None
    namespace = navigators[0].node_namespace
    present = node.get_node_names_and_namespaces()
    if not any((name, namespace) in present for name in CHAIN):
        return (min(direct), wiring.velocity_out_topic) if direct else None
    for topic, types in node.get_topic_names_and_types():
        if set(types) & set(TWISTS):
            ends = node.get_publishers_info_by_topic(topic)
            sending = _names([each for each in ends if each.node_namespace == namespace])
            hearing = _names(node.get_subscriptions_info_by_topic(topic))
            if CHAIN[0] in sending and hearing - {GATE, *CHAIN}:
                return CHAIN[0], topic
    return None


def _names(ends: list[Any]) -> set[str]:
    # DDS tells of an endpoint a moment before ROS tells whose it is.
    return {each.node_name for each in ends} - {"_NODE_NAME_UNKNOWN_"}
