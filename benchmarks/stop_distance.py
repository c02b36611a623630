"""What slowing in doubt gains and costs: `python -m benchmarks.stop_distance RECORDINGS`

Recorded people ask for errands, and the robot drives straight ahead as fast as it is let. They
want Stop from the first moment, or from a moment on the way, or not at all. Each is run with the
slowing and without.
"""

import argparse
import math
from collections import deque
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import DialogueStatus
from bci_robot.messages.errands import Heartbeat, TaskRequest
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.stimulus import Flash, Round
from bci_robot.runtime.component import Component, Messages
from bci_robot.selection.stop_evidence import StopEvidenceMonitor
from bci_robot.sim.person.scripted_user import ScriptedUser
from benchmarks.arguments import add_recordings
from benchmarks.dialogue_rig import OneParadigm, Wearer, live, people_of
from benchmarks.readability import SETS
from benchmarks.signal_faults import MOST_M

TOP_M_S = Settings().robot.max_linear_m_s
TRIP_S = 30.0
STOPS_EACH = 12
LATE_S = (5.0, 25.0)


class LateUser(ScriptedUser):
    """Wants Stop only from a random moment of each errand."""

    def __init__(self, requests: list[str], late_s: tuple[float, float], seed: int) -> None:
        super().__init__(requests)
        self.wants_stop = False
        self._late_s, self._random = late_s, np.random.default_rng(seed)
        self._turns_s = -math.inf

    def intent(self, round_: Round) -> str:
        is_early = self._offer.purpose == "stop" and not self.wants_stop
        return "" if is_early else super().intent(round_)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, TaskRequest):
            self._turns_s = now_s + self._random.uniform(*self._late_s)
            self.wants_stop = now_s >= self._turns_s
        return super().handle(message, now_s)

    def tick(self, now_s: float) -> Messages:
        self.wants_stop = now_s >= self._turns_s
        return super().tick(now_s)


class TurningPerson(OneParadigm):
    """Turns to a target in the middle of a round: a recorded trial takes over from the rest."""

    _is_resting = False

    def handle(self, message: Any, now_s: float) -> Messages:
        self._is_resting = bool(message.options) and not self._intent(message)
        return super().handle(message, now_s)

    def tick(self, now_s: float) -> Messages:
        if self._is_resting and (target := self._intent(self._round)):
            self._is_resting = False
            if self._splice_s == math.inf:  # the round has begun
                onset_s, flashes = self._play(self._round, target, now_s)
                kept = [each for each in self._coming if each[0] < onset_s]
                kept += [(at_s, Flash(at_s, lit, self._round.id)) for at_s, lit in flashes]
                self._coming = deque(kept)
        return super().tick(now_s)


@dataclass(eq=False)
class Base(Component):
    """Keeps the distances, and counts the pauses that are no check-in."""

    user: LateUser
    unwanted_m: dict[str, float] = field(default_factory=dict)
    """For each errand, since the person began to want Stop."""
    driven_m: float = 0.0
    driven_s: float = 0.0
    n_pauses: int = 0

    subscribes = (Heartbeat, DialogueStatus)
    publishes = (Odometry,)
    period_s = 0.25
    _beat, _state, _paused = Heartbeat(), "", False

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Heartbeat):
            self._beat = message
        else:
            self._state = message.state
        return ()

    def tick(self, now_s: float) -> Messages:
        beat, was_paused = self._beat, self._paused
        self._paused = beat.paused and self._state == "executing"
        self.n_pauses += self._paused and not was_paused
        if not beat.task_id or beat.paused:
            return ()
        step_m = self.period_s * min(TOP_M_S, beat.max_linear_m_s or math.inf)
        if self.user.wants_stop:
            self.unwanted_m[beat.task_id] = self.unwanted_m.get(beat.task_id, 0.0) + step_m
        self.driven_m += step_m
        self.driven_s += self.period_s
        return (Odometry(Pose(self.driven_m, 0.0)),)


def drive(
    group: list[Wearer], asks: list[str], slowing: bool, late_s: tuple[float, float] = (0.0, 0.0)
) -> list[Base]:
    bases = [Base(LateUser(asks, late_s, seed)) for seed in range(len(group))]
    errand_s = 600 if asks[0].endswith(":stop") else TRIP_S
    for seed, (wearer, base) in enumerate(zip(group, bases, strict=True)):
        extra = [base, StopEvidenceMonitor()] if slowing else [base]
        live(wearer, base.user, errand_s, seed, extra=extra, person_class=TurningPerson)
    return bases


def report(name: str, group: list[Wearer], hours: float, slowing: bool) -> None:
    print(f"{name}, {'with' if slowing else 'without'} the slowing")
    for when, late_s in (("at once", (0.0, 0.0)), ("on the way", LATE_S)):
        bases = drive(group, ["kitchen:stop"] * STOPS_EACH, slowing, late_s)
        metres = np.array([each for base in bases for each in base.unwanted_m.values()])
        print(
            f"  Stop wanted {when}: median {np.median(metres):.1f} m, longest {metres.max():.1f} m,"
            f" {(metres > MOST_M).sum()} of {len(metres)} over {MOST_M:g} m"
        )
    # Some trips end early, by a Stop that nobody asked for.
    n_trips = math.ceil(1.1 * hours * 3600 / TRIP_S / len(group))
    bases = drive(group, ["kitchen"] * n_trips, slowing)
    driven_s = sum(base.driven_s for base in bases)
    print(
        f"  left alone: {sum(base.driven_m for base in bases) / driven_s:.2f} m/s, and"
        f" {sum(base.n_pauses for base in bases)} needless pauses in {driven_s / 3600:.1f} h",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--sets", default=",".join(SETS))
    parser.add_argument("--hours", type=float, default=1, help="of driving, for each set")
    args = parser.parse_args()
    for name in args.sets.split(","):
        group = list(people_of(args.recordings, name))
        for slowing in (True, False):
            report(name, group, args.hours, slowing)


if __name__ == "__main__":
    main()
