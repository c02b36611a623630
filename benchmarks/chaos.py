"""Random faults for the whole stack, and an independent watch on what must never happen."""

import math
from collections import Counter, deque
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from bci_robot.dialogue.messages import DialogueStatus, Offer, Selection
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.messages import Chunk
from bci_robot.loop import Loop
from bci_robot.parts import Alive, Messages, Part
from bci_robot.robot.messages import Addressed, Heartbeat, Stop, TaskRequest, TaskResult
from bci_robot.robot.navigation import BaseVelocity
from bci_robot.robot.settings import Fault
from bci_robot.settings import Settings
from bci_robot.sim.led_board import SimulatedBoard
from bci_robot.sim.mock_robot import MockRobot
from bci_robot.sim.wishes import Wishes
from bci_robot.stack.roles import ROBOT_SIDE, build, roles_for
from bci_robot.stimulus.messages import FlickerConsent

RESTARTED_ROLES = ("decoder", "dialogue", "tasks", "gate")
WORLD = ("SimulatedPerson", "Wishes", "SimulatedBoard", "MockRobot")
"""Parts that stand for things outside our processes, which no fault of ours freezes."""


class Breakable(Part):
    """A part of a role that may be down, stalled or cut off."""

    def __init__(self, role: str, inner: Part, chaos: "Chaos") -> None:
        self.role, self.inner, self._chaos = role, inner, chaos
        self.subscribes, self.publishes = inner.subscribes, inner.publishes
        self.period_s = inner.period_s or 0.25
        self.needs_start = False
        self.backlog: list[Any] = []

    def start(self, now_s: float) -> Messages:
        return self.inner.start(now_s)

    def handle(self, message: Any, now_s: float) -> Messages:
        chaos = self._chaos
        if chaos.holds(f"down {self.role}") or chaos.is_cut_off(self.role, message):
            return ()
        if self.needs_start or self.backlog or chaos.holds(f"stalled {self.role}"):
            self.backlog.append(message)
            return ()
        return self.inner.handle(message, now_s)

    def tick(self, now_s: float) -> Messages:
        if self._chaos.holds(f"down {self.role}") or self._chaos.holds(f"stalled {self.role}"):
            return ()
        out = list(self.inner.start(now_s) if self.needs_start else ())
        backlog, self.backlog, self.needs_start = self.backlog, [], False
        out += [reply for message in backlog for reply in self.inner.handle(message, now_s)]
        return [*out, *self.inner.tick(now_s)]

    def close(self, now_s: float) -> Messages:
        return self.inner.close(now_s)


class Chaos(Part):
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
        built = [(role, part) for role in roles_for(settings) for part in build(role, settings)]
        self.parts = [p if type(p).__name__ in WORLD else Breakable(r, p, self) for r, p in built]
        self._robot_says = {k for role, p in built if role in ROBOT_SIDE for k in p.publishes}
        self.robot, self.wishes = self.find(MockRobot), self.find(Wishes)
        self.board = self.find(SimulatedBoard)
        everything = {kind for _, part in built for kind in part.publishes}
        self.subscribes = (
            TaskRequest,
            Selection,
            *(k for k in everything if hasattr(k, "latched")),
        )
        acquisition = next(part for _, part in built if isinstance(part, Acquisition))
        self._spoil_reads_of(acquisition._open_source(settings.eeg))

    def find(self, kind: type) -> Any:
        return next((part for part in self.parts if isinstance(part, kind)), None)

    def hold(self, fault: str, seconds: float) -> None:
        self._until_s[fault] = self._now_s + seconds

    def holds(self, fault: str) -> bool:
        return self._now_s < self._until_s.get(fault, -math.inf)

    def is_cut_off(self, role: str, message: Any) -> bool:
        if not self.holds("link cut"):
            return False
        is_alive = isinstance(message, Alive)
        from_robot = message.role in ROBOT_SIDE if is_alive else type(message) in self._robot_says
        return from_robot != (role in ROBOT_SIDE)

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
        roles = [role for role in roles_for(self._settings) if role != "mock_robot"]
        kinds = [
            [f"{how} {role}" for how in ("down", "stalled") for role in roles],
            [f"restart {role}" for role in RESTARTED_ROLES],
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

    def _restart(self, role: str, now_s: float) -> None:
        """As after a crash: the old parts' last words are lost, and state is delivered again."""
        wrappers = [p for p in self.parts if isinstance(p, Breakable) and p.role == role]
        for wrapper, fresh in zip(wrappers, build(role, self._settings), strict=True):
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


class Watch(Part):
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
    return Loop([watch, chaos, *chaos.parts]), chaos, watch
