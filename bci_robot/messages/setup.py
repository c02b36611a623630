"""The guided set-up, from choosing a board to using it."""

from dataclasses import dataclass
from typing import ClassVar, Literal

Step = Literal["board", "electrodes", "check", "calibrating", "fitting", "verdict", "use"]


@dataclass(frozen=True)
class SetupStatus:
    """Where the set-up stands. The dialogue runs only at the step "use"."""

    latched: ClassVar[bool] = True
    step: Step
    user: str = ""
    actions: tuple[str, ...] = ()
    """The `SetupAction` names that apply now."""
    progress: float = 0.0
    """From 0 to 1, while checking or calibrating."""
    note: str = ""
    users: tuple[str, ...] = ()
    """The profiles there are."""


@dataclass(frozen=True)
class SetupAction:
    """A carer's click, or the dialogue's request to recalibrate."""

    name: Literal["user", "board", "check", "calibrate", "cancel", "use", "recalibrate"]
    value: str = ""
    """The profile's name, with "user"."""


@dataclass(frozen=True)
class InputStatus:
    """Whether the person can select now, and so stop the robot: EEG, lights and model are there."""

    latched: ClassVar[bool] = True
    ready: bool
    problem: Literal["", "eeg", "display", "model"] = ""


@dataclass(frozen=True)
class Readability:
    """Whether the decoder can read this person now. Rounds go on either way; motion does not."""

    latched: ClassVar[bool] = True
    readable: bool
    cause: str = ""
    """A key of the wording, less its "signal." prefix."""
