"""The tasks node's adapters for all but the base."""

from rclpy.node import Node

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.ros.adapters.adapter import Adapter
from bci_robot.ros.adapters.camera import CameraReader
from bci_robot.ros.adapters.lab_client import LabClient
from bci_robot.ros.adapters.load_button import LoadButton
from bci_robot.ros.wiring import Wiring


def equipment_adapters(node: Node, settings: Settings, wiring: Wiring) -> list[Adapter]:
    return [
        LabClient(node, load_home(settings.home), wiring),
        CameraReader(node, wiring, settings.camera.rate_hz, settings.simulation.speed),
        LoadButton(node, wiring),
    ]
