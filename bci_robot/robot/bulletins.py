"""Tells the gate and the dialogue how a task stands: at each change, and else at a steady rate."""

import math

from bci_robot.messages.errands import Steering, TaskProgress
from bci_robot.runtime.component import Messages

STEERING_PERIOD_S = 0.1
"""In real seconds."""
PROGRESS_PERIOD_S = 0.5


class Bulletins:
    def __init__(self, speed: float) -> None:
        """`speed` is the stack's seconds per real second."""
        self._speed = speed
        self._progress, self._progress_s = TaskProgress("", ""), -math.inf
        self._steering, self._steering_s = Steering(), -math.inf

    def of_steering(self, task_id: str, now_s: float) -> Messages:
        """`task_id` names the task that drives, or is empty."""
        due = task_id and now_s - self._steering_s >= 0.5 * STEERING_PERIOD_S * self._speed
        if not due and task_id == self._steering.task_id:
            return ()
        self._steering, self._steering_s = Steering(task_id), now_s
        return (self._steering,)

    def of_progress(self, progress: TaskProgress, now_s: float) -> Messages:
        before = self._progress
        same = (progress.id, progress.phase, progress.step) == (
            before.id,
            before.phase,
            before.step,
        )
        if same and now_s - self._progress_s < PROGRESS_PERIOD_S:
            return ()
        self._progress, self._progress_s = progress, now_s
        return (progress,)
