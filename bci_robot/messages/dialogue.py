"""What the dialogue offers, hears and says."""

from dataclasses import dataclass
from typing import ClassVar, Literal

Purpose = Literal["wake", "choose", "confirm", "stop", "spell"]
Leaning = Literal["unknown", "unclear", "rest", "stop"]
ALWAYS_LAST = ("back", "help")
"""These cells end every menu that has them, after any blanks, so that they keep their place."""


@dataclass(frozen=True)
class Cell:
    id: str
    label: str
    icon: str = ""
    """A shipped icon's name or an image file's path. Without one, the label is shown large."""
    holds: tuple[str, ...] = ()
    """For a submenu, the id of every cell inside it, at any depth."""
    is_answer: bool = False
    """Selecting it speaks, and does no more."""


@dataclass(frozen=True)
class Offer:
    """A menu to select from. It replaces the offer before it; one with no cells withdraws it."""

    latched: ClassVar[bool] = True
    id: int
    purpose: Purpose = "choose"
    cells: tuple[Cell, ...] = ()
    columns: int = 0
    prior: tuple[float, ...] = ()
    """Relative weights of the cells; empty for equal ones."""
    confirms: float = 0.0
    """The probability of the selection that its first cell confirms; 0 where none may count."""


@dataclass(frozen=True)
class Selection:
    """The answer to an offer."""

    offer_id: int
    cell: str
    """A cell's id, or "" for none."""
    probability: float = 1.0
    time_s: float = 0.0
    """When the last sample used was taken."""
    supplied: bool = False
    """Another program made it, so it proves nothing of the EEG."""


@dataclass(frozen=True)
class StopEvidence:
    """What the rounds for Stop show so far. It is "unknown" where they could not show rest."""

    latched: ClassVar[bool] = True
    leaning: Leaning = "unknown"


@dataclass(frozen=True)
class DialogueStatus:
    """What the page shows besides the menu."""

    latched: ClassVar[bool] = True
    state: str
    prompt: str = ""
    """What the person can do now."""
    words: str = ""
    """What was understood, or what the robot is doing."""
    subject: str = ""
    """The id of the icon being confirmed, carried out or reported on."""
    typed: str = ""
    """The speller's text."""
    remaining_s: float = 0.0
    unanswered: bool = False
    """The errand has just ended because the person gave no sign of life."""
    share: float = 0.0
    """How much of a skill is done, from 0 to 1."""
    failure: str = ""
    """While `words` tell of a failed errand, its `TaskResult.reason`."""


@dataclass(frozen=True)
class Speech:
    """Words to say aloud and to add to the history."""

    text: str
    urgent: bool = False
    failure: str = ""
    """As in `DialogueStatus`."""


@dataclass(frozen=True)
class MenuEdited:
    """A carer has saved another menu in the home file."""

    time_s: float


@dataclass(frozen=True)
class HelpCall:
    """The person calls for help, or takes their call back."""

    wanted: bool


@dataclass(frozen=True)
class Alarm:
    """Help has been called. A carer ends the call with `active=False`."""

    latched: ClassVar[bool] = True
    active: bool


@dataclass(frozen=True)
class AlarmStatus:
    """Why the alarm sounds. It is sent whenever that changes."""

    latched: ClassVar[bool] = True
    causes: tuple[str, ...] = ()
    """Such as "help", "signal", "eeg" or "display"; empty while it is silent."""
    words: str = ""
    on_break: bool = False
    """A carer has said that the headset or the page is off on purpose."""


@dataclass(frozen=True)
class AlarmAction:
    """A carer tests the remote alarm, or marks a break of `minutes`; 0 ends the break."""

    name: Literal["test", "break"]
    minutes: float = 0.0


@dataclass(frozen=True)
class RemoteAlarmStatus:
    """What became of the last call to a carer in another room."""

    latched: ClassVar[bool] = True
    state: Literal["off", "ready", "calling", "delivered", "failed"]
    problem: str = ""
