"""The interface through which the rest of the product uses a paradigm without naming it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, ClassVar, Protocol

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.replay import Replay
from bci_robot.decoders.paradigm.report import ReportPage
from bci_robot.decoders.paradigm.simulation import Brain
from bci_robot.decoders.paradigm.strategy import SelectionStrategy
from bci_robot.messages.dialogue import Offer, Purpose
from bci_robot.messages.stimulus import Code, Device, Flash, Option, Round
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.runtime.component import Component

CUE_S = 2.0
"""How long a cue shows before its trial."""
GUARDED: tuple[Purpose, ...] = ("wake", "confirm", "stop")
"""The small menus, on which a chance selection would cost the most."""


class Calibrated(Protocol):
    """What a paradigm needs to know of a model to ask with it."""

    @property
    def targets(self) -> tuple[str, ...]: ...

    @property
    def trial_s(self) -> float: ...


@dataclass(frozen=True)
class Asking:
    """A menu that is to be put to the person."""

    offer: Offer
    certainty: float
    """The probability at which to stop; 0 leaves it to the method."""
    settings: Settings
    random: np.random.Generator
    models: Mapping[str, Calibrated]
    """By paradigm. One that needs no calibration has none."""
    memory: dict[str, Any] = field(default_factory=dict)
    """What each paradigm keeps from one menu to the next, under its own name."""

    @property
    def cells(self) -> list[str]:
        return [cell.id for cell in self.offer.cells]

    @property
    def weights(self) -> dict[str, float]:
        """Each cell's prior."""
        return dict(zip(self.cells, self.offer.prior or [1.0] * len(self.cells), strict=True))


@dataclass(frozen=True)
class CalibrationPlan:
    """How long calibration and the daily check last, in blocks."""

    fewest: int
    most: int
    check: int
    good_enough: float
    """The expected accuracy at which calibration ends early."""
    every_target: bool = True
    """A block cues every target once. Otherwise it is a single trial."""
    idle: bool = False
    """A block of calibration also has a trial in which the person attends to nothing."""
    forced_check: bool = False
    """The check's trials run to their end and always choose."""
    fewest_targets: int = 0
    """A model that knows fewer cannot answer a menu."""


class Fit(IntEnum):
    """How clearly a recorded trial belongs to a paradigm. The clearest one gets it."""

    NO = 0
    FOR_WANT_OF_ANOTHER = 1
    """Too weak a sign for refusing another paradigm's model."""
    BY_A_WORD = 2
    BY_ITS_TARGET = 3
    BY_ITS_EVENTS = 4


class Paradigm(ABC):
    """One way of selecting. Its folder's `paradigm.py` holds the only instance, as `PARADIGM`.

    Every node may import that module, so it leaves scikit-learn and SciPy to its methods.
    """

    name: str
    title: str
    """The name as people write it."""
    rests: bool = False
    """Whether its stimulus is tiring, so that a screen shows it only briefly during sleep."""
    uses_presses: bool = False
    """Whether the person answers with a switch, so that EEG is needed only to read a gesture."""
    is_supplied: bool = False
    """Whether another program makes its selections, so that it needs no EEG of ours."""
    stimulus: str
    """The kind of stimulus in its rounds; see `Round.stimulus`."""
    doubts: ClassVar[Mapping[Purpose, float]] = {}
    """The chance of error accepted on the menus of each purpose. Others go by the caution alone."""
    eases_confirmation: bool = False
    """Whether a sure selection shows a wish, and so counts towards its confirmation. It does not
    where a passing gaze selects, or where rounds are forced."""
    calibration: CalibrationPlan | None = None
    """None for a paradigm that has no model. Its `answerers` then decide each question."""
    lowest_rate_hz: float = 0.0
    """A stream slower than the model's will do down to this rate."""
    response_s: float = 0.0
    """How long after a round's end its EEG still counts."""
    signal_band_hz: tuple[float, float] = (14.0, 30.0)
    """Where noise would hide the response. It leaves out alpha and hum, which are no fault."""
    bridges_gaps: bool = True
    """Whether short gaps are filled before its decoders see them."""

    # Asking

    @abstractmethod
    def ask(self, asking: Asking) -> tuple[SelectionStrategy, Round]:
        """The menu's strategy, and its rounds less their id, options, lead and offer."""

    def device(self, settings: Settings) -> Device:
        return "screen"

    def way(self, settings: Settings) -> str:
        """What the person does to answer. The page's instructions go by this."""
        if self.uses_presses:
            return "presses"
        return "supplied" if self.is_supplied else self.new_round(settings, 0.0).stimulus

    def new_round(self, settings: Settings, max_s: float, columns: int = 0) -> Round:
        device = self.device(settings)
        return Round(0, self.name, (), device, columns, max_s=max_s, stimulus=self.stimulus)

    def presenters(self, settings: Settings, seed: int | None) -> list[Component]:
        """Components for the stimulus node, where a round's stimulus needs planning."""
        return []

    def answerers(self, settings: Settings) -> list[Component]:
        """Components for the decoder node, which turn questions into decisions without a model."""
        return []

    def warnings(self, settings: Settings) -> list[str]:
        """What an operator should know of these settings before recording with them."""
        return []

    # Calibrating

    def cued_trial(self, settings: Settings, menu: Offer | None = None) -> Round:
        """A trial of calibration, less its id and cue. `menu` is the one that use will show."""
        raise NotImplementedError(f"{self.name} has no calibration")

    def check_options(self, trial: Round, model: Calibrated) -> tuple[Option, ...]:
        """What the daily check offers, where calibration would show `trial`."""
        return tuple(map(Option, model.targets))

    def add_to_report(self, page: ReportPage, decoder: object, channels: Sequence[str]) -> None:  # noqa: B027
        """Add sections of its own to a calibration's report."""

    # Reading recordings

    def fit_of(self, recording: Recording, trial: Trial) -> Fit:
        return Fit.NO

    def targets(self, recordings: Sequence[Recording]) -> tuple[str, ...]:
        """What could be selected in these recordings."""
        cued = {trial.target for each in recordings for trial in each.trials}
        return tuple(sorted(cued - {IDLE, UNKNOWN}))

    def offered(
        self, recording: Recording, trial: Trial, before: tuple[str, ...]
    ) -> tuple[str, ...]:
        """The targets of a trial that holds no question. `before` are the last trial's."""
        return before

    def misfit(self, recording: Recording) -> str:
        """What a recording has that keeps this paradigm's models from decoding it, or ""."""
        if any(trial.codes for trial in recording.trials):
            return "codes"
        return "flashes" if any(map(recording.flashes_in, recording.trials)) else ""

    def rehearsal(self, onset_s: float, targets: Sequence[str]) -> list[Flash]:
        """The events of the made-up trial on which a model is tried when it is loaded."""
        return []

    def rehearsal_codes(self, targets: Sequence[str]) -> tuple[Code, ...]:
        """The codes of that trial."""
        return ()

    # Standing in for a person

    def respond_to_flash(self, brain: Brain, onset_s: float) -> None:  # noqa: B027
        """Give the simulated person's response to a flash of the target they attend to."""

    def respond_to_round(self, brain: Brain, round_: Round, target: str, onset_s: float) -> None:  # noqa: B027
        """Give their response to attending to `target` for a whole round."""

    def stand_ins(
        self, settings: Settings, intent: Callable[[Round], str], brain: Brain
    ) -> list[Component]:
        """Components for whatever the simulated person does besides giving EEG."""
        return []

    def replay(self, recording: Recording, random: np.random.Generator) -> Replay:
        """How a real person's recording answers live rounds."""
        return Replay(recording)
