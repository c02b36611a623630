"""The tasks node: carries out errands through the navigator."""

from bci_robot.config.settings import Settings
from bci_robot.display.speech import RobotVoice, voice_command
from bci_robot.home.home import load_home
from bci_robot.robot.runner import TaskRunner
from bci_robot.runtime.component import Component


def build(settings: Settings) -> list[Component]:
    speed = settings.simulation.speed
    home = load_home(settings.home)
    runner = TaskRunner(
        home, settings.robot, settings.link_timeout_s * speed, speed, settings.camera
    )
    if settings.robot.kind != "nav2" or not (settings.robot.speak and voice_command(home.language)):
        return [runner]
    return [runner, RobotVoice(home.language)]
