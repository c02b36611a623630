"""Recorded people at the product's decoder, chooser and dialogue, in simulated time.

The robot is a stand-in whose errands take a set time. The checks of the electrodes and of
readability are left out: they cost most of the time, and can only hold an errand back.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from bci_robot.config.sections.stimulus import StimulusSettings
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.ssvep.default import _Selector as SsvepSelector
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.home.home import load_home
from bci_robot.messages.decoding import Question
from bci_robot.messages.dialogue import DialogueStatus
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.errands import Stop, TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.decoding import Decoding
from bci_robot.selection.policy import Policy
from bci_robot.selection.rest import Rest
from bci_robot.sim.person.recorded import RecordedPerson, Tape, person_recording
from bci_robot.sim.person.scripted_user import Diary, ScriptedUser
from bci_robot.stack.decoder import GRACE_S

HOME = load_home()
STEP_S = 0.1
"""How often EEG arrives. Each round waits for it, so it counts in the time to a goal."""
IDLE_STEP_S = 0.25
LONGEST_WAIT_S = 1.0


@dataclass(frozen=True)
class Wearer:
    """One person for each paradigm in use, with channel names that keep them apart."""

    paradigm: str
    models: tuple[Model, ...]
    tests: tuple[Recording, ...]


class Headset(Component):
    """Several tapes of one rate as one stream."""

    publishes = (StreamInfo, InputStatus, SetupStatus, Chunk)

    def __init__(self, tapes: list[Tape], period_s: float) -> None:
        self.period_s = period_s
        self._tapes = tapes

    def start(self, now_s: float) -> Messages:
        infos = [tape.open(now_s) for tape in self._tapes]
        info = StreamInfo(sum((info.channels for info in infos), ()), infos[0].rate_hz)
        return (info, InputStatus(True), SetupStatus("use"))

    def tick(self, now_s: float) -> Messages:
        reads = [tape.read(now_s) for tape in self._tapes]
        if len(reads) == 1 or not reads[0]:
            return reads[0]
        data_uv = np.vstack([np.hstack([chunk.data_uv for chunk in read]) for read in reads])
        return [Chunk(data_uv, np.concatenate([chunk.times_s for chunk in reads[0]]))]


class HurriedRest(Rest):
    """Skips most of each dark wait of the resting screen, in which nothing can be selected."""

    skipped_s = 0.0

    def wait_s(self, now_s: float) -> float:
        wait_s = super().wait_s(now_s + self.skipped_s)
        self.skipped_s += max(wait_s - LONGEST_WAIT_S, 0.0)
        return min(wait_s, LONGEST_WAIT_S)

    def begin(self, onset_s: float) -> None:
        super().begin(onset_s + self.skipped_s)

    def end(self, now_s: float) -> None:
        super().end(now_s + self.skipped_s)

    def is_in_vain(self, idle_probability: float, now_s: float) -> bool:
        return super().is_in_vain(idle_probability, now_s + self.skipped_s)


class OneParadigm(RecordedPerson):
    paradigm = ""

    def handle(self, message: Any, now_s: float) -> Messages:
        return super().handle(message if message.paradigm == self.paradigm else Round(0), now_s)


@dataclass(eq=False)
class Robot(Component):
    """Takes `errand_s` over each errand, and keeps the times."""

    errand_s: float
    to_goal_s: list[float] = field(default_factory=list)
    steps_s: list[list[float]] = field(default_factory=list)
    """For each goal: choosing, the pause before the last confirmation, and that confirmation."""
    to_stop_s: list[float] = field(default_factory=list)
    states: Counter[str] = field(default_factory=Counter)
    driven_s: float = 0.0

    subscribes = (TaskRequest, TaskCancel, Stop, Onset, DialogueStatus)
    publishes = (TaskProgress, TaskResult)
    period_s = 1.0
    _task, _state, _began_s, _first_s, _first_stop_s = "", "", 0.0, math.inf, math.inf
    _chosen_s = _confirming_s = math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case DialogueStatus(state) if state != self._state:
                self._state = state
                self.states[state] += 1
                if state == "confirming":
                    self._chosen_s, self._confirming_s = now_s, math.inf
            case Onset() if self._state == "confirming":
                self._confirming_s = min(self._confirming_s, message.time_s)
            case Onset() if self._state == "choosing":
                self._first_s = min(self._first_s, message.time_s)
            case Onset() if self._state == "executing":
                self._first_stop_s = min(self._first_stop_s, message.time_s)
            case TaskRequest():
                self.to_goal_s.append(now_s - self._first_s)
                marks_s = (self._first_s, self._chosen_s, self._confirming_s, now_s)
                self.steps_s.append([end - start for start, end in itertools.pairwise(marks_s)])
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


@dataclass(frozen=True)
class Session:
    diary: Diary
    robot: Robot
    uses: Counter[Any]
    """How often each recorded trial was played."""
    played_s: float
    """Of EEG."""


def live(
    wearer: Wearer,
    user: ScriptedUser,
    errand_s: float,
    seed: int,
    idle_s: float = 0.0,
    extra: Sequence[Component] = (),
    person_class: type[OneParadigm] = OneParadigm,
) -> Session:
    """Run the dialogue until the user's requests are settled or, with none, for `idle_s`."""
    robot, step_s = Robot(errand_s), IDLE_STEP_S if idle_s else STEP_S
    people = [person_class(test, user.intent, seed, step_s) for test in wearer.tests]
    for person, model in zip(people, wearer.models, strict=True):
        person.paradigm = model.paradigm
    settings = changed(Settings(), {"paradigm": wearer.paradigm, "stimulus.timing": "recorded"})
    models = {model.paradigm: model for model in wearer.models}
    hurried = HurriedRest(StimulusSettings())
    policy = Policy(settings, models, np.random.default_rng(seed))
    components = [
        Headset([person.tape for person in people], step_s),
        Decoding(models, IDLE_STEP_S),
        Chooser(policy, itertools.count(1), GRACE_S, hurried if idle_s else None),
        DialogueComponent(Dialogue(HOME), period_s=1.0),
        *(user, robot, *people, *extra),
    ]
    memory = remembering_ssvep_windows() if wearer.models[-1].paradigm == "ssvep" else nullcontext()
    with memory, Loop(components) as loop:
        while loop.now_s + hurried.skipped_s < idle_s if idle_s else user.wish[0]:
            loop.run(1.0)
    return Session(user.diary, robot, sum((each.uses for each in people), Counter()), loop.now_s)


def people_of(recordings: Path, set_name: str) -> Iterator[Wearer]:
    for folder in sorted((recordings / "eeg" / set_name).iterdir()):
        train, test = (person_recording(str(folder), half) for half in ("train", "test"))
        names = tuple(f"{name} {set_name}" for name in train.info.channels)
        train, test = (replace(r, info=replace(r.info, channels=names)) for r in (train, test))
        model = calibrate([train])
        if model.quality.usable:
            yield Wearer(model.paradigm, (model,), (test,))
        else:
            print(f"left out, as the product would refuse it: {set_name}/{folder.name}")


def wearers(recordings: Path, paradigm: str) -> list[Wearer]:
    def people(*set_names: str) -> list[Wearer]:
        return [wearer for name in set_names for wearer in people_of(recordings, name)]

    if paradigm == "p300":
        return people("p300-uam", "p300-guger", "p300-panel")
    if paradigm != "hybrid":
        return people("ssvep-leds" if paradigm == "ssvep" else "mi-graz")
    # The P300 sets that share the SSVEP set's rate.
    pairs = zip(people("p300-guger", "p300-panel"), people("ssvep-leds"), strict=False)
    return [Wearer("hybrid", a.models + b.models, a.tests + b.tests) for a, b in pairs]
