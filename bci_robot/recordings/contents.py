"""What every format's reader finds, and the one way in which that becomes a recording."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bci_robot.eeg.channel_kinds import ChannelKind, ChannelLabel, channel_kinds, kind_by_label
from bci_robot.eeg.channels import apply_montage, unique_names
from bci_robot.eeg.counter import PacketCounter
from bci_robot.eeg.electrodes import plain_name
from bci_robot.eeg.limits import MIN_RATE_HZ, check_shape
from bci_robot.eeg.timeline import Timeline, find_timeline, onsets_s
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.recording import Event, Recording, Trial
from bci_robot.recordings.triggers import marker_events
from bci_robot.runtime.errors import BciRobotError

CUT_SHORT = "The file is cut short; what is there was read."


@dataclass(frozen=True, eq=False)
class FileContents:
    labels: Sequence[ChannelLabel]
    values: np.ndarray
    """Shape (n_channels, n_rows). Voltages are in µV."""
    rate_hz: float
    """As declared; 0 if it is not."""
    events: Sequence[Event] = ()
    """On the clock of `stamps_s`, or without those in seconds of rows."""
    stamps_s: np.ndarray | None = None
    exact_stamps: bool = False
    """The stamps are whole samples at the declared rate, and need no checking."""
    words: Mapping[int, Sequence[str]] = field(default_factory=dict)
    """The cells of the channels that hold markers as text."""
    declares_types: bool = True
    """The labels' types are the file's own, and not what its reader knows of the layout."""
    notes: Sequence[str] = ()
    trials: Sequence[Trial] = ()
    flashes: Sequence[Flash] = ()


def assemble(
    contents: FileContents,
    path: Path,
    montage: Sequence[str] = (),
    take: Sequence[str] = (),
    rate_hz: float = 0.0,
) -> Recording:
    """Choose the EEG, put its rows in their places in time, and gather the events."""
    check_shape(path, 1, MIN_RATE_HZ, contents.values.shape[1])
    kinds = channel_kinds(contents.labels, contents.values)
    names = unique_names([label.name for label in contents.labels])
    timeline = _timeline(contents, kinds, rate_hz, path)
    events = _placed(contents, timeline)
    marked, triggers = marker_events(
        {names[row]: contents.words.get(row, contents.values[row]) for row in _of(kinds, "marker")},
        timeline,
        events,
    )
    listed = [row for row, name in enumerate(names) if name not in triggers]
    try:
        chosen = _choose(names, kinds, listed, montage, take)
    except BciRobotError as error:
        raise BciRobotError(f"{path}: {error}") from error
    check_shape(path, len(chosen), timeline.rate_hz, timeline.index[-1] + 1)
    others = [row for row in listed if row not in chosen and kinds[row] != "eeg"]
    notes = [*contents.notes, timeline.note]
    for row, label in enumerate(contents.labels):
        if row in chosen and kinds[row] != "eeg":
            notes.append(f"The channel {names[row]} was taken as the EEG channel {chosen[row]}.")
        elif kinds[row] != "eeg" and kind_by_label(label) == "eeg":
            notes.append(f"The values of {names[row]} are not those of EEG, so it was left out.")
    typed = [ChannelLabel("", contents.labels[row].type) for row in others]
    return Recording(
        StreamInfo(tuple(chosen.values()), timeline.rate_hz),
        _on_grid(contents.values, list(chosen), timeline),
        tuple(contents.trials),
        tuple(contents.flashes),
        (*events, *marked),
        tuple(names[row] for row in others),
        tuple(filter(None, notes)),
        n_declared_others=contents.declares_types * sum(kind_by_label(t) != "eeg" for t in typed),
    )


def _of(kinds: Sequence[ChannelKind], *wanted: ChannelKind) -> list[int]:
    return [row for row, kind in enumerate(kinds) if kind in wanted]


def _timeline(
    contents: FileContents, kinds: Sequence[ChannelKind], given_hz: float, path: Path
) -> Timeline:
    stamps_s, n_rows = contents.stamps_s, contents.values.shape[1]
    if contents.exact_stamps and stamps_s is not None:
        return Timeline(contents.rate_hz, np.round((stamps_s - stamps_s[0]) * contents.rate_hz))
    counters = (
        [] if contents.flashes else [contents.values[r].round() for r in _of(kinds, "counter")]
    )
    # Row numbers that a later program added count on through any loss, so they come last.
    counters = [each for each in counters if PacketCounter.learn(each)]
    counts = next((each for each in counters if (np.diff(each) != 1).any()), None)
    timeline = find_timeline(n_rows, stamps_s, counts, contents.rate_hz, given_hz)
    if not timeline.rate_hz:
        raise BciRobotError(f"{path} does not tell its sampling rate. Give it with --rate.")
    if 0 < timeline.rate_hz < MIN_RATE_HZ and stamps_s is not None and not given_hz:
        raise BciRobotError(
            f"{path} has a rate of {timeline.rate_hz:g} Hz, which is too slow to hold EEG. "
            "Record every sample: in Mind Monitor, set the recording interval to Constant."
        )
    check_shape(path, 1, timeline.rate_hz, timeline.index[-1] + 1)
    return timeline


def _placed(contents: FileContents, timeline: Timeline) -> list[Event]:
    """The events, in seconds into the recording."""
    times_s = np.array([event.onset_s for event in contents.events])
    rows = np.arange(len(timeline.index))
    if contents.stamps_s is not None:
        times_s = onsets_s(times_s, contents.stamps_s, timeline).round(6)
    elif timeline.index[-1] > rows[-1]:
        at = np.round(times_s * timeline.rate_hz).clip(0, rows[-1]).astype(int)
        times_s += (timeline.index - rows)[at] / timeline.rate_hz
    pairs = zip(contents.events, times_s.tolist(), strict=True)
    return [replace(event, onset_s=onset_s) for event, onset_s in pairs]


def _choose(
    names: Sequence[str],
    kinds: Sequence[ChannelKind],
    listed: list[int],
    montage: Sequence[str],
    take: Sequence[str],
) -> dict[int, str]:
    """The name of each row that is to be EEG, in the file's order."""
    rows = _of(kinds, "eeg")
    others = ", ".join(names[row] for row in listed if row not in rows)[:300] or "none"
    known = {plain_name(name): row for row, name in enumerate(names)}
    for name in take:
        if plain_name(name) not in known:
            raise BciRobotError(f"no channel is named {name!r}. Those left out are: {others}.")
        rows = sorted({*rows, known[plain_name(name)]})
    wider = (rows, sorted({*rows, *_of(kinds, "spare")}), sorted({*rows, *listed}))
    rows = next((each for each in wider if len(each) == len(montage)), rows) if montage else rows
    if not rows:
        raise BciRobotError(
            f"none of its channels is EEG ({others}). Name one with --take-channel."
        )
    used, renamed = apply_montage([names[row] for row in rows], montage)
    return {rows[place]: name for place, name in zip(used, renamed, strict=True)}


def _on_grid(values: np.ndarray, rows: list[int], timeline: Timeline) -> np.ndarray:
    values = values if len(rows) == len(values) else values[rows]
    if timeline.index[-1] + 1 == values.shape[1]:
        return np.ascontiguousarray(values)
    data_uv = np.full((len(rows), int(timeline.index[-1]) + 1), np.nan)
    data_uv[:, timeline.index.astype(int)] = values
    return data_uv
