"""Prints each change in a node's health, and in what RViz would draw, until Ctrl-C."""

from contextlib import suppress

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile
from visualization_msgs.msg import MarkerArray

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
rclpy.init()
node = rclpy.create_node("monitor_example")
last_lines = {}


def show(name, line):
    if line != last_lines.get(name):
        last_lines[name] = line
        print(f"{name}: {line}", flush=True)


def on_diagnostics(message):
    for status in message.status:
        level = ("OK", "WARN", "ERROR", "STALE")[ord(status.level)]
        show(status.name, f"{level} {status.message}")


def on_markers(message):
    show("markers", " ".join(sorted({marker.ns for marker in message.markers if marker.ns})))


node.create_subscription(DiagnosticArray, "/diagnostics", on_diagnostics, 50)
node.create_subscription(MarkerArray, "bci/visualization", on_markers, LATCHED)
with suppress(KeyboardInterrupt, ExternalShutdownException):
    rclpy.spin(node)
