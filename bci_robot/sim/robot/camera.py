"""Detections for a simulated robot that has no camera, such as Nav2's own TurtleBot."""

from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.home.home import Home
from bci_robot.messages.errands import People
from bci_robot.messages.navigation import Detections, Odometry
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.robot.planner import Planner
from bci_robot.sim.robot.scene import Scene

FRAME_S = 0.2


class SimulatedCamera(Component):
    """Reports what the home file puts in the robot's line of sight."""

    subscribes = (Odometry,)
    publishes = (Detections, People)

    def __init__(self, home: Home, settings: Settings) -> None:
        faults: set[str] = set(settings.robot.faults)
        self._scene = Scene(home, Planner(home.floor), faults, settings.simulation.seed)
        self._frame_s = -FRAME_S

    def handle(self, message: Any, now_s: float) -> Messages:
        time_s = message.time_s or now_s
        if 0 <= time_s - self._frame_s < FRAME_S:
            return ()
        self._frame_s = time_s
        people = self._scene.people(time_s)
        return self._scene.look(message.pose, people), people
