"""Decoding with no labels, and the test that lets the robot move. Run by `benchmarks.decoding`."""

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.cvep.learning_selector import PATIENCE
from bci_robot.decoders.cvep.paradigm import PARADIGM as CVEP
from bci_robot.decoders.cvep.paradigm import ROUND_S
from bci_robot.decoders.model import Model, blank_model, calibrate
from bci_robot.decoders.offline import Row, decode
from bci_robot.decoders.p300.schedule import PAUSE, FlashSchedule
from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.sim.person.calibrating import simulated_calibration
from bci_robot.sim.person.recorded import person_recording
from benchmarks.figures import Figure, Results, share

METHOD = "unsupervised"
FLASH_PERIOD_S = 0.1875
P300_ROUND_S = 13.5
MENUS = ((6, 3), (16, 4))
"""Items and columns: the small menus, and the main one."""


@dataclass
class Run:
    """A model decoding one recording, with its progress after each round."""

    model: Model
    recording: Recording

    def __post_init__(self) -> None:
        model = self.model
        self.paradigm, self.targets, self.trial_s = model.paradigm, model.targets, model.trial_s
        self._selector = model.selector(self.recording.info)
        self.progress: list[float] = []
        learner, begin = self._selector.inner, self._selector.begin

        def noting_progress(question: Question) -> None:
            begin(question)  # which finishes learning from the round before
            self.progress.append(learner.progress)

        self._selector.begin = noting_progress
        self.rows: list[Row] = decode(self, self.recording)
        noting_progress(Question(self.recording.duration_s, model.targets, 1.0))
        del self.progress[0]

    def selector(self, info: StreamInfo) -> object:
        return self._selector


def from_nothing(paradigm: str, recording: Recording) -> Run:
    return Run(blank_model(paradigm, METHOD, recording.info, [recording]), recording)


def run(recordings: Path) -> Results:
    results = Results()
    for folder in sorted((recordings / "eeg").glob("p300-*")):
        print(f"{folder.name} with no labels ...", file=sys.stderr)
        results.figures += p300_set(folder)
    if at_rest := resting(recordings / "eeg" / "idle-rest"):
        results.figures += p300_at_rest(at_rest)
        if (gold := recordings / "eeg" / "cvep-gold").is_dir():
            results.figures += cvep_proof(gold, at_rest)
    if results.figures:
        results.figures += p300_cost()
    return results


def p300_set(folder: Path) -> Iterator[Figure]:
    people = [_halves(each) for each in sorted(folder.iterdir()) if each.is_dir()]
    taught = [Run(calibrate([_unlabelled(train)], METHOD), test) for train, test in people]
    yield from accuracy(folder.name, "no labels", taught)
    usable = sum(each.model.quality.usable for each in taught)
    yield share(folder.name, "no labels", "proven by the training file", usable, len(people))
    blank = [from_nothing("p300", test) for _, test in people]
    yield from accuracy(folder.name, "from nothing, test file alone", blank)
    yield from time_to_proof(folder.name, "from nothing, test file alone", blank)


def accuracy(name: str, method: str, runs: Sequence[Run]) -> Iterator[Figure]:
    pairs = [pair for each in runs for pair in zip(each.rows, each.recording.trials, strict=True)]
    attended = [(row, trial) for row, trial in pairs if trial.target != IDLE]
    right = [row.choice == trial.target for row, trial in attended if row.choice]
    yield share(name, method, "right", sum(right), len(attended))
    yield share(name, method, "wrong", len(right) - sum(right), len(attended))
    yield Figure(name, method, "seconds", np.mean([row.seconds for row, _ in attended]), unit="s")
    if idle := [bool(row.choice) for row, trial in pairs if trial.target == IDLE]:
        yield share(name, method, "false", sum(idle), len(idle))


def time_to_proof(name: str, method: str, runs: Sequence[Run]) -> Iterator[Figure]:
    """In seconds of stimulation, and how well the rounds after it went."""
    firsts = [(each, each.progress.index(1.0) + 1) for each in runs if 1.0 in each.progress]
    yield share(name, method, "proven", len(firsts), len(runs))
    if firsts:
        seconds = [sum(row.seconds for row in each.rows[:n]) for each, n in firsts]
        yield Figure(name, method, "after a median of", np.median(seconds), unit="s")
    wrong = [
        row.choice != trial.target
        for each, n in firsts
        for row, trial in zip(each.rows[n:], each.recording.trials[n:], strict=True)
        if row.choice
    ]
    if wrong:
        yield share(name, method, "selections wrong from then on", sum(wrong), len(wrong))


def resting(folder: Path) -> list[Recording]:
    """Each resting person's four minutes."""
    halves = map(_halves, sorted(folder.glob("*")))
    return [Recording(rest.info, np.hstack([rest.data_uv, busy.data_uv])) for rest, busy in halves]


def unasked(name: str, method: str, runs: Sequence[Run]) -> Iterator[Figure]:
    chosen = [bool(row.choice) for each in runs for row in each.rows]
    yield share(name, method, "false", sum(chosen), len(chosen))
    yield share(name, method, "proven", sum(1.0 in each.progress for each in runs), len(runs))
    furthest = 100 * max(max(each.progress) for each in runs)
    yield Figure(name, method, "furthest progress", furthest, unit="%")


def p300_at_rest(people: Sequence[Recording]) -> Iterator[Figure]:
    runs = [from_nothing("p300", _under_flashes(eeg, seed)) for seed, eeg in enumerate(people)]
    yield from unasked("idle-rest", "p300 from nothing", runs)


def cvep_proof(folder: Path, at_rest: Sequence[Recording]) -> Iterator[Figure]:
    """At rest the blind reader finds no response to test, so it is given another person's."""
    trains = [_halves(each)[0] for each in sorted(folder.iterdir())]
    firsts = [replace(each, trials=each.trials[:20]) for each in trains]
    runs = [from_nothing("cvep", each) for each in firsts]
    yield from time_to_proof(folder.name, "from nothing, first 20 trials", runs)
    responses, runs = [calibrate([each]).decoder for each in firsts], []
    for index, eeg in enumerate(at_rest):
        response = responses[index % len(responses)]
        back = slice(-len(response.rows_), None)
        info = replace(eeg.info, channels=eeg.info.channels[back])
        shown = _under_codes(Recording(info, eeg.data_uv[back]))
        for trials in (shown.trials[:PATIENCE], shown.trials[PATIENCE:][:PATIENCE]):
            model = blank_model("cvep", METHOD, info, [shown])
            model.decoder.sums_ = response.sums_
            runs.append(Run(model, replace(shown, trials=trials)))
    yield from unasked("idle-rest", "cvep, unproven, with another person's response", runs)


def p300_cost() -> Iterator[Figure]:
    """A simulated person's rounds one after another, so that it learns all the time."""
    settings = Settings(simulation={"rate_hz": 1000, "channels": 64})
    recording = simulated_calibration("p300", settings)
    began_s = time.process_time()
    from_nothing("p300", recording)
    percent = 100 * (time.process_time() - began_s) / recording.duration_s
    yield Figure("64 channels at 1 kHz", "p300 from nothing", "CPU", percent, unit="%")


def _halves(person: Path) -> tuple[Recording, Recording]:
    return person_recording(str(person), "train"), person_recording(str(person), "test")


def _unlabelled(recording: Recording) -> Recording:
    return replace(recording, trials=tuple(replace(t, target=UNKNOWN) for t in recording.trials))


def _starts_s(eeg: Recording, round_s: float) -> list[float]:
    return np.arange(1.0, eeg.duration_s - round_s - 1, round_s + 1).tolist()


def _under_flashes(eeg: Recording, seed: int) -> Recording:
    random, trials, flashes = np.random.default_rng(seed), [], []
    for index, start_s in enumerate(_starts_s(eeg, P300_ROUND_S)):
        schedule = FlashSchedule(*MENUS[index % len(MENUS)], seed=random)
        slots = schedule.repetition()
        while len(slots) * FLASH_PERIOD_S < P300_ROUND_S:
            slots += schedule.repetition(slots[-1])
        shown = enumerate(slots[: round(P300_ROUND_S / FLASH_PERIOD_S)])
        flashes += [Flash(start_s + n * FLASH_PERIOD_S, lit) for n, lit in shown if lit != PAUSE]
        trials.append(Trial(start_s, P300_ROUND_S, IDLE))
    return replace(eeg, trials=tuple(trials), flashes=tuple(flashes))


def _under_codes(eeg: Recording) -> Recording:
    """The four places of a small menu, which is what a person who does nothing is shown."""
    codes = CVEP.codes(Settings(), 4)
    trials = (Trial(start_s, ROUND_S, IDLE, codes=codes) for start_s in _starts_s(eeg, ROUND_S))
    return replace(eeg, trials=tuple(trials))
