"""What slowing in doubt gains and costs: `python -m benchmarks.stop_distance RECORDINGS`

Recorded people ask for errands, and the robot drives straight ahead as fast as it is let. They
either look at Stop from the first moment or leave the robot alone, with the slowing and without.
"""

import argparse
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import DialogueStatus
from bci_robot.messages.errands import Heartbeat
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.runtime.component import Component, Messages
from bci_robot.selection.stop_evidence import StopEvidenceMonitor
from bci_robot.sim.person.scripted_user import ScriptedUser
from benchmarks.arguments import add_recordings
from benchmarks.dialogue_rig import Wearer, live, people_of
from benchmarks.readability import SETS
from benchmarks.signal_faults import MOST_M

TOP_M_S = Settings().robot.max_linear_m_s
TRIP_S = 30.0
STOPS_EACH = 12


@dataclass(eq=False)
class Base(Component):
    """Keeps each errand's distance, and counts the pauses that are no check-in."""

    metres: dict[str, float] = field(default_factory=dict)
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
        self.metres[beat.task_id] = self.metres.get(beat.task_id, 0.0) + step_m
        self.driven_s += self.period_s
        return (Odometry(Pose(sum(self.metres.values()), 0.0)),)


def drive(group: list[Wearer], asks: list[str], errand_s: float, slowing: bool) -> list[Base]:
    bases = [Base() for _ in group]
    for seed, (wearer, base) in enumerate(zip(group, bases, strict=True)):
        extra = [base, StopEvidenceMonitor()] if slowing else [base]
        live(wearer, ScriptedUser(asks), errand_s, seed, extra=extra)
    return bases


def report(name: str, group: list[Wearer], hours: float) -> None:
    # Some trips end early, by a Stop that nobody asked for.
    trips = ["kitchen"] * math.ceil(1.1 * hours * 3600 / TRIP_S / len(group))
    for slowing in (True, False):
        stopped = drive(group, ["kitchen:stop"] * STOPS_EACH, 600, slowing)
        to_stop_m = np.array([each for base in stopped for each in base.metres.values()])
        left = drive(group, trips, TRIP_S, slowing)
        driven_s = sum(base.driven_s for base in left)
        print(
            f"{name}, {'slowing' if slowing else 'without'}: to a stop, median"
            f" {np.median(to_stop_m):.1f} m, longest {to_stop_m.max():.1f} m,"
            f" {(to_stop_m > MOST_M).sum()} of {len(to_stop_m)} over {MOST_M:g} m; left alone,"
            f" {sum(sum(base.metres.values()) for base in left) / driven_s:.2f} m/s and"
            f" {sum(base.n_pauses for base in left)} needless pauses in {driven_s / 3600:.1f} h",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--sets", default=",".join(SETS))
    parser.add_argument("--hours", type=float, default=1, help="of driving, for each set")
    args = parser.parse_args()
    for name in args.sets.split(","):
        report(name, list(people_of(args.recordings, name)), args.hours)


if __name__ == "__main__":
    main()
