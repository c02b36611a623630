"""What a training session is to be, and where it stands."""

import math
from dataclasses import dataclass
from typing import Literal

from bci_robot.decoders.paradigm.base import CUE_S
from bci_robot.messages.decoding import Quality

Activity = Literal["practice", "paddle", "speller"]
Stage = Literal["intro", "running", "fitting", "verdict", "done"]
Ending = Literal["", "finished", "stopped", "no_eeg"]


@dataclass(frozen=True)
class Plan:
    activity: Activity = "practice"
    n_trials: int = 40
    """Of practice. With 0 a game starts at once, on a model that is given."""
    classifier: str = "lda"
    recompute: bool = False
    method: str = "default"
    task_s: float | None = None
    """None for the usual length in practice, and the model's own in a game."""
    pause_s: float = CUE_S
    game_s: float = math.inf
    fork_certainty: float = 0.5
    language: str = "en"
    seed: int | None = None
    asks_again: bool = False
    """The result stays until somebody chooses to go again or to finish."""


@dataclass(frozen=True)
class TrainingStatus:
    activity: Activity
    stage: Stage
    targets: tuple[str, ...]
    """What to imagine for left, and for right."""
    cue: str
    imagining: bool
    paused: bool
    quality: Quality | None
    """Of the model fitted to this session's practice."""
    begun: bool
    """The activity's latest scene is of this go, and not of an earlier one."""
    ending: Ending
    """Why the stage is "done"."""


@dataclass(frozen=True)
class AfterResult:
    """A click on the result: the same activity once more, or the end of the program."""

    again: bool


@dataclass(frozen=True)
class Enough:
    """The player has done what they came for."""
