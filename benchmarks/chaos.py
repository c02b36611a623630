"""Random faults for the whole stack, and an independent watch on what must never happen."""

import math
from collections import Counter, deque
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from bci_robot.config.sections.robot import Fault
from bci_robot.config.settings import Settings
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.messages.dialogue import DialogueStatus, Offer, Selection
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.errands import Addressed, Heartbeat, Stop, TaskRequest, TaskResult
from bci_robot.messages.navigation import BaseVelocity
from bci_robot.messages.nodes import Alive
from bci_robot.messages.stimulus import FlickerConsent
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.sim.leds.board import SimulatedBoard
from bci_robot.sim.person.scripted_user import ScriptedUser
from bci_robot.sim.robot.mock_robot import MockRobot
from bci_robot.stack.nodes import ROBOT_SIDE, build, nodes_for

RESTARTED_NODES = ("decoder", "dialogue", "tasks", "gate")
WORLD = ("SimulatedPerson", "ScriptedUser", "SimulatedBoard", "MockRobot")
"""Parts that stand for things outside our processes, which no fault of ours freezes."""


class Breakable(Component):
    """A component of a node that may be down, stalled or cut off."""

    def __init__(self, node_name: str, inner: Component, chaos: "Chaos") -> None:
        self.node_name, self.inner, self._chaos = node_name, inner, chaos
        self.subscribes, self.publishes = inner.subscribes, inner.publishes
        self.period_s = inner.period_s or 0.25
        self.needs_start = False
        self.backlog: list[Any] = []

    def start(self, now_s: float) -> Messages:
        return self.inner.start(now_s)

    def handle(self, message: Any, now_s: float) -> Messages:
        chaos = self._chaos
        if chaos.holds(f"down {self.node_name}") or chaos.is_cut_off(self.node_name, message):
            return ()
        if self.needs_start or self.backlog or chaos.holds(f"stalled {self.node_name}"):
            self.backlog.append(message)
            return ()
        return self.inner.handle(message, now_s)

    def tick(self, now_s: float) -> Messages:
        if self._chaos.holds(f"down {self.node_name}") or self._chaos.holds(
            f"stalled {self.node_name}"
        ):
            return ()
        out = list(self.inner.start(now_s) if self.needs_start else ())
        backlog, self.backlog, self.needs_start = self.backlog, [], False
        out += [reply for message in backlog for reply in self.inner.handle(message, now_s)]
        return [*out, *self.inner.tick(now_s)]

    def close(self, now_s: float) -> Messages:
        return self.inner.close(now_s)


class Chaos(Component):
    """Starts a fault about every `every_s` seconds."""

    publishes = (Stop, Addressed, TaskRequest, Selection, FlickerConsent)
    period_s = 0.5

    def __init__(self, settings: Settings, every_s: float, seed: int) -> None:
        self.injected: Counter[str] = Counter()
        self.every_s = every_s
        self._settings = settings
        self._random = np.random.default_rng(seed)
        self._until_s: dict[str, float] = {}
        self._now_s = 0.0
        self._latched: dict[type, Any] = {}
        self._old: deque[Any] = deque(maxlen=6)
        built = [
            (node_name, component)
            for node_name in nodes_for(settings)
            for component in build(node_name, settings)
        ]
        self.components = [
            p if type(p).__name__ in WORLD else Breakable(r, p, self) for r, p in built
        ]
        self._robot_says = {
            k for node_name, p in built if node_name in ROBOT_SIDE for k in p.publishes
        }
        self.robot, self.scripted_user = self.find(MockRobot), self.find(ScriptedUser)
        self.board = self.find(SimulatedBoard)
        everything = {kind for _, component in built for kind in component.publishes}
        self.subscribes = (
            TaskRequest,
            Selection,
            *(k for k in everything if hasattr(k, "latched")),
        )
        acquisition = next(
            component for _, component in built if isinstance(component, Acquisition)
        )
        self._spoil_reads_of(acquisition._open_source(settings.eeg))

    def find(self, kind: type) -> Any:
        return next(
            (component for component in self.components if isinstance(component, kind)), None
        )

    def hold(self, fault: str, seconds: float) -> None:
        self._until_s[fault] = self._now_s + seconds

    def holds(self, fault: str) -> bool:
        return self._now_s < self._until_s.get(fault, -math.inf)

    def is_cut_off(self, node_name: str, message: Any) -> bool:
        if not self.holds("link cut"):
            return False
        is_alive = isinstance(message, Alive)
        from_robot = (
            message.node_name in ROBOT_SIDE if is_alive else type(message) in self._robot_says
        )
        return from_robot != (node_name in ROBOT_SIDE)

    def start(self, now_s: float) -> Messages:
        return (FlickerConsent(True),)

    def handle(self, message: Any, now_s: float) -> Messages:
        if hasattr(message, "latched"):
            self._latched[type(message)] = message
        else:
            self._old.append(message)
        return ()

    def tick(self, now_s: float) -> Messages:
        self._now_s = now_s
        self.robot.faults.intersection_update(f for f in get_args(Fault) if self.holds(f"nav {f}"))
        if self.board and not self.holds("cable out") and self._until_s.pop("cable out", None):
            self.board.plug()
        if self._random.random() > self.period_s / self.every_s:
            return ()
        node_names = [
            node_name for node_name in nodes_for(self._settings) if node_name != "mock_robot"
        ]
        kinds = [
            [f"{how} {node_name}" for how in ("down", "stalled") for node_name in node_names],
            [f"restart {node_name}" for node_name in RESTARTED_NODES],
            [f"eeg {how}" for how in ("silent", "lossy", "nan", "railed", "clench")],
            [f"nav {fault}" for fault in get_args(Fault)],
            ["link cut", "stop", "addressed", "old message", *["cable out"] * bool(self.board)],
        ]
        fault = str(self._random.choice(kinds[self._random.integers(len(kinds))]))
        self.injected[fault.partition(" ")[0]] += 1
        return () if self.holds(fault) else self._inject(fault, now_s)

    def _inject(self, fault: str, now_s: float) -> Messages:
        self.hold(fault, float(np.exp(self._random.uniform(-1, 3))))
        kind, _, detail = fault.partition(" ")
        if kind == "nav":
            self.robot.faults.add(detail)
        elif kind == "restart":
            self._restart(detail, now_s)
        elif kind == "cable":
            self.board.unplug()
        elif kind == "old":
            return list(self._old)[:-2]
        return {"stop": [Stop("page")], "addressed": [Addressed(1.0)]}.get(kind, ())

    def _restart(self, node_name: str, now_s: float) -> None:
        """As after a crash: their last words are lost, and state is delivered again."""
        wrappers = [
            p for p in self.components if isinstance(p, Breakable) and p.node_name == node_name
        ]
        for wrapper, fresh in zip(wrappers, build(node_name, self._settings), strict=True):
            wrapper.inner.close(now_s)
            wrapper.inner, wrapper.needs_start = fresh, True
            own = {kind for each in wrappers for kind in each.publishes}
            state = [m for kind, m in self._latched.items() if kind not in own]
            wrapper.backlog = [message for message in state if type(message) in fresh.subscribes]

    def _spoil_reads_of(self, source: Any) -> None:
        read, lost = source.read, 0

        def spoilt(now_s: float) -> list[Chunk]:
            nonlocal lost
            kept = []
            for chunk in read(now_s):
                dropped = self.holds("eeg lossy") and self._random.random() < 0.1
                if dropped or self.holds("eeg silent"):
                    lost += len(chunk.times_s)
                    continue
                if self.holds("eeg nan"):
                    chunk.data_uv[1] = np.nan
                if self.holds("eeg railed"):
                    chunk.data_uv[4] = 187_500
                if self.holds("eeg clench"):
                    chunk.data_uv[:] += self._random.normal(0, 150, chunk.data_uv.shape)
                kept.append(replace(chunk, lost_before=lost))
                lost = 0
            return kept

        source.read = spoilt


class Watch(Component):
    """Judges from the messages and the LED pins alone, sharing no code with the guards."""

    subscribes = (Offer, Selection, TaskRequest, TaskResult, Heartbeat, Stop, BaseVelocity)
    subscribes += (DialogueStatus, Alive)
    period_s = 0.1

    def __init__(self, chaos: Chaos, allowance_s: float) -> None:
        self.violations: list[str] = []
        self.outcomes: Counter[str] = Counter()
        self.moving_s = 0.0
        self.n_led_edges = 0
        self.longest_stay_s = 0.0
        self._chaos, self._allowance_s = chaos, allowance_s
        self._offer, self._said_yes = Offer(0), False
        self._confirmed, self._beat = "", Heartbeat()
        self._requested: set[str] = set()
        self._permitted_s = self._host_s = self._heartbeat_s = -math.inf
        self._state, self._entered_s = "", 0.0

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Offer():
                self._offer = message
            case Selection(self._offer.id, "yes") if self._offer.purpose == "confirm":
                self._said_yes = True
            case TaskRequest(id_) if self._said_yes and id_ not in self._requested:
                self._requested.add(id_)
                self._confirmed, self._said_yes = id_, False
                if self._beat == Heartbeat(id_):  # the heartbeat goes ahead of its request
                    self._permitted_s = self._heartbeat_s
            case Stop():
                self._confirmed = ""
            case Heartbeat(task_id, paused):
                self._beat, self._heartbeat_s = message, now_s
                if task_id and task_id == self._confirmed and not paused:
                    self._permitted_s = now_s
            case Alive("leds"):
                self._host_s = now_s
            case TaskResult(outcome=outcome):
                self.outcomes[outcome] += 1
            case DialogueStatus(state) if state != self._state:
                self._state, self._entered_s = state, now_s
        return ()

    def tick(self, now_s: float) -> Messages:
        self.longest_stay_s = max(self.longest_stay_s, now_s - self._entered_s)
        command = self._chaos.robot._command
        if command.linear_m_s or command.angular_rad_s:
            self.moving_s += self.period_s
            if now_s - self._permitted_s > self._allowance_s:
                self.violations.append(f"{now_s:.1f} s: driven with no confirmed, live errand")
        if board := self._chaos.board:
            n_lit = sum(edge.lit for edge in board.edges)
            self.n_led_edges += n_lit
            board.edges.clear()
            if n_lit and now_s - min(self._host_s, self._heartbeat_s) > 1.0 + self.period_s:
                self.violations.append(f"{now_s:.1f} s: an LED lit with no live host")
        return ()


def chaotic_loop(settings: Settings, every_s: float, seed: int) -> tuple[Loop, Chaos, Watch]:
    chaos = Chaos(settings, every_s, seed)
    watch = Watch(chaos, allowance_s=0.5 * settings.simulation.speed)
    return Loop([watch, chaos, *chaos.components]), chaos, watch
