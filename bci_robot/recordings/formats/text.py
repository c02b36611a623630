"""Text recordings: OpenBCI GUI, BrainFlow, muse-lsl, OpenViBE, Emotiv, and any table."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci_robot.eeg.channel_kinds import ChannelLabel, kind_by_label
from bci_robot.eeg.channels import microvolts_per
from bci_robot.eeg.limits import MIN_RATE_HZ, check_shape
from bci_robot.recordings.contents import FileContents
from bci_robot.recordings.formats.table import Table, find_table
from bci_robot.recordings.formats.text_layouts import find_layout
from bci_robot.recordings.formats.text_times import clock_seconds, is_clock_time, stamp_seconds
from bci_robot.recordings.recording import Event
from bci_robot.recordings.triggers import marker_name
from bci_robot.runtime.errors import BciRobotError

_OPENVIBE_EVENTS = ("eventid", "eventdate", "eventduration")


def read_text_recording(path: Path, board: str, given_hz: float = 0.0) -> FileContents:
    table = find_table(path)
    layout = find_layout(table, board)
    labels = dict(layout.labels)
    kinds = {column: kind_by_label(label) for column, label in labels.items()}
    if table.header and "marker" not in kinds.values():
        # muse-lsl heads no marker column if the first marker comes after its first save.
        table = replace(table, unnamed_last=True)
        labels[table.n_columns], kinds[table.n_columns] = ChannelLabel("Marker"), "marker"
    by_name = {re.sub(r"[\W_]", "", label.name.lower()): c for c, label in labels.items()}
    listed = [by_name[name] for name in _OPENVIBE_EVENTS if name in by_name]
    listed = listed if len(listed) == len(_OPENVIBE_EVENTS) else []
    eeg, times, markers, counters = (
        [column for column in sorted(labels) if kinds[column] == kind and column not in listed]
        for kind in ("eeg", "time", "marker", "counter")
    )
    check_shape(path, max(len(eeg), 1), MIN_RATE_HZ)
    clocks = [c for c in times if any(is_clock_time(cell) for cell in table.first_cells(c))]
    times = [column for column in times if column not in clocks and column not in table.worded]
    textual = [*markers, *listed, *clocks[: not times]]
    values, cells = table.read([*eeg, *times[:1], *set(counters) - table.worded], textual)
    check_shape(path, 1, MIN_RATE_HZ, values.shape[1])
    texts = dict(zip(textual, cells, strict=True))
    if table.unnamed_last and not any(texts[table.n_columns]):
        markers.remove(table.n_columns)
        del labels[table.n_columns]

    rate_hz = layout.rate_hz
    if "samplingrate" in by_name and values[by_name["samplingrate"], 0] > 0:
        rate_hz = float(values[by_name["samplingrate"], 0])  # OpenViBE 1
    if {"timestamps", "timestampms"} <= by_name.keys() and by_name["timestamps"] in times:
        milliseconds = values[by_name["timestampms"]]
        if not (milliseconds >= 1000).any():  # Emotiv splits the time in two
            values[by_name["timestamps"]] += milliseconds / 1000
    stamps_s = None
    if times:
        heading = f"{labels[times[0]].name} {labels[times[0]].unit}"
        stamps_s = stamp_seconds(values[times[0]], heading, given_hz or rate_hz)
    elif clocks:
        seconds = clock_seconds(texts[clocks[0]])
        # The last row may have been cut off, but then within its digits.
        odd = (texts[clocks[0]][row] for row in np.flatnonzero(np.isnan(seconds)))
        if word := next((cell for cell in odd if cell[:1].isalpha()), ""):
            raise BciRobotError(f"{path}: {word[:30]!r} is not a time. Remove its row.")
        stamps_s = stamp_seconds(seconds, "s", rate_hz)

    events = _listed_events(table, *(texts[column] for column in listed)) if listed else []
    is_sample = _sample_rows(values, eeg, [texts[column] for column in markers], stamps_s)
    if listed and stamps_s is not None:  # OpenViBE's epochs may overlap
        is_sample[1:] &= stamps_s[1:] > np.maximum.accumulate(stamps_s)[:-1]
    if stamps_s is not None:
        events += [
            Event(float(stamps_s[row]), 0.0, name)
            for row in np.flatnonzero(~is_sample)
            for column in markers
            if (name := marker_name(texts[column][row]))
        ]
    rows = np.flatnonzero(is_sample)
    columns = [c for c in sorted(labels) if c not in listed and kinds[c] != "time"]
    values = values[np.ix_(np.array(columns, int), rows)]
    values *= np.array([microvolts_per(labels[column].unit) for column in columns])[:, None]
    return FileContents(
        [labels[column] for column in columns],
        values,
        rate_hz,
        events,
        None if stamps_s is None else stamps_s[rows],
        words={columns.index(c): [texts[c][row] for row in rows.tolist()] for c in markers},
        declares_types=False,
        notes=[layout.note],
    )


def _sample_rows(
    values: np.ndarray, eeg: list[int], markers: list[list[str]], stamps_s: np.ndarray | None
) -> np.ndarray:
    """Which rows are samples. Mind Monitor gives each event a row of its own, between them."""
    is_sample = np.ones(values.shape[1], bool)
    if stamps_s is None or not eeg:
        return is_sample
    for row in np.flatnonzero(np.isnan(values[eeg]).all(axis=0)):
        is_sample[row] = not any(marker_name(cells[row]) for cells in markers)
    # The OpenBCI GUI has written a row of zeros in place of the header.
    if stamps_s[-1] > 1e8 and not np.nan_to_num(values[:, 0]).any():
        is_sample[0] = False
    return is_sample


def _listed_events(table: Table, *columns: list[str]) -> list[Event]:
    """OpenViBE gives each event's code, time and length, and joins those of one row by colons."""
    events: list[Event] = []
    for cells in zip(*columns, strict=True):
        if not cells[0]:
            continue
        codes, *timing = (cell.split(":") for cell in cells)
        onsets_s, durations_s = ([table.number_or_nan(each) for each in part] for part in timing)
        whole = len(codes) == len(onsets_s) == len(durations_s)
        if not (whole and np.isfinite(onsets_s + durations_s).all()):
            raise BciRobotError(
                f"{table.path}: the event {cells[0][:30]!r} at {cells[1][:30]!r} lacks a date or a "
                "duration. Give one of each for every code."
            )
        events += map(Event, onsets_s, durations_s, (marker_name(code) or code for code in codes))
    return events
