"""The guided set-up, from choosing a board to using it."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from bci_robot.messages.eeg import Connect
from bci_robot.messages.notices import NO_NOTICE, Notice

Step = Literal[
    "board",
    "electrodes",
    "briefing",
    "practice",
    "check",
    "calibrating",
    "fitting",
    "verdict",
    "use",
]
NO_BOARD = Connect("")
ActionName = Literal[
    "user",
    "choose",
    "add",
    "rename",
    "delete",
    "undelete",
    "board",
    "restore",
    "check",
    "brief",
    "practise",
    "begin",
    "calibrate",
    "recalibrate",
    "cancel",
    "use",
]


@dataclass(frozen=True)
class ProfileSummary:
    name: str
    calibrated: bool = False
    rehearsed: bool = False
    """It has a calibration of the simulated person."""
    n_recordings: int = 0


@dataclass(frozen=True)
class DeletedProfile:
    id: str
    name: str


@dataclass(frozen=True)
class EarlierModel:
    """A model that was replaced, and can be restored."""

    id: str
    paradigm: str
    made: str
    """Local time, as in 2026-03-01T14:05."""
    accuracy: float
    failed: bool = False


@dataclass(frozen=True)
class SittingPart:
    """One paradigm's share of a calibration or a check."""

    paradigm: str
    stimulus: str
    device: str
    idle: bool
    """It has trials in which the person attends to nothing."""
    least_s: float
    most_s: float
    """The time that is left of it lies between these."""


@dataclass(frozen=True)
class SetupStatus:
    """Where the set-up stands. The dialogue runs only at the step "use"."""

    latched: ClassVar[bool] = True
    step: Step
    user: str = ""
    actions: tuple[str, ...] = ()
    """The `SetupAction` names that apply now, the usual way on first."""
    progress: float = 0.0
    """From 0 to 1 over all `parts`, while checking or calibrating."""
    note: str = ""
    users: tuple[str, ...] = ()
    """The profiles there are."""
    notice: Notice = NO_NOTICE
    """What the page is to say. `note` then has the cause in English, if it is an error."""
    n_answered: int = 0
    """Counts the actions, so that a page knows when its own has been dealt with."""
    anonymous: bool = False
    """Nobody has said whose profile it is."""
    profiles: tuple[ProfileSummary, ...] = ()
    deleted: tuple[DeletedProfile, ...] = ()
    board: Connect = NO_BOARD
    """What the form for the board is filled with."""
    earlier: tuple[EarlierModel, ...] = ()
    failed: tuple[str, ...] = ()
    """The paradigms whose model failed its last check, and so may not drive the robot."""
    checking: bool = False
    parts: tuple[SittingPart, ...] = ()
    part: int = 0
    wait_s: float = 0.0
    """Until a briefing ends by itself; 0 if it waits for a carer."""


@dataclass(frozen=True)
class SetupAction:
    """A carer's click, or the dialogue's request to recalibrate.

    "user" takes a profile whether it is new or not, and "choose" and "add" insist on one or the
    other. "calibrate" begins at once, and "brief" with a briefing that waits for "begin".
    """

    name: ActionName
    value: str = ""
    """A profile's name, or the id of what is brought back."""
    profile: str = ""
    """The one to rename or delete."""


@dataclass(frozen=True)
class InputStatus:
    """Whether the person can select now, and so stop the robot: EEG, lights and model are there."""

    latched: ClassVar[bool] = True
    ready: bool
    problem: Literal["", "eeg", "display", "model"] = ""
    cause: str = ""
    """With "display": the `DisplayStatus.cause`, or else the device."""


@dataclass(frozen=True)
class Readability:
    """Whether the decoder can read this person now. Rounds go on either way; motion does not."""

    latched: ClassVar[bool] = True
    readable: bool
    cause: str = ""
    """A key of the wording, less its "signal." prefix."""


@dataclass(frozen=True)
class LearningStatus:
    """Whether the decoder has shown that it reads this person. Until then the robot stays.

    A calibration shows that, so only a method that starts from nothing is ever unproven.
    """

    latched: ClassVar[bool] = True
    proven: bool
    progress: float = 1.0
    """From 0 to 1. It falls while nobody attends."""
