"""Needless pauses, false alarms and faults noticed: `python -m benchmarks.readability RECORDINGS`

Each person is calibrated on their first recording, and their later one is played over and over.
"""

import argparse
import itertools
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.model import Model, calibrate
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.messages.dialogue import Cell, Offer, Selection
from bci_robot.messages.setup import InputStatus, Readability, SetupStatus
from bci_robot.messages.stimulus import Round
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.decoding import Decoding
from bci_robot.selection.policy import Policy
from bci_robot.selection.readability import ReadabilityJudge, ReadabilityMonitor
from bci_robot.sim.person.faults import FaultySource
from bci_robot.sim.person.recorded import RecordedPerson, Tape, person_recording
from benchmarks.arguments import add_recordings

SETS = ("p300-uam", "p300-guger", "p300-panel", "p300-unicorn", "p300-muse", "ssvep-leds")
FAULTS = ("flapping", "headset_off", "headset_off_quiet", "half_noisy", "half_flat", "spasm")
HARMLESS = ("lossy", "hum", "alpha")
ALARM_S = 120.0
STEP_S = 0.5


@dataclass
class Spells:
    """When the person became unreadable, and for how long."""

    starts_s: list[float] = field(default_factory=list)
    lengths_s: list[float] = field(default_factory=list)
    _open: bool = False

    def note(self, unreadable: bool, now_s: float) -> None:
        if unreadable and not self._open:
            self.starts_s.append(now_s)
            self.lengths_s.append(0.0)
        if self._open:
            self.lengths_s[-1] = now_s - self.starts_s[-1]
        self._open = unreadable


class StopMenu(Component):
    """Offers Stop for ever, as the dialogue does while the robot drives."""

    subscribes = (Selection, Readability)
    publishes = (Offer, InputStatus, SetupStatus)

    def __init__(self) -> None:
        self.spells = Spells()
        self._offers = (Offer(n, "stop", (Cell("stop", "Stop"),)) for n in itertools.count(1))

    def start(self, now_s: float) -> Messages:
        return InputStatus(True), SetupStatus("use"), next(self._offers)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Selection):
            return (next(self._offers),)
        self.spells.note(not message.readable, now_s)
        return ()


def driving(model: Model, test: Recording, seconds: float) -> Spells:
    """Rounds go on throughout. The person looks at Stop in one of three, and else at nothing."""

    def intent(round_: Round) -> str:
        return round_.options[0].target if round_.id % 3 == 0 else ""

    chosen = {"paradigm": model.paradigm, "stimulus.timing": "recorded", "eeg.board": "simulated"}
    settings, models = changed(Settings(), chosen), {model.paradigm: model}
    person, menu = RecordedPerson(test, intent, period_s=STEP_S / 2), StopMenu()
    components = [
        Acquisition(lambda _: person.tape, settings.eeg, STEP_S / 2),
        Decoding(models, STEP_S),
        Chooser(Policy(settings, models, np.random.default_rng(0)), itertools.count(1), 5.0),
        *(ReadabilityMonitor(), person, menu),
    ]
    with Loop(components) as loop:
        loop.run(seconds)
    return menu.spells


def listening(model: Model, test: Recording, seconds: float, fault: Any = None) -> Spells:
    """No rounds. The recording jumps to a random place every minute. A fault begins at time 0."""
    tape, spells, random = Tape(test), Spells(), np.random.default_rng(0)
    source, judge = FaultySource(tape, [fault], tape.weaken), ReadabilityJudge(model)
    lead_s, step_s = (25.0, STEP_S) if fault else (0.0, 3.0)  # no spell is shorter than 3 s
    judge.listen_to(source.open(-lead_s))
    for now_s in np.arange(-lead_s, seconds, step_s).tolist():
        for chunk in source.read(now_s):
            judge.push(chunk)
        if fault and now_s == 0:
            source.strike()
        elif now_s % 60 == 0:
            tape.jump(random.uniform(0, test.duration_s))
        spells.note(bool(judge.cause), now_s)
    return spells


def people_of(folder: Path, as_released: bool) -> list[tuple[Model, Recording]]:
    people = []
    for person in map(str, sorted(folder.iterdir())):
        model = calibrate([person_recording(person, "train")])
        if as_released:
            del model.decoder.baseline_
        people.append((model, person_recording(person, "test")))
    return people


def row(people: list[tuple[Model, Recording]], driving_h: float, idle_h: float) -> list[str]:
    recorded_s = sum(test.duration_s for _, test in people)
    driving_s = max(driving_h * 3600, recorded_s)
    pauses = [driving(*each, driving_s / len(people)).starts_s for each in people]
    idle_s = [s for each in people for s in listening(*each, idle_h * 3600 / len(people)).lengths_s]
    struck = [listening(*each, 40, fault) for each in people for fault in FAULTS]
    noticed_s = [each.starts_s[0] if each.starts_s else math.inf for each in struck]
    relapses = sum(len(each.starts_s) > 1 or sum(each.lengths_s) < 30 for each in struck)
    harmless = [listening(*each, 40, fault).starts_s for each in people for fault in HARMLESS]
    return [
        f"{len(people)}, {recorded_s / 60:.0f} min",
        f"{sum(map(len, pauses))} in {driving_s / 3600:.1f} h",
        f"{sum(each >= ALARM_S for each in idle_s)} in {idle_h:g} h",
        f"{len(idle_s)}, {max(idle_s, default=0):.0f} s",
        f"{idle_h * 3600 / recorded_s:.0f}",
        f"{len(struck) - relapses} of {len(struck)}, within {max(noticed_s):.1f} s",
        f"{sum(map(bool, harmless))} of {len(harmless)}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--sets", nargs="+", default=SETS)
    parser.add_argument("--driving-hours", type=float, default=1.0, help="a set, at least")
    parser.add_argument("--idle-hours", type=float, default=25.0, help="a set")
    parser.add_argument("--as-released", action="store_true", help="models without a baseline")
    args = parser.parse_args()
    print(
        "| set | people, EEG | needless pauses | false alarms | unreadable while idle: times, "
        "longest | uses of the EEG while idle | faults noticed and held | harmless ones paused |"
    )
    print("|---" * 8 + "|")
    for name in args.sets:
        people = people_of(args.recordings / "eeg" / name, args.as_released)
        cells = row(people, args.driving_hours, args.idle_hours)
        print(f"| `{name}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
