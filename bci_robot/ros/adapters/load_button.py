"""A button on the robot or on its gamepad, by which a helper says that the tray is loaded."""

from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import Joy

from bci_robot.messages.skills import Loaded
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.wiring import Wiring


class LoadButton(Adapter):
    """It delivers `Loaded` without declaring it, so that the topic of that name is heard too."""

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self._index = wiring.loaded_button
        self._is_down = False
        self.listen(Joy, wiring.joy_topic, self._hear, qos(10, lossy=True))

    def _hear(self, joy: Any) -> None:
        was_down = self._is_down
        self._is_down = self._index < len(joy.buttons) and bool(joy.buttons[self._index])
        if self._is_down and not was_down:
            self.deliver(Loaded(True))
