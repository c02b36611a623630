"""A simulated robot in its home: navigator, base and camera, behind Nav2's interfaces."""

import math
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.home.home import Home
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import Battery, People
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.robot.base import Base, BaseState, KinematicBase
from bci_robot.sim.robot.charger import Charger
from bci_robot.sim.robot.navigator import Navigator
from bci_robot.sim.robot.planner import Planner
from bci_robot.sim.robot.scene import Scene

LONGEST_STEP_S = 0.2
BRAKING_ROOM_M = 0.12
PEOPLE_FAULTS_AFTER_S = 8.0
_STILL = nav.BaseVelocity(0.0, 0.0)


class MockRobot(Component):
    """The navigator's commands reach the base only by way of the gate.

    The world has its own clock, which the odometry carries. Run faster than real time, it waits
    for the gate's answer to each command, so a busy machine slows it and cannot make it swerve.
    Add to `faults`, or take from it, at any time.
    """

    subscribes: tuple[type, ...] = (
        *(nav.NavigateGoal, nav.SpinGoal, nav.DockGoal),
        *(nav.GoalUpdate, nav.GoalCancel, nav.BaseVelocity),
    )
    publishes: tuple[type, ...] = (
        *(nav.GoalReply, nav.GoalFeedback, nav.GoalResult, nav.WantedVelocity),
        *(nav.Odometry, nav.Detections, People, Battery),
    )

    def __init__(self, home: Home, settings: Settings, base: Base | None = None) -> None:
        speed, speed_up = settings.simulation.speed, settings.robot.speed_up
        rate = speed * speed_up
        self._step_s = min(0.1 * rate, LONGEST_STEP_S)
        self.period_s = self._step_s / speed_up
        self._idle_period_s = max(0.1 * rate, min(0.5, 0.5 * rate))
        self._waits_for_gate = rate > 1
        self._timeout_s = settings.link_timeout_s * speed

        self.faults: set[str] = set(settings.robot.faults)
        planner = Planner(home.floor, settings.robot.radius_m)
        self.scene = Scene(home, planner, self.faults, settings.simulation.seed)
        dock = settings.robot.dock_place
        self.charger = Charger(home.pose(dock) if dock else None, self.faults)
        self._navigator = Navigator(planner, self.faults, self.charger)
        self._base = base or KinematicBase(planner, home.start_pose())
        self.state = BaseState(home.start_pose())
        self.time_s = 0.0
        self.contacts = 0
        """Steps in which the robot touched a wall or furniture."""

        self._command = _STILL
        self._command_s = self._sensed_s = self._shown_s = -math.inf
        self._follow_s = math.inf
        self._asked_s: float | None = None
        self._gate_is_silent = False
        self._stepping = False

    def start(self, now_s: float) -> Messages:
        self.state = self._base.open()
        return self._sense()

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, nav.BaseVelocity):
            is_finite = math.isfinite(message.linear_m_s + message.angular_rad_s)
            self._command, self._command_s = message if is_finite else _STILL, now_s
            self._asked_s, self._gate_is_silent = None, False
            return ()
        if isinstance(message, nav.NavigateGoal) and message.follow:
            self._follow_s = min(self._follow_s, self.time_s)
        self._navigator.hear(message, self.time_s)
        return self._replies()

    def tick(self, now_s: float) -> Messages:
        if now_s - self._command_s > self._timeout_s:
            self._command = _STILL
        if not self._stepping:
            if self._is_idle():
                self.time_s += self._step_s
                due = self.time_s - self._sensed_s >= self._idle_period_s - 1e-6
                return self._sense() if due else ()
            if self._is_waiting_for_gate(now_s):
                return ()
            self._base.step(self._command, self._step_s)
        state = self._base.read()
        self._stepping = state is None
        if state is None:
            return ()
        self.state = state
        self.time_s += self._step_s
        self.contacts += state.touching
        if not self._navigator.busy:
            return self._sense()
        wanted = self._navigator.step(self._odometry())
        if wanted.linear_m_s > 0 and state.room_ahead_m < BRAKING_ROOM_M + 0.4 * state.linear_m_s:
            wanted = nav.WantedVelocity(0.0, wanted.angular_rad_s)
        self._asked_s = now_s
        return (*self._sense(), *self._replies(), wanted)

    def close(self, now_s: float) -> Messages:
        self._base.close()
        return ()

    def _is_idle(self) -> bool:
        moving = self.state.linear_m_s or self.state.angular_rad_s
        return not (moving or self._navigator.busy) and self._command == _STILL

    def _is_waiting_for_gate(self, now_s: float) -> bool:
        if self._asked_s is None or self._gate_is_silent or not self._waits_for_gate:
            return False
        self._gate_is_silent = now_s - self._asked_s > self._timeout_s
        return not self._gate_is_silent

    def _odometry(self) -> nav.Odometry:
        state = self.state
        return nav.Odometry(state.pose, state.linear_m_s, state.angular_rad_s, self.time_s)

    def _sense(self) -> Messages:
        self._sensed_s = self.time_s
        self.scene.followed = self.time_s - self._follow_s > PEOPLE_FAULTS_AFTER_S
        people = self.scene.people(self.time_s)
        moving = bool(self.state.linear_m_s or self.state.angular_rad_s)
        sensed: list[Any] = [*self.charger.report(self.state.pose, moving, self.time_s)]
        if "not_localised" not in self.faults:
            sensed += self._odometry(), self.scene.look(self.state.pose, people)
        if self.time_s - self._shown_s >= self._idle_period_s - 1e-6:
            self._shown_s = self.time_s
            sensed.append(people)
        return sensed

    def _replies(self) -> Messages:
        replies, self._navigator.outbox = self._navigator.outbox, []
        return replies
