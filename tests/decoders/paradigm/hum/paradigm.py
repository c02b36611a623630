from dataclasses import replace

import numpy as np

from bci_robot.decoders.paradigm.base import CalibrationPlan, Fit, Paradigm
from bci_robot.decoders.paradigm.strategy import Steps
from bci_robot.messages.stimulus import Option

TARGETS = tuple(f"hum{channel}" for channel in range(6))


class Hum(Paradigm):
    name, title, stimulus = "hum", "Hum", "task"
    calibration = CalibrationPlan(fewest=1, most=1, check=1, good_enough=0.9)

    def ask(self, asking):
        return Steps(asking.weights, TARGETS, 0.0), self.new_round(asking.settings, 1.0)

    def cued_trial(self, settings, menu=None):
        return replace(self.new_round(settings, 1.0), options=tuple(map(Option, TARGETS)))

    def fit_of(self, recording, trial):
        return Fit.BY_ITS_TARGET if trial.target in TARGETS else Fit.NO

    def respond_to_round(self, brain, round_, target, onset_s):
        spread = 400 * np.eye(8)[TARGETS.index(target)]
        brain.hold(lambda after_s: np.outer(spread, np.sin(250 * after_s)), onset_s, onset_s + 1)


PARADIGM = Hum()
