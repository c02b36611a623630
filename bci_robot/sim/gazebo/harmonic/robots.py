"""The robot in Harmonic as a component: with our navigator on board, or as a base for Nav2."""

import math
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.home.home import Home
from bci_robot.messages.errands import People
from bci_robot.messages.navigation import BaseVelocity, Detection, Detections
from bci_robot.messages.sensors import CameraFrame, FrameSearched, LaserSweep, WheelOdometry
from bci_robot.robot.markers import MarkerDetector
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.gazebo.harmonic.base import HarmonicBase
from bci_robot.sim.gazebo.harmonic.scene import RenderedScene
from bci_robot.sim.robot.base import BaseState
from bci_robot.sim.robot.mock_robot import MockRobot

COMMAND_TIMEOUT_S = 0.5
"""As a TurtleBot 4's base, it stops when commands have ceased for this long."""
_SENSED = (WheelOdometry, LaserSweep, CameraFrame)
_STILL = BaseVelocity(0.0, 0.0)


class SelfNavigatingRobot(MockRobot):
    """The mock with Harmonic's body and sensors. Its navigator is given the true pose.

    Run faster than life, it waits for the marker node as it does for the gate, so that a busy
    machine cannot make it overlook things.
    """

    subscribes = (*MockRobot.subscribes, FrameSearched)
    publishes = (*MockRobot.publishes, *_SENSED)

    def __init__(self, home: Home, settings: Settings) -> None:
        scene = RenderedScene(home, settings, set(settings.robot.faults))
        # An empty report from geometry would contradict the markers found in the same instant.
        self._withheld = Detections(()) if scene.markers else None
        self.base = HarmonicBase(home, settings, scene)
        super().__init__(home, settings, self.base)
        self.scene = scene
        self._frame_s = 0.0
        self._searched_s = math.inf
        """Infinite while there is no marker node to wait for."""
        self._waiting_since_s = math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        if not isinstance(message, FrameSearched):
            return super().handle(message, now_s)
        self._searched_s, self._waiting_since_s = message.time_s, math.inf
        return ()

    def tick(self, now_s: float) -> Messages:
        if not self.base.warm_up():
            return ()
        if self._waits_for_gate and self._searched_s < self._frame_s - 1e-3:
            self._waiting_since_s = min(self._waiting_since_s, now_s)
            if now_s - self._waiting_since_s < self._timeout_s / 3:
                return ()
            self._searched_s = math.inf
        return super().tick(now_s)

    def _is_idle(self) -> bool:
        return False  # People walk, and the camera runs, while the robot stands.

    def _sense(self) -> Messages:
        if not self.base.is_warm:
            return ()  # An errand waits for the first pose.
        self.time_s = self.base.time_s
        sensed = (each for each in super()._sense() if each != self._withheld)
        readings = self.base.readings()
        taken_s = (each.time_s for each in readings if isinstance(each, CameraFrame))
        self._frame_s = max(taken_s, default=self._frame_s)
        return [*readings, *sensed]


class DrivenRobot(Component):
    """Wheels and sensors alone, at life's pace. It tells nobody where it truly is."""

    subscribes = (BaseVelocity,)
    publishes = (*_SENSED, Detections, People)
    period_s = 0.05

    def __init__(self, home: Home, settings: Settings) -> None:
        self.faults: set[str] = set(settings.robot.faults)
        self.scene = RenderedScene(home, settings, self.faults)
        self.base = HarmonicBase(home, settings, self.scene)
        self._command, self._command_s = _STILL, -math.inf
        self._stepped_s = -math.inf
        self._stepping = False

    @property
    def state(self) -> BaseState:
        return self.base.state

    @property
    def time_s(self) -> float:
        return self.base.time_s

    def start(self, now_s: float) -> Messages:
        self.base.open()
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        is_finite = math.isfinite(message.linear_m_s + message.angular_rad_s)
        self._command, self._command_s = message if is_finite else _STILL, now_s
        return ()

    def tick(self, now_s: float) -> Messages:
        if not self.base.warm_up():
            return ()
        if not self._stepping:
            is_fresh = now_s - self._command_s <= COMMAND_TIMEOUT_S
            # A longer step makes up for a slow frame. Beyond that, the world falls behind.
            seconds = min(max(now_s - self._stepped_s, self.period_s), 2 * self.period_s)
            self._stepped_s = now_s
            self.base.step(self._command if is_fresh else _STILL, seconds)
        self._stepping = self.base.read() is None
        return () if self._stepping else self._sense()

    def close(self, now_s: float) -> Messages:
        self.base.close()
        return ()

    def _sense(self) -> Messages:
        sensed: list[Any] = self.base.readings()
        if any(isinstance(each, CameraFrame) for each in sensed):
            people = self.scene.people(self.base.time_s)
            unmarked = self.scene.look(self.base.state.pose, people)
            sensed += [people, unmarked] if unmarked.seen or not self.scene.markers else [people]
        return sensed


class MarkerFinder(Component):
    """The marker node's work, for a stack that runs without ROS."""

    subscribes = (CameraFrame,)
    publishes = (Detections,)

    def __init__(self, home: Home) -> None:
        self._detector = MarkerDetector(home)

    def handle(self, message: Any, now_s: float) -> Messages:
        pose = message.seen_from
        cos, sin = math.cos(pose.yaw_rad), math.sin(pose.yaw_rad)
        seen = tuple(
            Detection(
                each.class_id,
                each.score,
                pose.x_m + each.z_m * cos + each.x_m * sin,
                pose.y_m + each.z_m * sin - each.x_m * cos,
                str(each.number),
            )
            for each in self._detector.detect(message.rgb, message.camera_matrix)
        )
        return (Detections(seen),)
