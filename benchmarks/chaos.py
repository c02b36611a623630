"""Random faults for the whole stack, and a carer who answers the alarm."""

import math
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from bci_robot.config.sections.robot import Fault
from bci_robot.config.sections.simulation import SignalFault
from bci_robot.config.settings import Settings
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.source import Source
from bci_robot.messages.dialogue import Alarm, Selection
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.errands import Addressed, Stop, TaskRequest
from bci_robot.messages.nodes import Alive
from bci_robot.messages.stimulus import FlickerConsent
from bci_robot.ros.launching.restarts import Restarts
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.leds.board import SimulatedBoard
from bci_robot.sim.person.faults import WEAK_SHARE, FaultySource
from bci_robot.sim.person.scripted_user import ScriptedUser
from bci_robot.sim.robot.mock_robot import MockRobot
from bci_robot.stack.nodes import ROBOT_SIDE, USER_SIDE, build, nodes_for

RESTARTED_NODES = ("acquisition", "decoder", "dialogue", "stimulus", "tasks", "gate")
STARTING_S = 3.0
"""For a node's process to start."""
CARER_COMES_S = 60.0
WORLD = ("SimulatedPerson", "ScriptedUser", "SimulatedBoard", "MockRobot")
"""Parts that stand for things outside our processes, which no fault of ours freezes."""


class Breakable(Component):
    """A component of a node that may be down, stalled or cut off."""

    def __init__(self, node_name: str, inner: Component, chaos: "Chaos") -> None:
        self.node_name, self.inner, self._chaos = node_name, inner, chaos
        self.subscribes, self.publishes = inner.subscribes, inner.publishes
        self.period_s = inner.period_s or 1.0
        self.needs_start = self.has_ended = False
        self.backlog: list[Any] = []
        self._down, self._stalled = f"down {node_name}", f"stalled {node_name}"

    def start(self, now_s: float) -> Messages:
        return self.inner.start(now_s)

    def handle(self, message: Any, now_s: float) -> Messages:
        present = self._chaos.present
        if self.has_ended or self._down in present:
            return ()
        if "link cut" in present and self._chaos.crosses_link(self.node_name, message):
            return ()
        if self.needs_start or self.backlog or self._stalled in present:
            self.backlog.append(message)
            return ()
        return self.inner.handle(message, now_s)

    def tick(self, now_s: float) -> Messages:
        present = self._chaos.present
        if self.has_ended or self._down in present or self._stalled in present:
            return ()
        out = list(self.inner.start(now_s) if self.needs_start else ())
        backlog, self.backlog, self.needs_start = self.backlog, [], False
        out += [reply for message in backlog for reply in self.inner.handle(message, now_s)]
        return [*out, *self.inner.tick(now_s)]

    def close(self, now_s: float) -> Messages:
        ended, self.has_ended = self.has_ended, True
        return () if ended else self.inner.close(now_s)


@dataclass
class _OpenSource(Source):
    info: StreamInfo
    reads: Callable[[float], list[Chunk]]

    def open(self, now_s: float) -> StreamInfo:
        return self.info

    def read(self, now_s: float) -> list[Chunk]:
        return self.reads(now_s)


class Chaos(Component):
    """Starts a fault about every `every_s` seconds."""

    publishes = (Stop, Addressed, TaskRequest, Selection, FlickerConsent, Alarm)
    period_s = 0.5

    def __init__(self, settings: Settings, every_s: float, seed: int) -> None:
        self.injected: Counter[str] = Counter()
        self.every_s = every_s
        self.present: dict[str, float] = {}
        """The faults that hold, and when each will end."""
        self.signal_fault = ""
        self.dialogue_began_s = 0.0
        self.user_nodes = [name for name in nodes_for(settings) if name in USER_SIDE]
        self._settings = settings
        self._random = np.random.default_rng(seed)
        self._now_s, self._carer_s = 0.0, math.inf
        self._latched: dict[type, Any] = {}
        self._old: deque[Any] = deque(maxlen=6)
        self._history: deque[str] = deque(maxlen=4)
        self._restarts = {name: (Restarts(), 0.0) for name in RESTARTED_NODES}
        built = [(name, each) for name in nodes_for(settings) for each in build(name, settings)]
        self.components = [
            each if type(each).__name__ in WORLD else Breakable(name, each, self)
            for name, each in built
        ]
        self._robot_says = {k for name, each in built if name in ROBOT_SIDE for k in each.publishes}
        self.robot, self.scripted_user = self.find(MockRobot), self.find(ScriptedUser)
        self.board = self.find(SimulatedBoard)
        everything = {kind for _, component in built for kind in component.publishes}
        self.subscribes = (
            TaskRequest,
            Selection,
            *(k for k in everything if hasattr(k, "latched")),
        )
        acquisition = next(each for _, each in built if isinstance(each, Acquisition))
        self._eeg: Any = acquisition._open_source(settings.eeg)
        self._sound = self._source = _OpenSource(self._eeg.info, self._eeg.read)
        self._eeg.read, self._sample_s = self._read, math.inf

    def find(self, kind: type) -> Any:
        return next((each for each in self.components if isinstance(each, kind)), None)

    def hold(self, fault: str, seconds: float) -> None:
        """Begin a fault, such as "down gate", "restart decoder" or "signal spasm"."""
        self.present[fault] = self._now_s + seconds
        self._history.append(f"{fault} at {self._now_s:.0f} for {seconds:.0f} s")
        match fault.split():
            case ["nav", detail]:
                self.robot.faults.add(detail)
            case ["cable", _]:
                self.board.unplug()
            case ["restart", node_name]:  # As in a crash, their last words are lost.
                for wrapper in self._wrappers(node_name):
                    wrapper.close(self._now_s)
            case ["signal", detail]:
                faulty: Any = FaultySource(
                    self._sound, [detail], self._eeg.weaken, self.injected.total()
                )
                faulty.open(self._now_s)
                faulty.strike()
                self._source, self.signal_fault = faulty, fault

    def is_down(self, node_name: str) -> bool:
        return any(f"{how} {node_name}" in self.present for how in ("down", "stalled", "restart"))

    def lately(self) -> str:
        return ", ".join(self._history)

    def crosses_link(self, node_name: str, message: Any) -> bool:
        is_alive = isinstance(message, Alive)
        from_robot = (
            message.node_name in ROBOT_SIDE if is_alive else type(message) in self._robot_says
        )
        return from_robot != (node_name in ROBOT_SIDE)

    def start(self, now_s: float) -> Messages:
        return (FlickerConsent(True),)

    def handle(self, message: Any, now_s: float) -> Messages:
        if not hasattr(message, "latched"):
            self._old.append(message)
            return ()
        self._latched[type(message)] = message
        if isinstance(message, Alarm):
            self._carer_s = now_s + CARER_COMES_S if message.active else math.inf
        return ()

    def tick(self, now_s: float) -> Messages:
        self._now_s = now_s
        for fault in [fault for fault, until_s in self.present.items() if until_s <= now_s]:
            self._mend(fault)
        if now_s >= self._carer_s and not self.is_down("dialogue"):
            return (Alarm(False),)
        if self._random.random() > self.period_s / self.every_s:
            return ()
        node_names = [name for name in nodes_for(self._settings) if name != "mock_robot"]
        kinds = [
            [f"{how} {node_name}" for how in ("down", "stalled") for node_name in node_names],
            [f"restart {node_name}" for node_name in RESTARTED_NODES],
            [f"signal {fault}" for fault in get_args(SignalFault)],
            [f"eeg {how}" for how in ("silent", "lossy", "nan", "railed", "clench")],
            [f"nav {fault}" for fault in get_args(Fault)],
            ["link cut", "stop", "addressed", "old message", *["cable out"] * bool(self.board)],
        ]
        fault = str(self._random.choice(kinds[self._random.integers(len(kinds))]))
        kind = fault.partition(" ")[0]
        if fault in self.present or (kind == "signal" and self.signal_fault):
            return ()
        self.injected[kind] += 1
        self.hold(fault, self._lasts_s(fault))
        said = {"stop": [Stop("page")], "addressed": [Addressed(1.0)], "old": list(self._old)[:-2]}
        return said.get(kind, ())

    def _lasts_s(self, fault: str) -> float:
        kind, _, node_name = fault.partition(" ")
        if kind == "signal":
            return self.every_s * math.exp(self._random.uniform(-2, 1.4))
        if kind != "restart":
            return math.exp(self._random.uniform(-1, 3))
        # By the supervisor's own back-off. One node in ten fails again and again as it starts.
        restarts, began_s = self._restarts[node_name]
        lives_s = [self._now_s - began_s] + [0.0] * 13 * (self._random.random() < 0.1)
        down_s = sum(STARTING_S + (restarts.after_end(each, False) or 0.0) for each in lives_s)
        return min(down_s, 2 * self.every_s)

    def _mend(self, fault: str) -> None:
        del self.present[fault]
        match fault.split():
            case ["nav", detail]:
                self.robot.faults.discard(detail)
            case ["cable", _]:
                self.board.plug()
            case ["restart", node_name]:
                self._start_again(node_name)
            case ["signal", detail]:
                self._source, self.signal_fault = self._sound, ""
                self._eeg.weaken(1 / WEAK_SHARE if detail == "weak" else 1.0)

    def _wrappers(self, node_name: str) -> list[Breakable]:
        return [p for p in self.components if isinstance(p, Breakable) and p.node_name == node_name]

    def _start_again(self, node_name: str) -> None:
        """From the run's memory, and the other nodes' state is delivered again."""
        wrappers = self._wrappers(node_name)
        own = {kind for each in wrappers for kind in each.publishes}
        state = [message for kind, message in self._latched.items() if kind not in own]
        built = [p for p in build(node_name, self._settings) if type(p).__name__ not in WORLD]
        for wrapper, fresh in zip(wrappers, built, strict=True):
            if isinstance(fresh, Acquisition):
                fresh._open_source, self._sample_s = lambda _: self._eeg, math.inf
            wrapper.inner, wrapper.needs_start, wrapper.has_ended = fresh, True, False
            wrapper.backlog = [message for message in state if type(message) in fresh.subscribes]
        self._restarts[node_name] = self._restarts[node_name][0], self._now_s
        if node_name == "dialogue":
            self.dialogue_began_s = self._now_s

    def _read(self, now_s: float) -> list[Chunk]:
        kept, present = [], self.present
        for chunk in self._source.read(now_s):
            if "eeg silent" in present or ("eeg lossy" in present and self._random.random() < 0.1):
                continue
            if "eeg nan" in present:
                chunk.data_uv[1] = np.nan
            if "eeg railed" in present:
                chunk.data_uv[4] = 187_500
            if "eeg clench" in present:
                chunk.data_uv[:] += self._random.normal(0, 150, chunk.data_uv.shape)
            gap = max((chunk.times_s[0] - self._sample_s) * self._sound.info.rate_hz, 1)
            kept.append(replace(chunk, lost_before=round(gap) - 1))
            self._sample_s = chunk.times_s[-1]
        return kept
