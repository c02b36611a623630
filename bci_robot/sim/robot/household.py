"""What happens round a simulated robot: someone loads its tray, and its lab's servers answer."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

from bci_robot.home.home import Home
from bci_robot.messages.calls import Call, CallCancel, CallFeedback, CallResult
from bci_robot.messages.skills import Carrying, Loaded, LoadWanted, RobotSpeech
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.robot.base import BaseState
from bci_robot.sim.robot.scene import Scene

EARSHOT_M = 3.0
REACH_M = 2.0
LOADING_S = 6.0
ACTION_S = 4.0
DROPS_AFTER_M = 1.5


class SimulatedWorld(Protocol):
    @property
    def scene(self) -> Scene: ...

    @property
    def state(self) -> BaseState: ...

    @property
    def time_s(self) -> float: ...

    @property
    def faults(self) -> set[str]: ...


def _position_m(world: SimulatedWorld) -> tuple[float, float]:
    return world.state.pose.x_m, world.state.pose.y_m


class LoadSensor(Component):
    """Feels what is on the tray or in the gripper."""

    publishes = (Carrying,)

    def __init__(self, world: SimulatedWorld, period_s: float) -> None:
        self.period_s = period_s
        self._world = world
        self._loaded_at_m: tuple[float, float] | None = None
        self._news: list[Carrying] = []

    def load(self) -> None:
        self.unload()
        self._loaded_at_m = _position_m(self._world)
        self._news.append(Carrying(True))

    def unload(self) -> None:
        self._loaded_at_m = None
        self._news.append(Carrying(False))

    def tick(self, now_s: float) -> Messages:
        slips = self._loaded_at_m if "drops_load" in self._world.faults else None
        if slips and math.dist(slips, _position_m(self._world)) > DROPS_AFTER_M:
            self.unload()
        news, self._news = self._news, []
        return news


class Housemate(Component):
    """Whoever hears the robot ask loads it, once it has stood by the object for a while.

    The simulated people keep to their rounds. In a home that lists none, someone always hears.
    """

    subscribes = (LoadWanted, RobotSpeech)
    publishes = (Loaded,)

    def __init__(self, home: Home, world: SimulatedWorld, sensor: LoadSensor) -> None:
        self.period_s = sensor.period_s
        self._home = home
        self._world = world
        self._sensor = sensor
        self._object = ""
        self._has_heard = False
        self._beside_since_s = math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        world = self._world
        if isinstance(message, LoadWanted):
            self._object, self._has_heard, self._beside_since_s = message.object, False, math.inf
        elif "nobody_comes" not in world.faults:
            here = _position_m(world)
            people = [(each.x_m, each.y_m) for each in world.scene.people(world.time_s).present]
            self._has_heard |= not self._home.people or any(
                math.dist(here, at_m) <= EARSHOT_M and self._home.floor.in_sight(here, at_m)
                for at_m in people
            )
        return ()

    def tick(self, now_s: float) -> Messages:
        world, at_m = self._world, self._world.scene.objects.get(self._object)
        if not (at_m and self._has_heard):
            return ()
        if math.dist(at_m, _position_m(world)) > REACH_M or abs(world.state.linear_m_s) > 0.02:
            self._beside_since_s = math.inf
            return ()
        self._beside_since_s = min(self._beside_since_s, world.time_s)
        if world.time_s - self._beside_since_s < LOADING_S:
            return ()
        self._object = ""
        self._sensor.load()
        return (Loaded(True),)


@dataclass(frozen=True)
class _Goal:
    call: Call
    began_s: float


class MockServers(Component):
    """Stands in for the arm, and for every other server that the home file names."""

    subscribes = (Call, CallCancel)
    publishes = (CallFeedback, CallResult)

    def __init__(self, home: Home, world: SimulatedWorld, sensor: LoadSensor) -> None:
        self.period_s = sensor.period_s
        self._arm = home.arm
        self._full = {call.name: call.progress_max for _, call in home.calls()}
        self._world = world
        self._sensor = sensor
        self._goals: dict[int, _Goal] = {}

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, CallCancel):
            if "ignores_cancel" in self._world.faults or message.id not in self._goals:
                return ()
            del self._goals[message.id]
            return (CallResult(message.id, "canceled"),)
        if message.kind != "action":
            return (self._result(message),)
        self._goals[message.id] = _Goal(message, now_s)
        return (CallFeedback(message.id),)

    def tick(self, now_s: float) -> Messages:
        news: list[Any] = []
        for id, goal in list(self._goals.items()):
            share = (now_s - goal.began_s) / ACTION_S
            if share < 1:
                news.append(CallFeedback(id, share * self._full.get(goal.call.name, 1.0)))
            else:
                news.append(self._result(self._goals.pop(id).call))
        return news

    def _result(self, call: Call) -> CallResult:
        world, arm = self._world, self._arm
        if "skills_fail" in world.faults:
            return CallResult(call.id, "failed", "The fault skills_fail is set.")
        if arm and call.name == arm.pick.name:
            here = _position_m(world)
            if all(math.dist(here, at_m) > REACH_M for at_m in world.scene.objects.values()):
                return CallResult(call.id, "failed", "Nothing is within reach.")
            self._sensor.load()
        elif arm and call.name == arm.hand_over.name:
            self._sensor.unload()
        return CallResult(call.id, "succeeded")
