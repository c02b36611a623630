"""The robot's battery, and whether Nav2's servers are alive."""

import math
import time
from importlib.util import find_spec
from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from sensor_msgs.msg import BatteryState

from bci_robot.messages.errands import Battery
from bci_robot.messages.navigation import NavigatorHealth
from bci_robot.robot.bonds import BondWatch
from bci_robot.ros.adapters.adapter import Adapter, qos
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Messages

_BATTERY_EVERY_S = 1.0
_KEPT_PULSES = 400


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
    """Silent where Nav2's `bond` messages are not installed, as beside the mock.

    Some 200 pulses come each second. rclpy's cost for each grows with all that its node listens to,
    so they have a node to themselves, which is emptied before each judgement.
    """

    publishes = (NavigatorHealth,)

    def __init__(self, node: Node, timeout_s: float) -> None:
        super().__init__(node)
        self._watch = BondWatch(timeout_s)
        self._health = NavigatorHealth()
        self._n_heard = 0
        if not find_spec("bond"):
            return
        from bond.msg import Status

        self.period_s = 0.05
        self.node = Node(
            "bci_bonds",
            context=node.context,
            namespace=node.get_namespace(),
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(self.node)
        self.listen(Status, "bond", self._hear, qos(_KEPT_PULSES, lossy=True))

    def tick(self, now_s: float) -> Messages:
        began_s, n_quiet = time.monotonic(), 0
        for _ in range(2 * _KEPT_PULSES):
            n_before = self._n_heard
            self._executor.spin_once(0.0)
            n_quiet = 0 if self._n_heard > n_before else n_quiet + 1
            if n_quiet == 2:
                break
        before, self._health = self._health, NavigatorHealth(self._watch.silent(began_s))
        return () if self._health == before else (self._health,)

    def close(self, now_s: float) -> Messages:
        if self.period_s:
            self._executor.shutdown(0.0)
            self.node.destroy_node()
        return ()

    def _hear(self, pulse: Any) -> None:
        self._n_heard += 1
        self._watch.hear(
            pulse.id, pulse.instance_id, pulse.active, pulse.heartbeat_period, time.monotonic()
        )
