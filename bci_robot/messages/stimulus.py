"""What is to be shown, and what really was."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Literal

Device = Literal["screen", "leds"]
UNNAMED_PARADIGM = "p300"
"""That of a round or a question that names none. Released programs rely on it."""


def item_names(items: Iterable[int]) -> tuple[str, ...]:
    """The targets of the items that flashes light."""
    return tuple(str(item) for item in sorted(set(items)))


@dataclass(frozen=True)
class Option:
    """One thing the person can attend to in a round, and the cells of the menu it stands for."""

    target: str
    """As in recordings: "0", "1", ... in the options' order (P300), "13Hz", or "left"."""
    cells: tuple[str, ...] = ()
    """Empty for a blank, and for the way back."""
    back: bool = False


@dataclass(frozen=True)
class Code:
    """The bits that a target shows, 1 for lit, repeating from the onset."""

    target: str
    rate_hz: float
    bits: str


@dataclass(frozen=True)
class Round:
    """One trial to present: shown still for `lead_s`, then stimulated for at most `max_s`.

    It replaces the round before it. A round with no options means: go still and dark.
    """

    latched: ClassVar[bool] = True
    id: int
    paradigm: str = UNNAMED_PARADIGM
    options: tuple[Option, ...] = ()
    device: Device = "screen"
    columns: int = 0
    lead_s: float = 0.0
    max_s: float = 0.0
    cue: str = ""
    """The target to point out, or "idle", in calibration and experiments."""
    offer_id: int = 0
    """The offer whose cells the options name; 0 for none."""
    stimulus: str = "flashes"
    """What displays go by: "flashes" follow a `FlashPlan`, "flicker" is at the frequency that each
    target names, "codes" are those of `codes`, and "task" is a still sign to begin a mental task.
    """
    lead_brightness: float = 1.0
    """Below 1 while the person rests: the menu is dimmed until just before it is stimulated."""
    codes: tuple[Code, ...] = ()
    """One for each option, in their order."""
    agreed: int = 0
    must_agree: int = 0
    """The rounds running in which one cell has been chosen, and in which it must be."""


@dataclass(frozen=True)
class Slot:
    items: tuple[int, ...]
    """Indices of the options that light together; none for a pause."""


@dataclass(frozen=True)
class FlashPlan:
    """A P300 round's slots from `first_slot` on, replacing those planned and not yet shown."""

    round_id: int
    first_slot: int
    slots: tuple[Slot, ...]
    period_s: float
    lit_s: float


@dataclass(frozen=True)
class Onset:
    """A round's stimulation really began. In a P300 round it comes just before the first flash."""

    round_id: int
    time_s: float


@dataclass(frozen=True)
class Flash:
    """These items really lit up."""

    onset_s: float
    items: tuple[int, ...]
    round_id: int = 0


@dataclass(frozen=True)
class Frames:
    """These steps of a round's codes really appeared, so long after its onset.

    Step `n` is bit `n` of the repeating codes. A step that is left out was never shown, and the one
    before it stayed. A display that keeps perfect time need send none.
    """

    steps: tuple[int, ...] = ()
    after_s: tuple[float, ...] = ()
    round_id: int = 0

    def followed_by(self, later: "Frames") -> "Frames":
        """Both together, less any step that is out of order."""
        steps, after_s = list(self.steps), list(self.after_s)
        for step, time_s in zip(later.steps, later.after_s, strict=False):
            if step > (steps[-1] if steps else -1) and time_s >= (after_s[-1] if steps else 0):
                steps.append(step)
                after_s.append(time_s)
        return Frames(tuple(steps), tuple(after_s))


@dataclass(frozen=True)
class DisplayStatus:
    """Whether a device can stimulate. Sent twice a second, and at once when it changes."""

    device: Device
    ready: bool
    problem: str = ""
    refresh_hz: float = 0.0
    dropped_frames: int = 0
    cause: str = ""
    """The kind of problem: "lights_off", "no_page", "hidden" or "screen"; "" for an LED board's."""


@dataclass(frozen=True)
class FlickerConsent:
    """The seizure warning was acknowledged, or the key that ends all flicker was pressed."""

    latched: ClassVar[bool] = True
    granted: bool
