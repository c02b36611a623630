"""The laser_robot node: a simulated base for the real Nav2 to drive."""

import time

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.runtime.component import Component
from bci_robot.sim.robot.laser_robot import LaserRobot


def build(settings: Settings) -> list[Component]:
    return [LaserRobot(load_home(settings.home), settings, time.time() - time.perf_counter())]
