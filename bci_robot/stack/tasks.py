"""The tasks role: carries out errands through the navigator."""

from bci_robot.parts import Part
from bci_robot.robot.home import load_home
from bci_robot.robot.runner import TaskRunner
from bci_robot.settings import Settings


def build(settings: Settings) -> list[Part]:
    speed = settings.simulation.speed
    home = load_home(settings.home)
    return [TaskRunner(home, settings.robot, settings.link_timeout_s * speed, speed)]
