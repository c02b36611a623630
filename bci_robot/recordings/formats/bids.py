"""Recordings in BIDS folders, and the side files that hold their events and channel types."""

import csv
import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from bci_robot.config.text_files import read_text
from bci_robot.eeg.electrodes import plain_name
from bci_robot.recordings.contents import FileContents
from bci_robot.recordings.formats.through_mne import LOST, PADDING
from bci_robot.recordings.recording import Event
from bci_robot.runtime.errors import BciRobotError

_SUFFIXES = (".edf", ".bdf", ".vhdr", ".set", ".fif")
_PLACES = ("", "eeg/", "ses-*/eeg/", "sub-*/eeg/", "sub-*/ses-*/eeg/")
_MAX_SIDE_BYTES = 64 << 20


def recording_in(folder: Path) -> Path:
    """The only recording of a BIDS data set, or of one of its folders."""
    paths = (path for place in _PLACES for path in folder.glob(f"{place}*_eeg.*"))
    found = sorted(islice((path for path in paths if path.suffix.lower() in _SUFFIXES), 1000))
    if not found:
        raise BciRobotError(
            f"{folder} is a folder with no BIDS recording. Give the path of a file."
        )
    if len(found) > 1:
        raise BciRobotError(
            f"{folder} holds {len(found)} recordings. Give one, such as {found[0]}."
        )
    return found[0]


def with_side_files(contents: FileContents, path: Path) -> FileContents:
    """In BIDS, `_events.tsv` and `_channels.tsv` overrule what the recording itself says."""
    if side := _side_file(path, "channels"):
        types = {plain_name(row.get("name", "")): row.get("type", "") for row in _rows(side)}
        labels = [
            replace(label, type={"EEG": "eeg", "TRIG": "stim"}.get(kind.upper(), "misc"))
            if (kind := types.get(plain_name(label.name)))
            else label
            for label in contents.labels
        ]
        contents = replace(contents, labels=labels)
    if side := _side_file(path, "events"):
        start_s = 0.0 if contents.stamps_s is None else float(contents.stamps_s[0])
        events = [_event(row, start_s, side) for row in _rows(side) if row.get("onset") != "n/a"]
        for gap in (event for event in events if event.name == LOST and not start_s):
            first, end = (
                round(s * contents.rate_hz) for s in (gap.onset_s, gap.onset_s + gap.duration_s)
            )
            contents.values[:, max(first, 0) : max(end, 0)] = np.nan
        if events:
            events = [event for event in events if event.name not in (LOST, PADDING)]
            contents = replace(contents, events=events)
    return contents


def _side_file(path: Path, kind: str) -> Path | None:
    """Its own, or else the nearest that it inherits: one that has only entities of its name."""
    stem = path.stem.removesuffix("_eeg")
    if (own := path.with_name(f"{stem}_{kind}.tsv")).is_file():
        return own
    if not (stem.startswith("sub-") and path.stem.endswith("_eeg")):
        return None
    for folder in path.absolute().parents:
        for side in sorted(folder.glob(f"*_{kind}.tsv"), key=lambda each: -len(each.name)):
            if set(side.name.split("_")[:-1]) <= set(stem.split("_")):
                return side
        if not re.fullmatch(r"eeg|(sub|ses)-\w+", folder.name):
            break
    return None


def _rows(side: Path) -> list[dict[str, str]]:
    lines = [line for line in read_text(side, _MAX_SIDE_BYTES).split("\n") if line.strip()]
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter="\t")]
    except csv.Error as error:
        raise BciRobotError(f"{side} is not a table ({error}). Save it again.") from error
    keys = [re.sub("[ -]", "_", cell.lower()) for row in rows[:1] for cell in row]
    return [dict(zip(keys, row, strict=False)) for row in rows[1:]]


def _event(row: dict[str, str], start_s: float, side: Path) -> Event:
    said = {key: cell for key, cell in row.items() if cell not in ("", "n/a")}
    try:
        times_s = [
            float(cell.replace(",", ".")) for cell in (row["onset"], said.get("duration", "0"))
        ]
    except (KeyError, ValueError):
        times_s = [np.nan]
    if not np.isfinite(times_s).all():
        raise BciRobotError(
            f"{side}: the row {' '.join(row.values())[:40]!r} has no onset and duration in "
            "seconds. Give columns of those names, separated by tabs."
        )
    names = (said.get(key) for key in ("trial_type", "value", "event_type", "stim_type"))
    return Event(start_s + times_s[0], times_s[1], next(filter(None, names), "event"))
