"""Which node serves which part of the public interface: the one that already has its facts."""

from rclpy.node import Node

from bci_robot.config.settings import Settings
from bci_robot.ros.adapters.adapter import Adapter
from bci_robot.ros.public.diagnostics import diagnostics
from bci_robot.ros.wiring import Wiring


def public_adapters(
    node: Node, node_name: str, settings: Settings, wiring: Wiring
) -> list[Adapter]:
    # Imported by node, since each interface package costs a node memory.
    speed = settings.simulation.speed
    adapters: list[Adapter] = [diagnostics(node, node_name, speed)]
    if node_name in ("acquisition", "decoder", "dialogue"):
        from bci_robot.ros.public.user_side import user_side_adapters

        adapters += user_side_adapters(node, node_name, settings)
    if node_name == "tasks":
        from bci_robot.home.home import load_home
        from bci_robot.ros.public.rviz import visualization

        adapters.append(visualization(node, load_home(settings.home), wiring.map_frame, speed))
    return adapters
