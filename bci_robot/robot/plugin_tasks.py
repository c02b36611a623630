"""What a task plug-in is promised of the robot, and how it is kept from harming the rest."""

import inspect
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Protocol

from bci_robot.messages.navigation import Pose
from bci_robot.robot.skills import Steps, TaskFailed
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.plugins import Plugin
from bci_robot.runtime.terminal import tell


class TaskHome(Protocol):
    """The home file. `places`, `objects` and `people` hold the ids of each."""

    @property
    def places(self) -> Collection[str]: ...

    @property
    def objects(self) -> Collection[str]: ...

    @property
    def people(self) -> Collection[str]: ...

    def label(self, id: str) -> str:
        """What a place, object or person is called."""

    def pose(self, place: str) -> Pose:
        """Where a place is, and which way to face there."""


class TaskRobot(Protocol):
    """The robot, as a task sees it. Call each step with `yield from`.

    A step that cannot be done raises `TaskFailed`. Stop and pause need no code: a paused task is
    not stepped, and a stopped one is closed, which runs its `finally` blocks.
    """

    @property
    def home(self) -> TaskHome: ...

    @property
    def pose(self) -> Pose:
        """Where the robot is now, in the map's frame."""

    @property
    def time_s(self) -> float:
        """The time spent on this task, without pauses."""

    def go_to(self, target: str) -> Steps[None]:
        """Drive to a place, or search for an object or a person and come close."""

    def drive(self, pose: Pose, until: Callable[[], object] = bool) -> Steps[None]:
        """Drive to a pose, or until `until()` holds."""

    def turn(self, angle_rad: float, until: Callable[[], object] = bool) -> Steps[bool]:
        """Spin on the spot, anticlockwise. Gives False if there was no room."""

    def wait(self, seconds: float, until: Callable[[], object] = bool) -> Steps[None]:
        """Stand still for so long, or until `until()` holds."""

    def come_back(self, began_at: Pose, news: str) -> Steps[None]:
        """Return to the user's place, or else to `began_at`. A failure still tells the `news`."""


def plugin_task(plugin: Plugin) -> Callable[[TaskRobot, str], Steps[str]]:
    """Loads it, and raises if it cannot be a task."""
    task = plugin.load()
    try:
        inspect.signature(task).bind("robot", "target")
    except (TypeError, ValueError) as error:
        raise plugin.broken("it must take (robot, target)") from error
    return task


def run_plugin(plugin: Plugin, robot: TaskRobot, target: str) -> Steps[str]:
    """Its steps. Whatever goes wrong in them fails this errand alone, and is told in one line."""
    steps = None
    try:
        steps = plugin_task(plugin)(robot, target)
        if not inspect.isgenerator(steps):
            raise plugin.broken("it is not a generator, so it needs a `yield from robot...`")
        while True:
            # Not `yield from`, through which an error in its clean-up would reach the runner.
            next(steps)
            yield
    except StopIteration as done:
        return "Done." if done.value is None else str(done.value)
    except TaskFailed:
        raise
    except (Exception, SystemExit) as error:
        tell(str(error if isinstance(error, BciRobotError) else plugin.broken(error)))
        raise TaskFailed("task_broken", f"The task {plugin.name} does not work.") from error
    finally:
        if inspect.isgenerator(steps):
            with suppress(Exception):
                steps.close()
