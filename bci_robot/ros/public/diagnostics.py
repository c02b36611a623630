"""A node's health on `/diagnostics`, once a second."""

import socket
import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from bci_robot.ros.adapters.convert import ros_text
from bci_robot.ros.adapters.geometry import set_seconds
from bci_robot.ros.public.outlet import Outlet
from bci_robot.stack.health import Health, HealthReporter


def diagnostics(node: Node, node_name: str, speed: float = 1.0) -> Outlet:
    name = node.get_fully_qualified_name().lstrip("/")

    def convert(health: Health, _now_s: float) -> Any:
        status = DiagnosticStatus(
            level=bytes([health.severity]),
            name=name,
            message=ros_text(health.summary),
            hardware_id=socket.gethostname(),
            values=[KeyValue(key=key, value=ros_text(value)) for key, value in health.values],
        )
        message = DiagnosticArray(status=[status])
        set_seconds(message.header.stamp, time.time())
        return message

    return Outlet(node, HealthReporter(node_name, speed), DiagnosticArray, "/diagnostics", convert)
