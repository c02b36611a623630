"""SSVEP: each light flickers at its own frequency, and the EEG follows the attended one."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.agreement import Agreement, Suspicion
from bci_robot.decoders.paradigm.base import CUE_S, GUARDED, Asking, CalibrationPlan, Fit, Paradigm
from bci_robot.decoders.paradigm.simulation import VISUAL_MAP, Brain
from bci_robot.decoders.paradigm.strategy import FINDING_S, SelectionStrategy, Steps
from bci_robot.eeg.frequency_targets import by_frequency, frequency_hz
from bci_robot.messages.dialogue import Offer
from bci_robot.messages.stimulus import Device, Option, Round
from bci_robot.recordings.recording import Recording, Trial

FEWEST_LIGHTS = 3
TRIAL_S = 5.0
AGREEING_ROUNDS = {"wake": 4, "confirm": 2}
AGREEING_LIGHTS = 4
"""Where there are so many, a first wandering try at waking succeeds once in 256."""
_FREQUENCY = re.compile(r"\d+(\.\d*)?Hz")


class Ssvep(Paradigm):
    name = "ssvep"
    title = "SSVEP"
    rests = True
    stimulus = "flicker"
    doubts: ClassVar = {"wake": 0.02, "confirm": 0.05, "stop": 0.01}
    calibration = CalibrationPlan(
        fewest=5, most=9, check=1, good_enough=0.9, idle=True, fewest_targets=FEWEST_LIGHTS
    )
    lowest_rate_hz = 120.0
    bridges_gaps = False
    """Its decoders leave out the samples round a gap. Filled gaps could beat like a light."""

    def ask(self, asking: Asking) -> tuple[SelectionStrategy, Round]:
        model, purpose = asking.models[self.name], asking.offer.purpose
        n_rounds = AGREEING_ROUNDS.get(purpose)
        n_guarded = max(AGREEING_LIGHTS if n_rounds else FEWEST_LIGHTS, len(asking.cells))
        lights = by_frequency(model.targets)[: n_guarded if purpose in GUARDED else None]
        round_ = self.new_round(asking.settings, model.trial_s)
        if n_rounds and len(asking.cells) <= len(lights):
            suspicion = asking.memory.setdefault(self.name, Suspicion())
            strategy = Agreement(
                asking.weights,
                lights,
                asking.certainty,
                n_rounds,
                suspicion,
                asking.random,
                FINDING_S,
            )
            return strategy, round_
        return Steps(asking.weights, lights, asking.certainty), round_

    def device(self, settings: Settings) -> Device:
        return settings.stimulus.flicker_on

    def warnings(self, settings: Settings) -> list[str]:
        from bci_robot.decoders.ssvep.frequencies import find_clashes

        return [clash.message for clash in find_clashes(settings.stimulus.frequencies_hz)]

    def cued_trial(self, settings: Settings, menu: Offer | None = None) -> Round:
        # Light 0 is always the slowest.
        options = tuple(Option(f"{hz:g}Hz") for hz in sorted(settings.stimulus.frequencies_hz))
        return replace(self.new_round(settings, TRIAL_S), options=options, lead_s=CUE_S)

    def fit_of(self, recording: Recording, trial: Trial) -> Fit:
        return Fit.BY_ITS_TARGET if _FREQUENCY.fullmatch(trial.target) else Fit.NO

    def targets(self, recordings: Sequence[Recording]) -> tuple[str, ...]:
        return by_frequency(super().targets(recordings))

    def respond_to_round(self, brain: Brain, round_: Round, target: str, onset_s: float) -> None:
        """The light's frequency and its second harmonic."""
        light_hz = frequency_hz(target)

        def waveform(after_s: np.ndarray) -> np.ndarray:
            phase = 2 * math.pi * light_hz * after_s
            wave = (2.0 * np.sin(phase) + 1.0 * np.sin(2 * phase)) * np.minimum(after_s / 0.3, 1)
            return np.outer(VISUAL_MAP, wave)

        brain.hold(waveform, onset_s, onset_s + round_.max_s)


PARADIGM = Ssvep()
