"""What every task owes, as a check that a lab can run on its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.home.task_kinds import task_kinds
from bci_robot.messages.errands import Heartbeat, Stop, TaskRequest, TaskResult
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.stack.nodes import ROBOT_SIDE, build

_LONGEST_S = 1800.0
_BRAKING_S = 1.5


class _Caller(Component):
    """Stands in for the dialogue."""

    subscribes = (TaskResult, Odometry)
    publishes = (Heartbeat,)
    period_s = 0.1

    def __init__(self) -> None:
        self.paused = False
        self.result: TaskResult | None = None
        self.pose: Pose | None = None
        self.task_id = ""

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, TaskResult):
            self.result = message
        else:
            self.pose = message.pose
        return ()

    def tick(self, now_s: float) -> Messages:
        return (Heartbeat(self.task_id, self.paused),)


def check_task(name: str, target: str, home: str | Path = "") -> str:
    """Run the task `name` on the mock robot: whole, with a pause, and stopped. Gives its report.

    `target` is a place, object or person of `home`, which is the example flat by default. It raises
    AssertionError at the first broken promise.
    """
    if name not in task_kinds():
        raise BciRobotError(f"No task is called {name!r}. Install its package.")

    def require(kept: object, promise: str) -> None:
        if not kept:
            raise AssertionError(f"The task {name} must {promise}.")

    def ends_well(loop: Loop, caller: _Caller, when: str) -> str:
        loop.run(_LONGEST_S, lambda: caller.result is not None)
        result = caller.result
        require(result, f"end within {_LONGEST_S / 60:g} minutes{when}")
        assert result
        require(result.outcome == "succeeded", f"succeed{when}, but it says: {result.message}")
        return result.message

    def holds_still(loop: Loop, caller: _Caller) -> bool:
        loop.run(_BRAKING_S)
        pose = caller.pose
        loop.run(5.0)
        return caller.pose == pose

    with _errand(name, target, home) as (loop, caller):
        began_s = loop.now_s
        report = ends_well(loop, caller, "")
        half_s = (loop.now_s - began_s) / 2
    with _errand(name, target, home) as (loop, caller):
        loop.run(half_s)
        caller.paused = True
        require(holds_still(loop, caller), "hold still while paused")
        caller.paused = False
        ends_well(loop, caller, " after a pause")
    with _errand(name, target, home) as (loop, caller):
        loop.run(half_s)
        loop.publish(Stop("check"))
        require(caller.result, "end when it is stopped")
        require(holds_still(loop, caller), "hold still once stopped")
    return report


@contextmanager
def _errand(name: str, target: str, home: str | Path) -> Iterator[tuple[Loop, _Caller]]:
    settings, caller = Settings.model_validate({"home": str(home)}), _Caller()
    components = [each for node in ROBOT_SIDE for each in build(node, settings)]
    with Loop([*components, caller]) as loop:
        loop.run(1.0)
        caller.task_id = "check"
        loop.publish(TaskRequest(caller.task_id, name, target))
        yield loop, caller
