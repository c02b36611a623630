"""Between a study, the page and the session log."""

from dataclasses import dataclass
from typing import ClassVar, Literal

CueKind = Literal["", "ask", "stop", "idle", "rest", "question"]

REPEATED_STOP_S = 2.0
"""A stop button sends again and again until it is sure, and that is one stop."""
_STOPPED_BY = {
    "eeg": "by the person's own selection",
    "page": "with the page's button",
    "command": "with `bci-robot stop`",
    "unanswered": "because the person could not be asked",
    "shutdown": "because bci-robot ended",
    "study": "by the study, whose cue had ended",
}
STOP_SOURCES = tuple(_STOPPED_BY)


def stop_words(source: str) -> str:
    """Who gave a `Stop`, for the history."""
    other = f"by {source[:80] or 'another node'} over ROS"
    return f"Stop was given {_STOPPED_BY.get(source, other)}."


@dataclass(frozen=True)
class StudyCue:
    """What the participant is to do. It has no kind between steps, and no steps outside a study."""

    latched: ClassVar[bool] = True
    step: int = 0
    """Counted from 1 in its block."""
    n_steps: int = 0
    kind: CueKind = ""
    request: str = ""
    """An icon's id, `ICON:no`, `ICON:stop` or `say:TEXT`; or a question's id."""
    words: str = ""
    answers: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()
    """What a question's lowest and highest answers mean."""


@dataclass(frozen=True)
class CueReply:
    """A question's answer. With none, the operator skips the step."""

    step: int
    answer: str = ""


@dataclass(frozen=True)
class OperatorNote:
    text: str


@dataclass(frozen=True)
class ModelInUse:
    """Decoding has begun anew with this model."""

    paradigm: str
    method: str
    channels: tuple[str, ...]
    rate_hz: float
    n_trials: int
    accuracy: float
    """What its calibration expects."""
