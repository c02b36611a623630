"""What a viewer draws over the robot's map: the places, the goal and what was just seen."""

import math
from dataclasses import dataclass
from typing import Any

from bci_robot.home.home import Home
from bci_robot.messages.errands import TaskResult
from bci_robot.messages.navigation import (
    Detection,
    Detections,
    GoalCancel,
    GoalResult,
    GoalUpdate,
    NavigateGoal,
    Pose,
)
from bci_robot.runtime.component import Component, Messages

SEEN_FOR_S = 2.0


@dataclass(frozen=True)
class Overlay:
    places: tuple[tuple[str, Pose], ...]
    """Each with its label."""
    goal: Pose | None = None
    seen: tuple[Detection, ...] = ()


class OverlayReporter(Component):
    """Reports a changed overlay at its next tick, however fast the camera is."""

    subscribes = (NavigateGoal, GoalUpdate, GoalCancel, GoalResult, TaskResult, Detections)
    publishes = (Overlay,)

    def __init__(self, home: Home, period_s: float = 0.5) -> None:
        self.period_s = period_s
        self._places = tuple((home.label(place), home.pose(place)) for place in home.places)
        self._goal_id = 0
        self._goal: Pose | None = None
        self._seen: tuple[Detection, ...] = ()
        self._seen_s = -math.inf
        self._told: Overlay | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case NavigateGoal():
                self._goal_id, self._goal = message.id, message.pose
            case GoalUpdate(pose) if self._goal:
                self._goal = pose
            case GoalResult(self._goal_id) | GoalCancel(self._goal_id | 0) | TaskResult():
                self._goal = None
            case Detections(seen):
                self._seen, self._seen_s = seen, now_s
        return ()

    def tick(self, now_s: float) -> Messages:
        seen = self._seen if now_s - self._seen_s < SEEN_FOR_S else ()
        before, self._told = self._told, Overlay(self._places, self._goal, seen)
        return () if before == self._told else (self._told,)
