"""A cued experiment, with no dialogue and no robot."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from bci_robot.eeg.quality import DEAD_STATES
from bci_robot.messages.eeg import RecorderStatus, SignalStatus
from bci_robot.messages.errands import Heartbeat, Stop
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.messages.stimulus import DisplayStatus, FlickerConsent, Round
from bci_robot.recordings.builder import RECORDED, RecordingBuilder
from bci_robot.recordings.recording import IDLE
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.selection.cues import CuedRun, cued_trials

PATIENCE_S = 300.0
"""How long an experiment waits for a headset, a display or the acknowledgement."""


def plan_trials(template: Round, repeats: int, trial_s: float, seed: int | None) -> list[Round]:
    """`repeats` blocks, each with every light and one idle trial in a fresh random order."""
    template = replace(template, max_s=trial_s)
    return cued_trials(template, repeats * (len(template.options) + 1), idle=True, seed=seed)


class Experimenter(Component):
    """Stands in for the dialogue: keeps the lights alive, the EEG, and the operator informed."""

    subscribes = (
        *RECORDED,
        *(DisplayStatus, FlickerConsent, RecorderStatus, SetupAction, SignalStatus, Stop),
    )
    publishes = (Heartbeat, SetupStatus)
    period_s = 0.1

    def __init__(self, trials: Sequence[Round], say: Callable[[str], None]) -> None:
        self.run = CuedRun(trials, itertools.count(1))
        self.builder = RecordingBuilder()
        self._say = say
        self._problems: dict[type, str] = {}
        self._consented = False
        self._progress = (-1, 0.0)
        """The number of trials done, and since when."""

    def handle(self, message: Any, now_s: float) -> Messages:
        self.builder.add(message)
        if isinstance(message, Round) and message.cue:
            self._say(f"Trial {self.run.n_done + 1} of {len(self.run.trials)}: {_cue(message)}.")
        elif isinstance(message, FlickerConsent):
            self.finished |= self._consented and not message.granted
            self._consented = message.granted
        elif isinstance(message, Stop | SetupAction):
            self.finished |= isinstance(message, Stop) or message.name == "cancel"
        elif isinstance(message, SignalStatus):
            dead = [c.name for c in message.channels if c.state in DEAD_STATES]
            contacts = f"No signal from {', '.join(dead)}. Check the contacts." if dead else ""
            self._note(SignalStatus, message.problem or contacts)
        elif isinstance(message, RecorderStatus) or (
            isinstance(message, DisplayStatus) and message.device == self.run.trials[0].device
        ):
            self._note(type(message), message.problem)
        return ()

    def tick(self, now_s: float) -> Messages:
        n_done, n_trials = self.run.n_done, len(self.run.trials)
        if n_done != self._progress[0]:
            self._progress = (n_done, now_s)
            note = f"{n_done} of {n_trials} trials"
            status = SetupStatus("calibrating", "", ("cancel",), n_done / n_trials, note)
            return (status, Heartbeat())
        if now_s - self._progress[1] > PATIENCE_S:
            causes = " ".join(filter(None, self._problems.values()))
            raise BciRobotError(f"No trial could run for {PATIENCE_S:g} s. {causes}".strip())
        return (Heartbeat(),)

    def _note(self, source: type, problem: str) -> None:
        if problem and problem != self._problems.get(source) and not self.run.finished:
            self._say(problem)
        self._problems[source] = problem


def _cue(trial: Round) -> str:
    if trial.stimulus != "flicker":
        return "follow the cue on the page"
    if trial.cue == IDLE:
        return "look at none of the lights"
    number = [option.target for option in trial.options].index(trial.cue) + 1
    return f"look at light {number} ({trial.cue})"
