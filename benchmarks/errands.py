"""Real people's EEG through the whole dialogue: `python -m benchmarks.errands RECORDINGS`

Errands nobody asked for while idle, wrong errands, time to a goal, and stops by EEG. The decoder
and the dialogue are the product's; the robot is a stand-in whose errands take a set time.
"""

import argparse
import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy import stats

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.ssvep.default import _Selector as SsvepSelector
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.source import Source
from bci_robot.home.home import load_home
from bci_robot.messages.decoding import Question
from bci_robot.messages.dialogue import DialogueStatus
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.errands import Stop, TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.recordings.recording import IDLE, Recording, Trial
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.sim.person.recorded import RecordedPerson, Tape, person_recording
from bci_robot.sim.person.scripted_user import ScriptedUser
from bci_robot.sim.person.virtual_screen import ReadyDisplays
from bci_robot.stack import decoder
from benchmarks.arguments import add_recordings

HOME = load_home()
NEVER_SHOWN = ("11.5Hz", "15Hz", "19Hz")
ERRAND_S = 60.0
STEP_S = 0.25
SLOWER = {"ssvep": 3, "hybrid": 3, "imagery": 16}
"""These cost more to simulate, so they get that many times fewer errands."""


@dataclass(frozen=True)
class Wearer:
    """One person for each paradigm in use, with channel names that keep them apart."""

    paradigm: str
    models: tuple[Model, ...]
    tests: tuple[Recording, ...]


class Headset(Source):
    """Several tapes of one rate as one stream."""

    def __init__(self, tapes: list[Tape]) -> None:
        self._tapes = tapes

    def open(self, now_s: float) -> StreamInfo:
        infos = [tape.open(now_s) for tape in self._tapes]
        return StreamInfo(sum((info.channels for info in infos), ()), infos[0].rate_hz)

    def read(self, now_s: float) -> list[Chunk]:
        reads = [tape.read(now_s) for tape in self._tapes]
        if not reads[0]:
            return []
        data_uv = np.vstack([np.hstack([chunk.data_uv for chunk in read]) for read in reads])
        return [Chunk(data_uv, np.concatenate([chunk.times_s for chunk in reads[0]]))]


class OneParadigm(RecordedPerson):
    paradigm = ""

    def handle(self, message: Any, now_s: float) -> Messages:
        return super().handle(message if message.paradigm == self.paradigm else Round(0), now_s)


@dataclass(eq=False)
class Robot(Component):
    """Takes `errand_s` over each errand, and keeps the times."""

    errand_s: float
    to_goal_s: list[float] = field(default_factory=list)
    to_stop_s: list[float] = field(default_factory=list)
    states: Counter[str] = field(default_factory=Counter)
    driven_s: float = 0.0

    subscribes = (TaskRequest, TaskCancel, Stop, Onset, DialogueStatus)
    publishes = (TaskProgress, TaskResult)
    period_s = 1.0
    _task, _state, _began_s, _first_s, _first_stop_s = "", "", 0.0, math.inf, math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case DialogueStatus(state) if state != self._state:
                self._state = state
                self.states[state] += 1
            case Onset() if self._state == "choosing":
                self._first_s = min(self._first_s, message.time_s)
            case Onset() if self._state == "executing":
                self._first_stop_s = min(self._first_stop_s, message.time_s)
            case TaskRequest():
                self.to_goal_s.append(now_s - self._first_s)
                self._task, self._began_s = message.id, now_s
                self._first_s = self._first_stop_s = math.inf
            case Stop("eeg"):
                self.to_stop_s.append(now_s - self._first_stop_s)
            case TaskCancel() if self._task:
                return self._end("stopped", now_s)
        return ()

    def tick(self, now_s: float) -> Messages:
        if self._task and now_s - self._began_s >= self.errand_s:
            return self._end("succeeded", now_s)
        return (TaskProgress(self._task, "going"),) if self._task else ()

    def _end(self, outcome: Any, now_s: float) -> Messages:
        task, self._task = self._task, ""
        self.driven_s += now_s - self._began_s
        return (TaskResult(task, outcome),)


@contextmanager
def remembering_ssvep_windows() -> Iterator[None]:
    """Weigh each window of EEG once, however often it is replayed.

    The evidence depends on the window alone and not on its level, which is held steady for this.
    """
    weigh, known = SsvepSelector.log_ratios, {}

    def remembered(selector: SsvepSelector, window_uv: np.ndarray, question: Question) -> Any:
        ends_uv = np.round(window_uv[:, [1, 2, -1]] - window_uv[:, :1], 4) + 0.0
        key = (question.targets, window_uv.shape, ends_uv.tobytes())
        if key not in known:
            known[key] = weigh(selector, window_uv, question)
        return known[key]

    steady = patch("bci_robot.sim.person.recorded._LEVEL_FADE_S", math.inf)
    with steady, patch.object(SsvepSelector, "log_ratios", remembered):
        yield


def live(
    wearer: Wearer,
    requests: list[str],
    errand_s: float,
    seconds: float,
    seed: int,
    user: ScriptedUser | None = None,
) -> Any:
    """Run the dialogue until the requests are settled or, with none, for `seconds`."""
    scripted_user, robot = user or ScriptedUser(requests), Robot(errand_s)
    people = [OneParadigm(test, scripted_user.intent, seed, STEP_S) for test in wearer.tests]
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{model.paradigm}.model" for model in wearer.models]
        for person, model, path in zip(people, wearer.models, paths, strict=True):
            person.paradigm = model.paradigm
            model.save(path)
        chosen = {"paradigm": wearer.paradigm, "models": paths, "record": False}
        simulated = {"simulation.speed": 10, "simulation.unpaced": True, "simulation.seed": seed}
        recorded = {"eeg.board": "simulated", "stimulus.timing": "recorded"}
        settings = changed(Settings(), chosen | simulated | recorded)
        headset = Headset([person.tape for person in people])
        components = [
            Acquisition(lambda _: headset, settings.eeg, STEP_S),
            *decoder.build(settings),
            DialogueComponent(Dialogue(HOME), period_s=1.0),
            *(ReadyDisplays(("screen", "leds")), scripted_user, robot, *people),
        ]
    memory = remembering_ssvep_windows() if wearer.models[-1].paradigm == "ssvep" else nullcontext()
    with memory, Loop(components) as loop:
        loop.run(seconds, until=lambda: bool(requests) and not scripted_user.wish[0])
    return scripted_user.diary, robot, sum((person.uses for person in people), Counter())


def wearers(recordings: Path, paradigm: str) -> list[Wearer]:
    def people(set_name: str, paradigm: str) -> Iterator[Wearer]:
        for folder in sorted((recordings / "eeg" / set_name).iterdir()):
            train, test = (person_recording(str(folder), half) for half in ("train", "test"))
            names = tuple(f"{name} {paradigm}" for name in train.info.channels)
            train, test = (replace(r, info=replace(r.info, channels=names)) for r in (train, test))
            model = calibrate([train])
            if model.quality.usable:
                yield Wearer(paradigm, (model,), (test,))
            else:
                print(f"left out, as the product would refuse it: {set_name}/{folder.name}")

    if paradigm == "p300":
        return [
            w for name in ("p300-uam", "p300-guger", "p300-panel") for w in people(name, "p300")
        ]
    if paradigm != "hybrid":
        return list(people("ssvep-leds" if paradigm == "ssvep" else "mi-graz", paradigm))
    # The P300 sets that share the SSVEP set's rate.
    p300 = [*people("p300-guger", "p300"), *people("p300-panel", "p300")]
    pairs = zip(p300, people("ssvep-leds", "ssvep"), strict=False)
    return [Wearer("hybrid", a.models + b.models, a.tests + b.tests) for a, b in pairs]


def at_unshown_frequencies(wearer: Wearer) -> Wearer:
    """Any five seconds of the recording are idle for lights that were never there."""
    model, test = wearer.models[-1], wearer.tests[-1]
    starts_s = np.arange(2.0, test.duration_s - 7, 2.5)
    idle = replace(test, trials=tuple(Trial(start_s, 5.0, IDLE) for start_s in starts_s))
    models = (*wearer.models[:-1], replace(model, targets=NEVER_SHOWN))
    return Wearer(wearer.paradigm, models, (*wearer.tests[:-1], idle))


def report_idle(name: str, group: list[Wearer], hours: float, real_s: float) -> None:
    runs = [live(w, [], 5.0, 3600 * hours / len(group), seed) for seed, w in enumerate(group)]
    states = sum((robot.states for _, robot, _ in runs), Counter())
    n_errands = states["executing"]
    bound = stats.chi2.ppf(0.95, 2 * n_errands + 2) / 2 / hours
    print(
        f"{name}: {n_errands} unasked errands in {hours:g} idle hours (95 % bound: 1 in "
        f"{1 / bound:.1f} h); woke {states['choosing']} times, reached {states['confirming']} "
        f"confirmations; {real_s / 60:.0f} min of EEG, each used {3600 * hours / real_s:.0f} times",
        flush=True,
    )


def report_errands(name: str, group: list[Wearer], n_errands: int) -> None:
    random, icons = np.random.default_rng(0), [icon.id for icon in HOME.menu if icon.task]
    each = -(-n_errands // len(group))

    def runs(n_each: int, suffix: str, errand_s: float) -> list[Any]:
        return [
            live(
                w, [f"{i}{suffix}" for i in random.choice(icons, n_each)], errand_s, math.inf, seed
            )
            for seed, w in enumerate(group)
        ]

    asked = runs(each, "", 0.0)
    n_asked, n_wrong = each * len(group), sum(diary.wrong_errands for diary, _, _ in asked)
    n_unmet = sum(task["outcome"] != "succeeded" for diary, _, _ in asked for task in diary.tasks)
    high = stats.binomtest(n_wrong, n_asked, alternative="less").proportion_ci().high
    to_goal_s = np.median([s for _, robot, _ in asked for s in robot.to_goal_s])
    uses = sum((uses for _, _, uses in asked), Counter())
    print(
        f"{name}: {n_wrong} wrong errands of {n_asked} (95 % bound {high:.2%}), {n_unmet} given up;"
        f" median {to_goal_s:.1f} s from first flash to goal; {uses.total()} trials played",
        flush=True,
    )
    stops = [s for _, robot, _ in runs(each // 8 + 1, ":stop", 600) for s in robot.to_stop_s]
    left = runs(each // 8 + 1, "", ERRAND_S)
    n_false = sum(len(robot.to_stop_s) for _, robot, _ in left)
    minutes = sum(robot.driven_s for _, robot, _ in left) / 60
    print(
        f"{name}: stop by EEG in a median {np.median(stops):.1f} s, 9 in 10 within "
        f"{np.quantile(stops, 0.9):.1f} s ({len(stops)} stops); {n_false} unasked stops in "
        f"{minutes:.0f} min of driving",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--idle-hours", type=float, default=25, help="for each paradigm")
    parser.add_argument("--errands", type=int, default=648, help="for P300")
    parser.add_argument("--paradigms", default="p300,ssvep,hybrid,imagery")
    args = parser.parse_args()
    for name in args.paradigms.split(","):
        group = wearers(args.recordings, name)
        if args.errands:
            report_errands(name, group, args.errands // SLOWER.get(name, 1))
        all_s = sum(wearer.tests[-1].duration_s for wearer in group)
        idle_s = sum(t.duration_s for w in group for t in w.tests[-1].trials if t.target == IDLE)
        if args.idle_hours and name in ("p300", "imagery"):
            how = "fresh flashes" if name == "p300" else "trials that ignore the menu"
            report_idle(f"{name}, {how}", group, args.idle_hours, all_s)
        elif args.idle_hours:
            unshown = [at_unshown_frequencies(wearer) for wearer in group]
            report_idle(f"{name}, real idle trials", group, args.idle_hours / 2, idle_s)
            report_idle(f"{name}, frequencies never shown", unshown, args.idle_hours / 2, all_s)


if __name__ == "__main__":
    main()
