"""Events from trigger channels and marker columns."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from bci_robot.eeg.timeline import Timeline
from bci_robot.recordings.recording import Event

_SAME_MOMENT_S = 0.02


def marker_events(
    channels: Mapping[str, Sequence[str] | np.ndarray], timeline: Timeline, known: Sequence[Event]
) -> tuple[list[Event], list[str]]:
    """The channels' events, and the names of the channels that gave them.

    A channel that only repeats the `known` events gives none. Codes from a second channel of
    another name get that name in front, since its 1 does not mean what the first one's does.
    """
    known_s = np.sort([-np.inf, *(event.onset_s for event in known), np.inf])
    events: list[Event] = []
    used: list[str] = []
    for channel, cells in channels.items():
        marks = code_changes(cells) if isinstance(cells, np.ndarray) else _word_changes(cells)
        times_s = timeline.index[list(marks)] / timeline.rate_hz
        next_known_s = known_s[np.searchsorted(known_s, times_s - _SAME_MOMENT_S)]
        if not marks or np.mean(next_known_s <= times_s + _SAME_MOMENT_S) > 0.9:
            continue
        used.append(channel)
        alike = channel.rstrip("0123456789") == used[0].rstrip("0123456789")
        events += [
            Event(time_s, 0.0, name if alike or not name.isdigit() else f"{channel} {name}")
            for time_s, name in zip(times_s.tolist(), marks.values(), strict=True)
        ]
    return events, used


def code_changes(values: np.ndarray) -> dict[int, str]:
    """The code that begins at each sample where a trigger leaves its resting level, or changes."""
    values = np.nan_to_num(values, posinf=0, neginf=0)
    if np.count_nonzero(np.diff(values)) > len(values) / 2:
        # An analogue input: it is on above half its height, if it ever clears its noise.
        values = abs(values - np.median(values))
        values = (values > max(values.max() / 2, 10 * np.median(values))).astype(float)
    elif abs(values - values.round()).max() < 0.3:
        values = values.round()  # EDF keeps whole codes only to its 16 bits
    levels, counts = np.unique(values, return_counts=True)
    idles_high = 0 not in levels and counts.max() > 0.8 * len(values)
    rest = levels[counts.argmax()] if idles_high else 0
    starts = np.flatnonzero((np.diff(values, prepend=values[:1]) != 0) & (values != rest))
    return {at: f"{values[at]:.10g}" for at in starts.tolist()}


def _word_changes(cells: Sequence[str]) -> dict[int, str]:
    marks = {
        row: name
        for row, cell in enumerate(cells)
        if (not row or cell != cells[row - 1]) and (name := marker_name(cell))
    }
    if len(marks) > max(len(cells) / 2, 32):
        with suppress(ValueError):  # numbers that never rest are an analogue input's
            return code_changes(np.array([cell.replace(",", ".") or "0" for cell in cells], float))
    return marks


def marker_name(cell: str) -> str:
    """A cell's text, with a number in its plainest form; "" for 0 and the like."""
    try:
        code = float(cell.strip("[]").replace(",", "."))
    except ValueError:
        return "" if cell.lower() in ("na", "n/a", "null", "[]") else cell
    return f"{code:.10g}" if code and np.isfinite(code) else ""
