"""The gate node: stands between the navigator and the base."""

from bci_robot.config.settings import Settings
from bci_robot.robot.gate import Gate
from bci_robot.robot.interlock_beacon import InterlockBeacon
from bci_robot.runtime.component import Component


def build(settings: Settings) -> list[Component]:
    timeout_s = settings.link_timeout_s * settings.simulation.speed
    gate = Gate(timeout_s, settings.robot.max_linear_m_s, settings.robot.max_angular_rad_s)
    return [gate, InterlockBeacon(0.1 * settings.simulation.speed)]
