"""P300: the cells flash in turn, and the attended one evokes a response."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.p300.presenter import Presenter
from bci_robot.decoders.p300.replay import RelabellingReplay
from bci_robot.decoders.p300.schedule import FlashSchedule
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
from bci_robot.decoders.paradigm.simulation import VISUAL_MAP, Brain, bump
from bci_robot.decoders.paradigm.strategy import FINDING_S, SelectionStrategy, Steps
from bci_robot.messages.dialogue import Offer
from bci_robot.messages.stimulus import Flash, Option, Round, item_names
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.component import Component

FEWEST_ITEMS = 6
MOST_REPETITIONS = 12
CUED_REPETITIONS = 6
_SCALP_MAP = np.array([0.6, 0.7, 1.0, 0.7, 1.0, 0.45, 0.35, 0.45])
_JITTER_S = 0.02


class P300(Paradigm):
    name = "p300"
    title = "P300"
    rests = True
    stimulus = "flashes"
    doubts: ClassVar = {"wake": 0.0001, "confirm": 0.002, "stop": 0.01}
    eases_confirmation = True
    calibration = CalibrationPlan(fewest=8, most=20, check=3, good_enough=0.9, every_target=False)
    lowest_rate_hz = 60.0
    response_s = 0.95
    signal_band_hz = (3.0, 7.0)

    def ask(self, asking: Asking) -> tuple[SelectionStrategy, Round]:
        settings, model = asking.settings, asking.models[self.name]
        if settings.stimulus.timing == "recorded":
            n_items, max_s = len(model.targets), model.trial_s
            columns = math.ceil(math.sqrt(n_items))
        else:
            n_cells = max(len(asking.cells), FEWEST_ITEMS)
            columns = asking.offer.columns or math.ceil(math.sqrt(n_cells))
            n_items = columns * math.ceil(n_cells / columns)
            max_s = _flashing_s(MOST_REPETITIONS, n_items, columns, settings)
        lead_s = FINDING_S if asking.offer.purpose == "confirm" else 0.0
        # Yes and No never flash together, so that a response to one is no evidence for the other.
        in_rows = FlashSchedule(n_items, columns, settings.stimulus.grouping).flashes_rows
        items, apart = item_names(range(n_items)), columns + 1 if in_rows else 2
        strategy = Steps(asking.weights, items, asking.certainty, lead_s, apart)
        return strategy, self.new_round(settings, max_s, columns)

    def new_round(self, settings: Settings, max_s: float, columns: int = 0) -> Round:
        round_ = super().new_round(settings, max_s, columns)
        return replace(round_, stimulus="serial") if settings.stimulus.layout == "rsvp" else round_

    def presenters(self, settings: Settings, seed: int | None) -> list[Component]:
        return [Presenter(settings.stimulus, seed)]

    def cued_trial(self, settings: Settings, menu: Offer | None = None) -> Round:
        if menu and len(menu.cells) >= FEWEST_ITEMS:
            options = tuple(Option(str(item), (cell.id,)) for item, cell in enumerate(menu.cells))
            columns, offer_id = menu.columns, menu.id
        else:
            options, columns, offer_id = tuple(Option(str(item)) for item in range(16)), 4, 0
        max_s = _flashing_s(CUED_REPETITIONS, len(options), columns, settings)
        trial = self.new_round(settings, max_s, columns)
        return replace(trial, options=options, lead_s=CUE_S, offer_id=offer_id)

    def check_options(self, trial: Round, model: Calibrated) -> tuple[Option, ...]:
        return trial.options  # one model serves any menu

    def add_to_report(self, page: ReportPage, decoder: object, channels: Sequence[str]) -> None:
        from bci_robot.decoders.p300.shape import ShapeDecoder
        from bci_robot.decoders.p300.shape_report import add_shape

        if isinstance(decoder, ShapeDecoder):
            add_shape(page, decoder, channels)

    def fit_of(self, recording: Recording, trial: Trial) -> Fit:
        return Fit.BY_ITS_EVENTS if recording.flashes_in(trial) else Fit.NO

    def targets(self, recordings: Sequence[Recording]) -> tuple[str, ...]:
        return item_names(i for each in recordings for flash in each.flashes for i in flash.items)

    def offered(
        self, recording: Recording, trial: Trial, before: tuple[str, ...]
    ) -> tuple[str, ...]:
        flashes = recording.flashes_in(trial)
        seen = {item for flash in flashes for item in flash.items}
        groups = {flash.items for flash in flashes}
        # Once a group has come round again, every item has had its turn.
        if len(flashes) > min(len(groups), len(seen)):
            return item_names(seen)
        return item_names([*seen, *map(int, before)])

    def misfit(self, recording: Recording) -> str:
        return "no flashes" if recording.trials and not recording.flashes else ""

    def rehearsal(self, onset_s: float, targets: Sequence[str]) -> list[Flash]:
        return [Flash(onset_s, (int(targets[0]),))]

    def respond_to_flash(self, brain: Brain, onset_s: float) -> None:
        """An N200 at the back of the head, then a P300."""
        delay_s, gain = brain.random.normal(0, _JITTER_S), brain.random.lognormal(0, 0.2)

        def waveform(after_s: np.ndarray) -> np.ndarray:
            late = np.outer(_SCALP_MAP, 6.0 * bump(after_s, 0.34 + delay_s, 0.06))
            return gain * (late - np.outer(VISUAL_MAP, 4.0 * bump(after_s, 0.2 + delay_s, 0.03)))

        brain.evoke(waveform, onset_s, onset_s + 0.8)

    def replay(self, recording: Recording, random: np.random.Generator) -> Replay:
        return RelabellingReplay(recording, random)


def _flashing_s(repetitions: int, n_items: int, columns: int, settings: Settings) -> float:
    slots = FlashSchedule(n_items, columns, settings.stimulus.grouping).slots_per_repetition
    return repetitions * slots * settings.stimulus.flash_period_s


PARADIGM = P300()
