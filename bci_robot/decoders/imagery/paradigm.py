"""Motor imagery: the person imagines moving the hand on the side of what they want."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from bci_robot.config.settings import Settings
from bci_robot.decoders.imagery.strategies import OddsTest, Tree
from bci_robot.decoders.paradigm.base import CUE_S, GUARDED, Asking, CalibrationPlan, Fit, Paradigm
from bci_robot.decoders.paradigm.simulation import Brain
from bci_robot.decoders.paradigm.strategy import SelectionStrategy
from bci_robot.messages.dialogue import Offer
from bci_robot.messages.stimulus import Option, Round
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.runtime.errors import BciRobotError

IMAGERY_CLASSES = ("left", "right")
IMAGERY_TRIAL_S = 4.0


class Imagery(Paradigm):
    name = "imagery"
    title = "Motor imagery"
    stimulus = "task"
    doubts: ClassVar = {"wake": 0.005, "confirm": 0.04, "stop": 0.12, "choose": 0.05, "spell": 0.05}
    calibration = CalibrationPlan(
        fewest=20, most=40, check=5, good_enough=0.85, forced_check=True, fewest_targets=2
    )
    lowest_rate_hz = 100.0

    def ask(self, asking: Asking) -> tuple[SelectionStrategy, Round]:
        model, doubt = asking.models[self.name], 1 - asking.certainty
        round_ = self.new_round(asking.settings, model.trial_s)
        if asking.offer.purpose in GUARDED:
            odds = {cell: 1 / (doubt * weight) for cell, weight in asking.weights.items()}
            return OddsTest(odds, model.targets, asking.random), round_
        return Tree(asking.cells, model.targets, asking.certainty, asking.random), round_

    def cued_trial(self, settings: Settings, menu: Offer | None = None) -> Round:
        options = tuple(map(Option, IMAGERY_CLASSES))
        return replace(self.new_round(settings, IMAGERY_TRIAL_S), options=options, lead_s=CUE_S)

    def fit_of(self, recording: Recording, trial: Trial) -> Fit:
        if trial.target in (IDLE, UNKNOWN):
            return Fit.NO
        return Fit.BY_A_WORD if trial.target[:1].isalpha() else Fit.FOR_WANT_OF_ANOTHER

    def targets(self, recordings: Sequence[Recording]) -> tuple[str, ...]:
        classes = super().targets(recordings)
        if all(each.isdigit() for each in classes):
            raise BciRobotError(
                "The targets are item numbers, but no flash/<items> annotation lies in their "
                "trials. Add the flashes, or name imagery classes in words, as in trial/left."
            )
        return classes

    def respond_to_round(self, brain: Brain, round_: Round, target: str, onset_s: float) -> None:
        brain.imagine(target, onset_s, onset_s + round_.max_s)


PARADIGM = Imagery()
