"""The tasks node: carries out errands through the navigator."""

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.robot.runner import TaskRunner
from bci_robot.runtime.component import Component


def build(settings: Settings) -> list[Component]:
    speed = settings.simulation.speed
    home = load_home(settings.home)
    return [TaskRunner(home, settings.robot, settings.link_timeout_s * speed, speed)]
