"""The gate role: stands between the navigator and the base."""

from bci_robot.parts import Part
from bci_robot.robot.gate import Gate
from bci_robot.settings import Settings


def build(settings: Settings) -> list[Part]:
    timeout_s = settings.link_timeout_s * settings.simulation.speed
    return [Gate(timeout_s, settings.robot.max_linear_m_s, settings.robot.max_angular_rad_s)]
