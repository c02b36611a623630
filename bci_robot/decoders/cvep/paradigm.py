"""c-VEP: each cell flickers with its own code, and the EEG follows the attended one."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.cvep.codes import BIT_RATE_HZ, gold_codes, levels
from bci_robot.decoders.paradigm.agreement import Agreement, Suspicion
from bci_robot.decoders.paradigm.base import (
    CUE_S,
    Asking,
    Calibrated,
    CalibrationPlan,
    Fit,
    Paradigm,
)
from bci_robot.decoders.paradigm.replay import Replay
from bci_robot.decoders.paradigm.report import ReportPage
from bci_robot.decoders.paradigm.simulation import HOLD_LAG_S, VISUAL_MAP, Brain, bump
from bci_robot.decoders.paradigm.strategy import SelectionStrategy, Steps
from bci_robot.messages.dialogue import Offer
from bci_robot.messages.stimulus import Code, Device, Option, Round, item_names
from bci_robot.recordings.recording import Recording, Trial

TRIAL_S = 4.2
ROUND_S = 8.4
AGREEING_ROUNDS = {"wake": 5, "confirm": 2}
"""Rounds are short, so waking can afford many: a first wandering try then succeeds once in 256."""
GUARDED_PLACES = 4
GLANCE_S = 0.8
"""For finding a cell among so few places."""
N_LIGHTS = 6
CUED_ITEMS = 16
_FINE_HZ = 1200.0


class CodeReplay(Replay):
    """A person who wants nothing watches a code that is not on offer."""

    def candidates(self, round_: Round, target: str) -> list[Trial]:
        shown = {code.bits: code.target for code in round_.codes}
        return [
            trial
            for trial in self.recording.trials
            for code in trial.codes
            if code.target == trial.target and shown.get(code.bits, "") == target
        ]


class Cvep(Paradigm):
    name = "cvep"
    title = "c-VEP"
    rests = True
    stimulus = "codes"
    doubts: ClassVar = {"wake": 0.01, "confirm": 0.05, "stop": 0.005}
    calibration = CalibrationPlan(fewest=14, most=30, check=3, good_enough=0.9, every_target=False)
    lowest_rate_hz = 120.0

    def ask(self, asking: Asking) -> tuple[SelectionStrategy, Round]:
        n_rounds = AGREEING_ROUNDS.get(asking.offer.purpose)
        n_places = max(len(asking.cells), GUARDED_PLACES if n_rounds else 2)
        if asking.settings.stimulus.timing == "recorded":
            codes = _recorded_codes(asking.models[self.name], n_places, asking.random)
        else:
            codes = self.codes(asking.settings, n_places)
        columns = asking.offer.columns if len(codes) == len(asking.cells) else 0
        round_ = replace(self.new_round(asking.settings, ROUND_S, columns), codes=codes)
        targets = [code.target for code in codes]
        if n_rounds:
            suspicion = asking.memory.setdefault(self.name, Suspicion())
            strategy = Agreement(
                asking.weights,
                targets,
                asking.certainty,
                n_rounds,
                suspicion,
                asking.random,
                GLANCE_S,
            )
            return strategy, round_
        return Steps(asking.weights, targets, asking.certainty), round_

    def codes(self, settings: Settings, n: int) -> tuple[Code, ...]:
        family = gold_codes()[: min(n, N_LIGHTS) if self.device(settings) == "leds" else n]
        return tuple(Code(str(item), BIT_RATE_HZ, bits) for item, bits in enumerate(family))

    def device(self, settings: Settings) -> Device:
        return settings.stimulus.codes_on

    def warnings(self, settings: Settings) -> list[str]:
        return ["The codes have energy at 15-25 Hz, where flicker most readily provokes seizures."]

    def cued_trial(self, settings: Settings, menu: Offer | None = None) -> Round:
        codes = self.codes(settings, len(menu.cells) if menu and menu.cells else CUED_ITEMS)
        trial = replace(self.new_round(settings, TRIAL_S), lead_s=CUE_S, codes=codes)
        if menu and len(menu.cells) == len(codes):
            options = tuple(Option(str(item), (cell.id,)) for item, cell in enumerate(menu.cells))
            return replace(trial, options=options, columns=menu.columns, offer_id=menu.id)
        return replace(trial, options=tuple(Option(code.target) for code in codes))

    def check_options(self, trial: Round, model: Calibrated) -> tuple[Option, ...]:
        return trial.options  # one model serves any codes

    def add_to_report(self, page: ReportPage, decoder: object, channels: Sequence[str]) -> None:
        from bci_robot.decoders.cvep.report import add_response

        add_response(page, decoder, channels)

    def fit_of(self, recording: Recording, trial: Trial) -> Fit:
        return Fit.BY_ITS_EVENTS if trial.codes else Fit.NO

    def targets(self, recordings: Sequence[Recording]) -> tuple[str, ...]:
        shown = {code.target for each in recordings for t in each.trials for code in t.codes}
        return item_names(map(int, shown))

    def offered(
        self, recording: Recording, trial: Trial, before: tuple[str, ...]
    ) -> tuple[str, ...]:
        return tuple(code.target for code in trial.codes) or before

    def misfit(self, recording: Recording) -> str:
        coded = any(trial.codes for trial in recording.trials)
        return "no code/ annotations" if recording.trials and not coded else ""

    def rehearsal_codes(self, targets: Sequence[str]) -> tuple[Code, ...]:
        return (Code(targets[0], BIT_RATE_HZ, gold_codes()[0]),)

    def respond_to_round(self, brain: Brain, round_: Round, target: str, onset_s: float) -> None:
        """An N75, a P100 and an N135 to each rise of the light, and a smaller wave to each fall."""
        code = next(code for code in round_.codes if code.target == target)
        steps = np.arange(math.ceil(round_.max_s * _FINE_HZ) + 1) * code.rate_hz // _FINE_HZ
        edges = np.diff(levels(code.bits)[steps.astype(int) % len(code.bits)], prepend=0.0)
        places = np.flatnonzero(edges)
        lags_s = np.arange(0, 0.2, 1 / _FINE_HZ)
        peaks = ((-1.6, 0.075, 0.008), (2.6, 0.1, 0.009), (-1.4, 0.135, 0.013))
        rise_uv = sum(size * bump(lags_s, at_s, width_s) for size, at_s, width_s in peaks)
        wave_uv = np.zeros(edges.size + lags_s.size)
        for place in places:
            wave_uv[place : place + lags_s.size] += rise_uv * (1.0 if edges[place] > 0 else -0.3)
        times_s = np.arange(wave_uv.size) / _FINE_HZ

        def waveform(after_s: np.ndarray) -> np.ndarray:
            # A held response starts late, but this one has its own latency.
            return np.outer(VISUAL_MAP, np.interp(after_s + HOLD_LAG_S, times_s, wave_uv))

        brain.hold(waveform, onset_s, onset_s + round_.max_s)

    def replay(self, recording: Recording, random: np.random.Generator) -> Replay:
        return CodeReplay(recording)


def _recorded_codes(model: Any, n: int, random: np.random.Generator) -> tuple[Code, ...]:
    """A recorded person can answer only with codes that they saw. Each menu draws them afresh."""
    seen = [Code(*fields) for fields in model.decoder.codes_]
    return tuple(seen[index] for index in random.permutation(len(seen))[:n])


PARADIGM = Cvep()
