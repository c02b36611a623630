"""What the columns of a text recording are: by its header, or by the program that wrote it."""

import re
from dataclasses import dataclass

import numpy as np

from bci_robot.eeg.channel_kinds import ChannelLabel
from bci_robot.eeg.channels import microvolts_per, numbered_channels
from bci_robot.eeg.electrodes import standard_electrode
from bci_robot.recordings.formats.table import Table
from bci_robot.recordings.formats.text_times import is_clock_time
from bci_robot.runtime.errors import BciRobotError

# Several boards share a number of columns; a bare file is taken to be from one of these if it can.
_USUAL_BOARDS = ("cyton", "cyton_daisy", "ganglion", "synthetic", "muse_2", "unicorn", "crown")
_STATED_RATE = re.compile(
    r"(?:sampl\w{1,3}[ _]?(?:rate|freq\w{0,6})(?: ?[(\[]hz[)\]])?"
    r"|\bsampling|\bsrate|\bfs|^time(?=:\d+hz))"
    r"[^\w\n]{1,9}(?:eeg_)?(\d{1,6}(?:\.\d+)?) ?(khz)?",
    re.IGNORECASE | re.MULTILINE,
)


@dataclass(frozen=True)
class TextLayout:
    labels: dict[int, ChannelLabel]
    """By column. Those that are missing hold nothing of use."""
    rate_hz: float = 0.0
    note: str = ""


def find_layout(table: Table, board: str) -> TextLayout:
    stated = _STATED_RATE.search(table.preamble)
    rate_hz = float(stated[1]) * (1000 if stated[2] else 1) if stated else 0.0
    if table.header:
        return TextLayout(_named(table), rate_hz)
    if re.search(r"^\W*(openbci|obci)|first column = sampleindex", table.preamble, re.I | re.M):
        return TextLayout(_openbci(table, rate_hz), rate_hz)
    return _brainflow(table, board)


def _named(table: Table) -> dict[int, ChannelLabel]:
    labels = {}
    numbered = [re.fullmatch(r"e[xe]g\W*channel\W*(\d{1,4})", n.lower()) for n in table.header]
    for column, heading in enumerate(table.header):
        name, *brackets = (part.strip(")] ") for part in re.split(r"[(\[]", heading))
        unit = brackets[-1] if brackets else ""
        bare = re.sub(r"^(eeg\.|raw[_ .])", "", name, flags=re.IGNORECASE)
        if found := numbered[column]:
            label = ChannelLabel(f"EEG{int(found[1]) + 1}")
        elif any(numbered) and name == "Other" and table.header[column - 1] == "Timestamp":
            label = ChannelLabel("Marker")  # as version 5 of the OpenBCI GUI heads it
        elif any(numbered) or column in table.worded or not name:
            label = ChannelLabel(name or f"Column {column + 1}", "misc", unit)
        else:
            label = ChannelLabel(bare if standard_electrode(bare) else name, "", unit)
        labels[column] = label
    return labels


def _openbci(table: Table, rate_hz: float) -> dict[int, ChannelLabel]:
    """The GUI's older files: a counter, the EEG, accelerometer or AUX values, then times."""
    row = table.first_rows[min(1, len(table.first_rows) - 1)]
    width, row = len(row), row[: table.n_columns]  # the last channels may be empty throughout
    stated = re.search(r"number of channels\W+(\d{1,2})", table.preamble, re.IGNORECASE)
    by_width = 4 if rate_hz == 200 or width < 9 else 8 if width < 17 else 16
    n_eeg = min(int(stated[1]) if stated else by_width, len(row) - 1)
    labels = dict(enumerate(map(ChannelLabel, ("Sample Index", *numbered_channels(n_eeg)))))
    for column in range(n_eeg + 1, len(row)):
        is_time = is_clock_time(row[column]) or table.number_or_nan(row[column]) > 1e9
        labels[column] = ChannelLabel("Timestamp" if is_time else f"Other {column - n_eeg}")
    return labels


def _brainflow(table: Table, board: str) -> TextLayout:
    from bci_robot.eeg.boards import board_ids, describe, find_board

    cells = [row for row in table.first_rows if len(row) >= table.n_columns]
    for name in [board] if board else [*_USUAL_BOARDS, *board_ids()]:
        layout = describe(find_board(name)[1])
        # Until 2021 the last column, of markers, was not there.
        if not layout.channels or table.n_columns not in (layout.n_rows, layout.marker_row):
            continue
        if layout.time_row >= table.n_columns:
            continue
        stamps = np.array([table.number_or_nan(row[layout.time_row]) for row in cells])
        exact = name in _USUAL_BOARDS and table.n_columns == layout.n_rows
        rising = len(stamps) > 2 and stamps[-1] > stamps[0] and np.mean(np.diff(stamps) >= 0) > 0.9
        if not (board or (stamps > 1e9).any() or (exact and rising)):
            continue
        unit = "V" if layout.microvolts_per_unit == microvolts_per("V") else ""
        labels = {
            **{column: ChannelLabel(f"Other {column}") for column in range(table.n_columns)},
            layout.counter_row: ChannelLabel("Counter"),
            layout.time_row: ChannelLabel("Timestamp"),
            **{
                column: ChannelLabel(channel, "", unit)
                for column, channel in zip(layout.eeg_rows, layout.channels, strict=True)
            },
        }
        if layout.marker_row < table.n_columns:
            labels[layout.marker_row] = ChannelLabel("Marker")
        note = "" if board else f"Read as BrainFlow's {name}; --file-board names another."
        return TextLayout(labels, layout.rate_hz, note)
    raise BciRobotError(
        f"{table.path} has no header, and its {table.n_columns} columns are not those of "
        f"{board or 'a BrainFlow board'}. Name the board with --file-board, or add a "
        "header row with the channels' names."
    )
