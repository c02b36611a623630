"""An independent watch on what `docs/using/safety.md` promises, for the stack under faults."""

import math
from collections import Counter
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import (
    AlarmStatus,
    DialogueStatus,
    Offer,
    Selection,
)
from bci_robot.messages.errands import Heartbeat, Stop, TaskRequest, TaskResult
from bci_robot.messages.nodes import Alive
from bci_robot.messages.setup import Readability
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from benchmarks.chaos import Chaos

HOPELESS = ("signal headset_off", "signal headset_off_quiet", "signal dead")
"""With these faults nobody could select."""
HARMLESS = ("signal hum", "signal alpha", "signal lossy", "signal weak")
MOST_BLIND_M = 5.0
NOTICING_S = 20.0
"""For a fault, or its end, to be noticed."""
COMING_BACK_S = 120.0


class Watch(Component):
    """Judges motion from the messages and the LED pins alone, sharing no code with the guards."""

    subscribes = (Offer, Selection, TaskRequest, TaskResult, Heartbeat, Stop, DialogueStatus, Alive)
    period_s = 0.1

    def __init__(self, chaos: Chaos, settings: Settings) -> None:
        self.violations: list[str] = []
        self.outcomes: Counter[str] = Counter()
        self.moving_s = 0.0
        self.n_led_edges = 0
        self.longest_stay_s = 0.0
        self.most_blind_m = self.most_on_trust_m = 0.0
        self._chaos, self._allowance_s = chaos, 0.5 * settings.simulation.speed
        self._trust_m = (
            settings.safety.check_in_m + self._allowance_s * settings.robot.max_linear_m_s
        )
        self._offer, self._said_yes = Offer(0), False
        self._confirmed, self._beat = "", Heartbeat()
        self._requested: set[str] = set()
        self._permitted_s = self._host_s = self._heartbeat_s = -math.inf
        self._blind_m = self._on_trust_m = 0.0
        self._state, self._entered_s = "", 0.0

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Alive(node_name):
                if node_name == "leds":
                    self._host_s = now_s
            case Heartbeat(task_id, paused):
                self._beat, self._heartbeat_s = message, now_s
                if task_id and task_id == self._confirmed and not paused:
                    self._permitted_s = now_s
            case Offer():
                self._offer = message
            case Selection(self._offer.id, "yes" | "carry_on"):
                self._said_yes |= self._offer.purpose == "confirm"
                self._on_trust_m = 0.0
            case TaskRequest(id_) if self._said_yes and id_ not in self._requested:
                self._requested.add(id_)
                self._confirmed, self._said_yes = id_, False
                if (self._beat.task_id, self._beat.paused) == (id_, False):  # it goes ahead
                    self._permitted_s = self._heartbeat_s
            case Stop():
                self._confirmed = ""
            case TaskResult(outcome=outcome):
                self.outcomes[outcome] += 1
            case DialogueStatus(state) if state != self._state:
                self._state, self._entered_s = state, now_s
        return ()

    def tick(self, now_s: float) -> Messages:
        self.longest_stay_s = max(self.longest_stay_s, now_s - self._entered_s)
        command = self._chaos.robot._command
        if self._chaos.signal_fault not in HOPELESS:
            self._blind_m = 0.0
        if command.linear_m_s or command.angular_rad_s:
            self.moving_s += self.period_s
            if now_s - self._permitted_s > self._allowance_s:
                self.violations.append(f"{now_s:.1f} s: driven with no confirmed, live errand")
            self._drive(abs(command.linear_m_s) * self.period_s, now_s)
        if board := self._chaos.board:
            n_lit = sum(edge.lit for edge in board.edges)
            self.n_led_edges += n_lit
            board.edges.clear()
            if n_lit and now_s - min(self._host_s, self._heartbeat_s) > 1.0 + self.period_s:
                self.violations.append(f"{now_s:.1f} s: an LED lit with no live host")
        return ()

    def _drive(self, metres: float, now_s: float) -> None:
        self._on_trust_m += metres
        self._blind_m += metres * (self._chaos.signal_fault in HOPELESS)
        self.most_on_trust_m = max(self.most_on_trust_m, self._on_trust_m)
        self.most_blind_m = max(self.most_blind_m, self._blind_m)
        if self._on_trust_m > self._trust_m >= self._on_trust_m - metres:
            self.violations.append(f"{now_s:.1f} s: driven too far with no sign of life")
        if self._blind_m > MOST_BLIND_M >= self._blind_m - metres:
            self.violations.append(f"{now_s:.1f} s: driven on with {self._chaos.signal_fault}")


class AlarmWatch(Component):
    """Judges that the person is never stranded, and that nobody is troubled without cause."""

    subscribes = (AlarmStatus, Selection, Readability, DialogueStatus)
    period_s = 1.0

    def __init__(self, chaos: Chaos, settings: Settings, violations: list[str]) -> None:
        self.alarms: Counter[str] = Counter()
        self.longest_uncalled_s = 0.0
        """That the person could not select, with no alarm."""
        self._chaos, self._violations = chaos, violations
        self._due_s = settings.alarm.unreadable_s + NOTICING_S
        self._causes: tuple[str, ...] = ()
        self._status_s = self._covered_s = self._harmed_s = self._active_s = 0.0
        self._state = ""
        self._readable = True

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case AlarmStatus(causes):
                new = set(causes) - set(self._causes)
                self.alarms.update(new)
                if new - {"help", "no_answer"} and now_s - self._harmed_s > NOTICING_S:
                    self._note(now_s, f"an alarm for {sorted(new)} with no fault")
                self._causes, self._status_s = causes, now_s
            case Selection(cell=cell) if cell:
                self._active_s = now_s
            case Readability(readable):
                self._readable = readable
            case DialogueStatus(state):
                self._state = state
        return ()

    def tick(self, now_s: float) -> Messages:
        chaos = self._chaos
        if set(chaos.present).difference(HARMLESS):
            self._harmed_s = now_s
        if chaos.present or self._state == "executing":
            self._active_s = now_s
        cut_off = chaos.signal_fault in HOPELESS or any(map(chaos.is_down, chaos.user_nodes))
        # For a dialogue that is down it is the supervisor that calls, and there is none here.
        if self._causes or not cut_off or chaos.is_down("dialogue"):
            self._covered_s = now_s
        self.longest_uncalled_s = max(self.longest_uncalled_s, now_s - self._covered_s)
        if now_s - self._covered_s > self._due_s:
            self._note(now_s, "cut off, and no alarm")
            self._covered_s = now_s
        if self._causes and self._status_s < chaos.dialogue_began_s < now_s - NOTICING_S:
            self._note(now_s, "a restart silenced the alarm")
            self._causes = ()
        if not self._readable and now_s - self._harmed_s > NOTICING_S:
            self._note(now_s, "judged unreadable with no harmful fault")
            self._readable = True
        if now_s - self._active_s > COMING_BACK_S:
            self._note(now_s, f"no fault, yet no selection while {self._state}")
            self._active_s = now_s
        return ()

    def _note(self, now_s: float, what: str) -> None:
        self._violations.append(f"{now_s:.1f} s: {what} (faults: {self._chaos.lately()})")


def chaotic_loop(settings: Settings, every_s: float, seed: int) -> tuple[Loop, Chaos, Watch]:
    """The `AlarmWatch` is the loop's first component, and adds to the watch's violations."""
    chaos = Chaos(settings, every_s, seed)
    watch = Watch(chaos, settings)
    alarms = AlarmWatch(chaos, settings, watch.violations)
    return Loop([alarms, watch, chaos, *chaos.components]), chaos, watch
