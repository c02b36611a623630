"""Which requests for a task are taken, and how they wait for the dialogue's heartbeat."""

from collections.abc import Callable

from bci_robot.home.home import Home
from bci_robot.home.task_kinds import task_kinds
from bci_robot.messages.errands import TaskRequest, TaskResult
from bci_robot.robot.docking import Power
from bci_robot.robot.skills import TaskFailed

MAX_WAITING = 16


def stands_still(home: Home, request: TaskRequest) -> bool:
    """Such a skill needs no pose and no battery, and leaves the robot on its dock."""
    return request.kind == "skill" and not home.skills[request.target].may_drive


class Admission:
    """Every request gets one result through `send`, and none that has had it runs again."""

    def __init__(self, home: Home, power: Power, send: Callable[[TaskResult], None]) -> None:
        self.waiting: dict[str, tuple[TaskRequest, float]] = {}
        """By id, with the time of asking."""
        self._home = home
        self._kinds = task_kinds()
        self._power = power
        self._send = send
        self._answered: set[str] = set()

    def take(self, request: TaskRequest, now_s: float) -> None:
        if request.id in self.waiting:
            return
        if request.id in self._answered:
            self.refuse(request.id, TaskFailed("link_lost", "That errand has already ended."))
        elif not (request.id and self._knows(request)):
            self.refuse(request.id, TaskFailed("unknown_target"))
        elif self._power.forbids(request.kind, now_s) and not stands_still(self._home, request):
            self.refuse(request.id, TaskFailed("battery_low"))
        elif len(self.waiting) >= MAX_WAITING:
            self.refuse(request.id, TaskFailed("busy"))
        else:
            self.waiting[request.id] = request, now_s

    def refuse(self, id: str, failure: TaskFailed) -> None:
        self.answer(TaskResult(id, "failed", failure.reason, failure.message))

    def answer(self, result: TaskResult) -> None:
        self.waiting.pop(result.id, None)
        self._answered.add(result.id)
        self._send(result)

    def _knows(self, request: TaskRequest) -> bool:
        kind, home = self._kinds.get(request.kind), self._home
        if kind and any(request.target in getattr(home, group) for group in kind.targets):
            return True
        return request.kind == "dock" and request.target == self._power.dock_place in home.places
