"""The mock_robot role: a simulated robot, with Gazebo's physics or without."""

from bci_robot.parts import Part
from bci_robot.robot.home import load_home
from bci_robot.settings import Settings
from bci_robot.sim.mock_robot import MockRobot


def build(settings: Settings) -> list[Part]:
    home = load_home(settings.home)
    if settings.robot.kind != "gazebo":
        return [MockRobot(home, settings)]
    from bci_robot.sim.gazebo.base import GazeboBase

    return [MockRobot(home, settings, GazeboBase(home))]
