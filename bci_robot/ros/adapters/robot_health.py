"""The robot's battery, and whether Nav2's servers are alive."""

import math
import time
from importlib.util import find_spec
from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import BatteryState

from bci_robot.messages.errands import Battery
from bci_robot.messages.navigation import NavigatorHealth
from bci_robot.robot.bonds import BondWatch
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages

_BATTERY_EVERY_S = 1.0


class BatteryReader(Adapter):
    publishes = (Battery,)
    mirrored = True

    def __init__(self, node: Node, wiring: Wiring) -> None:
        super().__init__(node)
        self._last, self._last_s = Battery(math.nan), -math.inf
        self.listen(BatteryState, wiring.battery_topic, self._hear, qos(1, lossy=True))

    def _hear(self, state: Any) -> None:
        battery, now_s = battery_of(state), time.monotonic()
        due = now_s - self._last_s >= _BATTERY_EVERY_S
        if battery and (due or battery.charging != self._last.charging):
            self._last, self._last_s = battery, now_s
            self.deliver(battery)


def battery_of(state: Any) -> Battery | None:
    """None if the driver does not know the charge."""
    # A TurtleBot 3 counts to 100. A driver that measures nothing leaves NaN, or zeros.
    share = state.percentage / 100 if state.percentage > 1.5 else state.percentage
    if not share > 0:
        return None
    status = state.power_supply_status
    charging = status in (state.POWER_SUPPLY_STATUS_CHARGING, state.POWER_SUPPLY_STATUS_FULL) or (
        status == state.POWER_SUPPLY_STATUS_UNKNOWN and state.current > 0
    )
    return Battery(min(share, 1.0), bool(charging))


class Bonds(Adapter):
    """Silent where Nav2's `bond` messages are not installed, as beside the mock."""

    publishes = (NavigatorHealth,)

    def __init__(self, node: Node, timeout_s: float) -> None:
        super().__init__(node)
        self._watch = BondWatch(timeout_s)
        self._health = NavigatorHealth()
        if find_spec("bond"):
            from bond.msg import Status

            self.period_s = 0.04
            self.listen(Status, "bond", self._hear, qos(100, lossy=True))

    def tick(self, now_s: float) -> Messages:
        before, self._health = self._health, NavigatorHealth(self._watch.silent(time.monotonic()))
        return () if self._health == before else (self._health,)

    def _hear(self, pulse: Any) -> None:
        self._watch.hear(
            pulse.id, pulse.instance_id, pulse.active, pulse.heartbeat_period, time.monotonic()
        )
