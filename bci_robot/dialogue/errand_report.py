"""Tells observers the whole of each errand's standing, from its request to its end."""

import math
from dataclasses import dataclass, replace
from typing import Any

from bci_robot.messages.errands import TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.runtime.component import Component, Messages

RESULT_WAIT_S = 10.0


@dataclass(frozen=True)
class ErrandReport:
    request: TaskRequest
    progress: TaskProgress
    result: TaskResult | None = None


class ErrandReporter(Component):
    """Every errand ends in a result, even one that a dead robot never answers."""

    subscribes = (TaskRequest, TaskProgress, TaskResult, TaskCancel)
    publishes = (ErrandReport,)

    def __init__(self, speed: float = 1.0) -> None:
        self.period_s = 0.5 * speed
        self._running: ErrandReport | None = None
        self._give_up_s = math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, TaskRequest):
            # The robot does one errand at a time, and the last report must be of the present one.
            ended = self._end("stopped", "", "Another errand took its place.")
            self._running = ErrandReport(message, TaskProgress(message.id, ""))
            return (*ended, self._running)
        if not self._running or message.id != self._running.request.id:
            return ()
        if isinstance(message, TaskCancel):
            self._give_up_s = min(self._give_up_s, now_s + RESULT_WAIT_S)
            return ()
        if isinstance(message, TaskResult):
            return self._close(message)
        self._running = replace(self._running, progress=message)
        return (self._running,)

    def tick(self, now_s: float) -> Messages:
        if now_s < self._give_up_s:
            return ()
        return self._end("failed", "no_reply", "The robot did not answer.")

    def close(self, now_s: float) -> Messages:
        return self._end("stopped", "", "The program ended.")

    def _end(self, outcome: Any, reason: str, words: str) -> Messages:
        task_id = self._running.request.id if self._running else ""
        return self._close(TaskResult(task_id, outcome, reason, words))

    def _close(self, result: TaskResult) -> Messages:
        ended, self._running, self._give_up_s = self._running, None, math.inf
        return (replace(ended, result=result),) if ended else ()
