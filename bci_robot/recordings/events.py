"""From a file's annotations to trials and flashes, by our convention or a user's mapping."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import cycle, pairwise

import numpy as np

from bci_robot.eeg.limits import MAX_ITEMS
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.code_events import code_events, with_codes
from bci_robot.recordings.recording import IDLE, Event, Recording, Trial
from bci_robot.runtime.errors import BciRobotError

_MEANING = re.compile(r"trial/\S.*|flash/[\d ]+|target|nontarget", re.IGNORECASE)
_SHORTEST_TRIAL_S = 0.25
_RESPONSE_S = 0.8


def annotations_of(recording: Recording) -> list[Event]:
    """Codes, trials, flashes and other events, as they are written in files."""
    trials = [Event(t.onset_s, t.duration_s, f"trial/{t.target}") for t in recording.trials]
    flashes = [
        Event(flash.onset_s, 0.0, f"flash/{' '.join(map(str, flash.items))}")
        for flash in recording.flashes
    ]
    events = [*code_events(recording.trials), *trials, *flashes, *recording.events]
    return sorted(events, key=lambda event: event.onset_s)


def interpret_events(
    recording: Recording, meanings: Mapping[str, str], trial_s: float = 0.0, delay_s: float = 0.0
) -> Recording:
    """Make trials and flashes of the events that follow our convention or that `meanings` names.

    `trial_s` and `delay_s` set the length and shift the start of the trials made here.
    """
    meant = _match(meanings, recording)
    starts: list[Trial] = []
    flashes, others = list(recording.flashes), []
    oddball: list[tuple[float, bool]] = []
    for event in sorted(recording.events, key=lambda event: event.onset_s):
        kind, slash, rest = meant.get(event.name, event.name).partition("/")
        kind = kind.strip().lower()
        if slash and kind == "trial" and rest.strip():
            starts.append(Trial(event.onset_s + delay_s, event.duration_s, _target(rest)))
        elif slash and kind == "flash":
            flashes.append(Flash(event.onset_s, _items(rest, event)))
        elif event.name in meant:
            oddball.append((event.onset_s, kind == "target"))
        else:
            others.append(event)
    trials = [*recording.trials, *_with_lengths(starts, trial_s, bool(meant), recording)]
    notes = recording.notes
    if oddball:
        for trial, its_flashes in _deal(oddball):
            trials.append(trial)
            flashes += its_flashes
        notes += (
            "The oddball's flashes were dealt into made-up selections, so accuracy is rough.",
        )
    trials, others = with_codes(sorted(trials, key=lambda trial: trial.onset_s), others)
    return replace(
        recording,
        trials=tuple(trials),
        flashes=tuple(sorted(flashes, key=lambda flash: flash.onset_s)),
        events=tuple(others),
        notes=notes,
    )


def mapping_hint(events: Sequence[Event]) -> str:
    """How to map these events, as the end of a one-line message."""
    names = (event.name for event in events if not event.name.startswith(("trial/", "flash/")))
    counts = Counter(names).most_common()
    if not counts:
        return "It has no events to map. Use a recording with markers."
    listed = ", ".join(f"{name[:40]!r} ×{count}" for name, count in counts[:12])
    example = shlex.quote(f"{' '.join(counts[0][0][:40].split())}=trial/left")
    return (
        f"Its events are {listed}{' and more' * (len(counts) > 12)}. Say what they mean, as in "
        f"--event {example}; a meaning is trial/<class>, trial/13Hz, trial/idle, flash/<items>, "
        "target or nontarget."
    )


def _match(meanings: Mapping[str, str], recording: Recording) -> dict[str, str]:
    """The meaning of each event name that has one. An exact name wins over a pattern."""
    for pattern, meaning in meanings.items():
        if not _MEANING.fullmatch(meaning.strip()):
            raise BciRobotError(
                f"the event {pattern!r} cannot mean {meaning!r}. "
                "Use trial/<target>, flash/<items>, target or nontarget."
            )
    meant = {}
    for name in {event.name for event in recording.events}:
        fits = [
            meaning
            for pattern, meaning in meanings.items()
            if _plain(name) == _plain(pattern) or fnmatchcase(_plain(name), _plain(pattern))
        ]
        if fits:
            meant[name] = meanings.get(name, fits[0]).strip()
    if meanings and not meant:
        wanted = " or ".join(map(repr, meanings))
        raise BciRobotError(f"no event is named {wanted}. {mapping_hint(recording.events)}")
    return meant


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _target(text: str) -> str:
    text = text.strip()
    if frequency := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?hz", text, re.IGNORECASE):
        return f"{frequency[1].replace(',', '.')}Hz"
    return IDLE if text.lower() == IDLE else text


def _items(text: str, event: Event) -> tuple[int, ...]:
    words = text.split()
    if not all(re.fullmatch("[0-9]{1,4}", word) and int(word) < MAX_ITEMS for word in words):
        raise BciRobotError(
            f"the flash at {event.onset_s:.3f} s lights {text[:40]!r}. "
            f"Give item numbers below {MAX_ITEMS}, separated by spaces."
        )
    return tuple(map(int, words))


def _with_lengths(
    trials: list[Trial], trial_s: float, mapped: bool, recording: Recording
) -> list[Trial]:
    """A trial that is only a marker lasts until the next, but no longer than is usual."""
    if trial_s or not trials:
        return [replace(trial, duration_s=trial_s) for trial in trials]
    room_s = np.diff([*(trial.onset_s for trial in trials), recording.duration_s]).clip(0)
    if mapped and len(trials) > 1:
        room_s = np.minimum(room_s, np.median(room_s[:-1]))
    shortest_s = _SHORTEST_TRIAL_S if mapped else 1e-9
    return [
        trial if trial.duration_s >= shortest_s else replace(trial, duration_s=float(room))
        for trial, room in zip(trials, room_s, strict=True)
    ]


def _deal(oddball: list[tuple[float, bool]]) -> Iterator[tuple[Trial, list[Flash]]]:
    """An oddball has no menu. Make one up: targets light one item, and the rest take turns."""
    n_targets = sum(is_target for _, is_target in oddball)
    if n_targets in (0, len(oddball)):
        raise BciRobotError("an oddball needs both kinds. Map events to target and to nontarget.")
    n_items = min(max(round(len(oddball) / n_targets), 2), 12)
    per_trial = min(max(n_targets // 8, 1), 10)
    # Blocks of one size, so that where a selection ends says nothing of its answer.
    size = n_items * per_trial
    firsts = range(0, max(len(oddball) - size, 0) + 1, size)
    for number, (first, end) in enumerate(pairwise([*firsts, len(oddball)])):
        block = oddball[first:end]
        attended = number % n_items if any(is_target for _, is_target in block) else -1
        turns = cycle(item for item in range(n_items) if item != attended)
        flashes = [
            Flash(at_s, (attended if is_target else next(turns),)) for at_s, is_target in block
        ]
        target = IDLE if attended < 0 else str(attended)
        end_s = flashes[-1].onset_s + _RESPONSE_S
        end_s = min(end_s, oddball[end][0]) if end < len(oddball) else end_s
        yield Trial(flashes[0].onset_s, end_s - flashes[0].onset_s, target), flashes
