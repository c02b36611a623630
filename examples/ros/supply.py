"""Selects these items in turn, as an eye tracker would: python supply.py wake kitchen yes"""

import sys
from contextlib import suppress

import rclpy
from bci_robot_msgs.msg import Menu, Selection
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
wanted, menu = sys.argv[1:], Menu()
rclpy.init()
node = rclpy.create_node("supply_example")
publisher = node.create_publisher(Selection, "bci/supplied_selection", 10)


def on_menu(message):
    global menu
    menu = message


def on_selection(selection):
    if selection.supplied and wanted[:1] == [selection.item_id]:
        print(f"selected: {wanted.pop(0)}", flush=True)


def supply():
    # With no item it says only that the person is being read, which lets the robot move.
    offered = wanted and any(item.id == wanted[0] for item in menu.items)
    selection = Selection(menu_id=menu.id, item_id=wanted[0] if offered else "", probability=0.99)
    selection.header.stamp = node.get_clock().now().to_msg()
    if node.count_publishers("bci/selection"):  # else we could not hear that it was taken
        publisher.publish(selection)


node.create_subscription(Menu, "bci/menu", on_menu, LATCHED)
node.create_subscription(Selection, "bci/selection", on_selection, 10)
node.create_timer(0.25, supply)
with suppress(KeyboardInterrupt, ExternalShutdownException):
    rclpy.spin(node)
