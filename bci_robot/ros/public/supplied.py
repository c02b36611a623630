"""The topic by which a lab's own decoder or eye tracker supplies selections."""

from typing import Any

from bci_robot_msgs.msg import Selection
from rclpy.node import Node

from bci_robot.messages.asking import SuppliedSelection
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.public.conversions import supplied_selection

TOPIC = "bci/supplied_selection"


class SuppliedSelections(Adapter):
    """Hears reliable and best-effort publishers. A menu is answered once, so twice does no harm."""

    publishes = (SuppliedSelection,)
    mirrored = True

    def __init__(self, node: Node) -> None:
        super().__init__(node)
        for lossy in (False, True):
            self.listen(Selection, TOPIC, self._hear, qos(10, lossy=lossy))

    def _hear(self, message: Any) -> None:
        self.deliver(supplied_selection(message))
