"""A trial's codes, and the frames really shown, to and from annotations.

`code/<item> <rate> <bits>` holds for every later trial, until `code/<item>` withdraws it.
`frames/<step>=<seconds> ...` lies at the onset of a trial whose display did not keep time.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bci_robot.eeg.limits import MAX_ITEMS
from bci_robot.messages.stimulus import Code, Frames
from bci_robot.recordings.recording import Event, Trial
from bci_robot.runtime.errors import BciRobotError

_CODE = re.compile(r"([0-9]{1,4})(?:\s+([0-9]{1,4}(?:[.,][0-9]+)?)\s+([01]{1,65536}))?")
_FRAME = re.compile(r"([0-9]{1,9})=([0-9]{1,6}(?:\.[0-9]+)?)")
_MOST_HZ = 1000
_ON_TIME_S = 0.001
_ROUNDING_S = 0.005


def is_code_event(event: Event) -> bool:
    """Other programs have events such as code/7. They are ours only beside one that has bits."""
    return event.name.lstrip().lower().startswith(("code/", "frames/"))


def code_changes(before: Sequence[Code], after: Sequence[Code]) -> list[str]:
    """The annotations that lead from one set of codes to another."""
    kept = {code.target for code in after}
    gone = [f"code/{code.target}" for code in before if code.target not in kept]
    return gone + [f"code/{c.target} {c.rate_hz:g} {c.bits}" for c in after if c not in before]


def code_events(trials: Sequence[Trial]) -> Iterator[Event]:
    before: tuple[Code, ...] = ()
    for trial in sorted(trials, key=lambda trial: trial.onset_s):
        for name in code_changes(before, trial.codes):
            yield Event(trial.onset_s, 0.0, name)
        before = trial.codes
        shown = list(zip(trial.frames.steps, trial.frames.after_s, strict=True))
        if before and any(
            step != index or abs(after_s - step / before[0].rate_hz) > _ON_TIME_S
            for index, (step, after_s) in enumerate(shown)
        ):
            listed = " ".join(f"{step}={after_s:.4f}" for step, after_s in shown)
            yield Event(trial.onset_s, 0.0, f"frames/{listed}")


def with_codes(trials: Sequence[Trial], events: Sequence[Event]) -> tuple[list[Trial], list[Event]]:
    """The trials with the codes that `events` give, and the other events. Give both in order."""
    waiting = deque(filter(is_code_event, events))
    if not any(re.match(r"\s*code/\s*\d+\s", event.name, re.IGNORECASE) for event in waiting):
        return list(trials), list(events)
    showing: dict[int, Code] = {}
    coded, n_used = [], 0
    for trial in trials:
        frames = Frames()
        while waiting and waiting[0].onset_s <= trial.onset_s + _ROUNDING_S:
            event, n_used = waiting.popleft(), n_used + 1
            kind, _, text = event.name.partition("/")
            if kind.strip().lower() == "code":
                _change(showing, text.strip(), event)
            elif event.onset_s >= trial.onset_s - _ROUNDING_S:
                frames = _frames(text, event)
        codes = tuple(showing[item] for item in sorted(showing))
        coded.append(replace(trial, codes=codes, frames=frames))
    # Codes that no trial has taken stay, for trials that are made later from other events.
    return coded, [event for event in events if not (n_used and is_code_event(event))]


def _change(showing: dict[int, Code], text: str, event: Event) -> None:
    found = _CODE.fullmatch(text)
    rate_hz = float((found[2] or "1").replace(",", ".")) if found else 0.0
    if not found or int(found[1]) >= MAX_ITEMS or not 1 <= rate_hz <= _MOST_HZ:
        raise BciRobotError(
            f"the code at {event.onset_s:.3f} s is {text[:40]!r}. Give an item number below "
            f"{MAX_ITEMS}, 1 to {_MOST_HZ} frames a second and the bits, as in code/3 60 011010."
        )
    item = int(found[1])
    if found[3]:
        showing[item] = Code(str(item), rate_hz, found[3])
    else:
        showing.pop(item, None)


def _frames(text: str, event: Event) -> Frames:
    pairs = [found for word in text.split() if (found := _FRAME.fullmatch(word))]
    listed = Frames(tuple(int(each[1]) for each in pairs), tuple(float(each[2]) for each in pairs))
    frames = Frames().followed_by(listed)
    if len(frames.steps) != len(text.split()):
        raise BciRobotError(
            f"the frames at {event.onset_s:.3f} s are {text[:40]!r}. "
            "Give rising steps with their seconds, as in frames/0=0 1=0.0167 3=0.05."
        )
    return frames
