"""Recorded people through the whole dialogue with c-VEP: `python -m benchmarks.cvep_errands`

Errands run as in `benchmarks.errands`. For the idle hours, the decoder weighs each stretch of
resting EEG once, and the chooser and the dialogue then meet those stretches again and again,
under new codes.
"""

import argparse
import itertools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.cvep import posterior
from bci_robot.decoders.cvep.codes import GRID_HZ
from bci_robot.decoders.cvep.paradigm import PARADIGM
from bci_robot.decoders.cvep.reader import TemplateReader
from bci_robot.decoders.model import Model
from bci_robot.decoders.offline import decode
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.policy import Policy
from bci_robot.sim.person.recorded import person_recording
from benchmarks.arguments import add_recordings
from benchmarks.cvep import people_of, worn_by
from benchmarks.dialogue_rig import HOME, Robot, Wearer
from benchmarks.errands import report_errands, report_stops

N_CODES = 24
"""As many as any menu has that can be reached without a selection."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """What the decoder made of one round of resting EEG."""

    times_s: np.ndarray
    ratios: np.ndarray
    """Shape (n_times, N_CODES)."""


class RestingPerson(Component):
    """Stands in for the screen, the EEG and the selector: each round gets a stored stretch."""

    subscribes = (Round, Question)
    publishes = (InputStatus, SetupStatus, Onset, Evidence, Decision)
    period_s = 1.0

    def __init__(self, stretches: list[Stretch], random: np.random.Generator) -> None:
        self.n_rounds = self.n_selections = 0
        self._stretches, self._random = stretches, random
        self._coming: list[tuple[float, Any]] = []

    def start(self, now_s: float) -> Messages:
        return (InputStatus(True), SetupStatus("use"))

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Question):
            self._answer(message)
        else:
            onset_s = now_s + message.lead_s
            self._coming = [(onset_s, Onset(message.id, onset_s))] if message.options else []
        return ()

    def tick(self, now_s: float) -> Messages:
        due = []
        while self._coming and self._coming[0][0] <= now_s:
            due.append(self._coming.pop(0)[1])
        self.n_selections += any(isinstance(each, Decision) and each.choice for each in due)
        return due

    def _answer(self, question: Question) -> None:
        self.n_rounds += 1
        stretch = self._stretches[self._random.integers(len(self._stretches))]
        ratios = stretch.ratios[:, self._random.permutation(N_CODES)[: len(question.targets)]]
        weights = np.array(question.prior or np.ones(len(question.targets)))
        odds = np.c_[np.exp(ratios) * weights / weights.sum(), np.ones(len(ratios))]
        chances = odds / odds.sum(axis=1, keepdims=True)
        sure = chances[:, :-1].max(axis=1) >= (question.certainty or posterior.CERTAINTY)
        last = int(sure.argmax()) if sure.any() else len(sure) - 1
        for index in [*range(4, last, 5), last]:
            *each, idle = chances[index].tolist()
            evidence = Evidence(tuple(each), idle, question.round_id)
            self._coming.append((time_s := question.onset_s + stretch.times_s[index], evidence))
        choice = question.targets[int(np.argmax(each))] if sure.any() else ""
        decision = Decision(choice, chances[last].max(), time_s, evidence, question.round_id)
        self._coming.append((time_s, decision))


def stretches_of(model: Model, rest: Recording) -> list[Stretch]:
    weigh, courses = TemplateReader.weigh, []

    def noted(reader: TemplateReader, trial: Any, *shown: Any) -> np.ndarray:
        time_s = len(trial.values) / GRID_HZ
        if not courses or time_s <= courses[-1][-1][0]:
            courses.append([])
        courses[-1].append((time_s, weigh(reader, trial, *shown)))
        return np.zeros(N_CODES)  # so that no round ends early

    worn, codes = worn_by(model, rest), PARADIGM.codes(Settings(), N_CODES)
    with patch.object(TemplateReader, "weigh", noted):
        decode(model, replace(worn, trials=tuple(replace(t, codes=codes) for t in worn.trials)))
    return [Stretch(*map(np.array, zip(*course, strict=True))) for course in courses]


def report_idle(models: list[Model], folder: Path, hours: float) -> None:
    stretches = [
        stretch
        for person, model in zip(sorted(folder.iterdir()), itertools.cycle(models))
        for stretch in stretches_of(model, person_recording(str(person), "train"))
    ]
    random, robot = np.random.default_rng(0), Robot(5.0)
    person = RestingPerson(stretches, random)
    chooser = Chooser(Policy(Settings(paradigm=PARADIGM.name), {}, random), itertools.count(1), 5)
    chooser.period_s = robot.period_s = 2.0
    with Loop([chooser, DialogueComponent(Dialogue(HOME), period_s=2.0), robot, person]) as loop:
        loop.run(3600 * hours)
    minutes = sum(stretch.times_s[-1] for stretch in stretches) / 60
    print(
        f"{robot.states['executing']} unasked errands in {hours:g} idle hours; "
        f"{person.n_selections} selections in {person.n_rounds} rounds; opened the menu "
        f"{robot.states['choosing']} times; {minutes:.0f} min of EEG, each "
        f"used {person.n_rounds / len(stretches):.0f} times"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--errands", type=int, default=600)
    parser.add_argument("--idle-hours", type=float, default=200)
    args = parser.parse_args()
    people = people_of(args.recordings / "eeg" / "cvep-gold")
    if args.errands:
        group = [Wearer(PARADIGM.name, (each.model,), (each.test,)) for each in people]
        # A decoder that went on learning would meet trials again that it had learned from.
        with patch.object(TemplateReader, "learn", lambda reader, *_: reader):
            report_errands(PARADIGM.name, group, args.errands)
            report_stops(PARADIGM.name, group, args.errands // 20 + 1)
    if args.idle_hours:
        models = [each.model for each in people]
        report_idle(models, args.recordings / "eeg" / "idle-rest", args.idle_hours)


if __name__ == "__main__":
    main()
