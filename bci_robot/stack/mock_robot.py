"""The mock_robot node: a simulated robot, with Gazebo's physics or without."""

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.runtime.component import Component
from bci_robot.sim.robot.mock_robot import MockRobot


def build(settings: Settings) -> list[Component]:
    home = load_home(settings.home)
    if settings.robot.kind != "gazebo":
        return [MockRobot(home, settings)]
    from bci_robot.sim.gazebo.base import GazeboBase

    return [MockRobot(home, settings, GazeboBase(home))]
