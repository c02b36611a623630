"""What a selector is asked, and what it answers."""

from dataclasses import dataclass
from typing import ClassVar

from bci_robot.messages.stimulus import UNNAMED_PARADIGM, Code


@dataclass(frozen=True)
class Question:
    """Which of `targets` is attended from `onset_s` on? It never holds the answer."""

    onset_s: float
    targets: tuple[str, ...]
    max_s: float
    """The stimulation's length. The last flash's response may be awaited beyond it."""
    certainty: float = 0.0
    """The probability at which to stop; 0 for the method's default."""
    prior: tuple[float, ...] = ()
    """Relative weights of the targets; empty for equal ones."""
    forced: bool = False
    """Use the whole trial and always choose."""
    paradigm: str = UNNAMED_PARADIGM
    round_id: int = 0
    codes: tuple[Code, ...] = ()
    """What the targets show, where the stimulus is codes."""


@dataclass(frozen=True)
class Evidence:
    """The probability of each target so far; with `idle`, they sum to 1."""

    probabilities: tuple[float, ...]
    idle: float
    round_id: int = 0


@dataclass(frozen=True)
class Decision:
    """The end of a question."""

    choice: str
    """A target, or "" for an abstention."""
    probability: float
    time_s: float
    """When the last sample used was taken."""
    evidence: Evidence
    round_id: int = 0


@dataclass(frozen=True)
class Misfit:
    """The last rounds show that the model no longer fits the person's EEG."""

    paradigm: str


@dataclass(frozen=True)
class Quality:
    """A calibration's cross-validated verdict."""

    usable: bool
    accuracy: float
    """Expected share of selections that are right."""
    seconds: float
    """Expected time per selection."""
    n_trials: int
    cause: str = ""
    """Why it is not usable and what to try; or a warning, where it is."""


@dataclass(frozen=True)
class Verdict:
    """A calibration has ended."""

    latched: ClassVar[bool] = True
    paradigm: str
    quality: Quality
    report: str = ""
    """Path of the HTML report."""
