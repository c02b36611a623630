"""Text recordings: OpenBCI GUI, BrainFlow, muse-lsl, and any table with a header."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bci_robot.eeg.channels import is_eeg, microvolts_per, unique_names
from bci_robot.eeg.counter import PacketCounter
from bci_robot.eeg.limits import check_shape
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.formats.table import Table, find_table
from bci_robot.recordings.recording import Event, Recording
from bci_robot.runtime.errors import BciRobotError

_USUAL_RATES_HZ = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2000, 2048)
# Several boards share a number of columns; these are the ones a bare file is taken to be from.
_USUAL_BOARDS = ("cyton", "cyton_daisy", "ganglion", "synthetic", "muse_2", "unicorn", "crown")
_COUNTER = r"(sample|package|packet)?(index|counter|number|num)|sample"
_TIME = r"(unix|lsl)?(time(stamps?)?|t)(s|ms|sec|seconds)?"
_MARKER = r"(marker|event|trigger|stim|label|annotation)s?(channel|\d+)?"
_GAP_S = 0.6
"""Arrival times that pause for longer, and never catch up, mean lost samples."""


@dataclass(frozen=True)
class _Columns:
    eeg: list[int]
    names: tuple[str, ...]
    markers: list[int]
    time: int | None
    counter: int | None
    rate_hz: float = 0.0
    scales: tuple[float, ...] = (1.0,)
    note: str = ""


def read_text_recording(path: Path, rate_hz: float, board: str) -> Recording:
    table = find_table(path)
    columns = _named_columns(table) if table.header else _board_columns(table, board)
    check_shape(path, len(columns.eeg), 250)
    # A column that is not there reads as the first EEG column, and is not used.
    extra = [columns.eeg[0] if each is None else each for each in (columns.time, columns.counter)]
    values, markers = table.read([*columns.eeg, *extra], columns.markers)
    check_shape(path, len(columns.eeg), 250, values.shape[1])
    times_s = None if columns.time is None else _seconds(values[-2], table, columns.time)
    rate_hz = rate_hz or columns.rate_hz or _rate_of(times_s, path)
    check_shape(path, len(columns.eeg), rate_hz)
    lost = _lost(None if columns.counter is None else values[-1], times_s, rate_hz, values.shape[1])
    check_shape(path, len(columns.eeg), rate_hz, values.shape[1] + lost.sum())
    index = np.r_[0, np.cumsum(lost + 1)].astype(int)
    data_uv = np.full((len(columns.eeg), index[-1] + 1), np.nan)
    data_uv[:, index] = values[:-2] * np.array(columns.scales)[:, None]
    events = [
        Event(float(index[row] / rate_hz), 0.0, name)
        for cells in markers
        for row, cell in enumerate(cells)
        if (not row or cell != cells[row - 1]) and (name := _marker(cell))
    ]
    notes = (columns.note,) if columns.note else ()
    return Recording(StreamInfo(columns.names, rate_hz), data_uv, events=tuple(events), notes=notes)


def _named_columns(table: Table) -> _Columns:
    plain = [re.sub(r"[\W_]", "", name.lower()) for name in table.header]

    def matching(pattern: str) -> list[int]:
        return [column for column, name in enumerate(plain) if re.fullmatch(pattern, name)]

    markers, times, counters = matching(_MARKER), matching(_TIME), matching(_COUNTER)
    eeg = matching(r"e[xe]gchannel\d+")
    names = [f"EEG{int(re.sub(r'[^0-9]', '', plain[column])[:4] or 0) + 1}" for column in eeg]
    units = [""]
    if not eeg:
        others = {*markers, *times, *counters, *table.worded}
        eeg = [
            column
            for column, name in enumerate(table.header)
            if plain[column] and is_eeg(name) and column not in others
        ]
        parts = [re.split(r"[(\[]", table.header[column]) for column in eeg]
        names, units = [p[0] for p in parts], [p[-1].strip(")] ") * (len(p) > 1) for p in parts]
    stated = re.search(r"sampl\w{1,3}[ _]?rate\W{1,9}(\d{1,6}(\.\d+)?)", table.preamble.lower())
    return _Columns(
        eeg,
        unique_names(names),
        markers,
        next(iter(times), None),
        next(iter(counters), None),
        float(stated[1]) if stated else 0.0,
        tuple(map(microvolts_per, units)),
    )


def _board_columns(table: Table, board: str) -> _Columns:
    from bci_robot.eeg.boards import describe, find_board

    layouts = {
        name: describe(find_board(name)[1]) for name in ([board] if board else _USUAL_BOARDS)
    }
    fitting = [name for name, layout in layouts.items() if layout.n_rows == table.n_columns]
    if not fitting:
        raise BciRobotError(
            f"{table.path} has no header, and its {table.n_columns} columns are not those of "
            f"{board or 'a common BrainFlow board'}. Name the board with --file-board, or add a "
            "header row with the channels' names."
        )
    layout = layouts[fitting[0]]
    return _Columns(
        list(layout.eeg_rows),
        layout.channels,
        [layout.marker_row],
        layout.time_row,
        layout.counter_row,
        layout.rate_hz if board else 0.0,
        note="" if board else f"Read as BrainFlow's {fitting[0]}; --file-board names another.",
    )


def _seconds(stamps: np.ndarray, table: Table, column: int) -> np.ndarray | None:
    """From the first sample on; None if the column does not tell the time."""
    if not (np.isfinite(stamps).all() and stamps[-1] > stamps[0]):
        return None
    said_ms = table.header and re.search(r"[\W_]ms\W?$", table.header[column].lower())
    too_slow = _period(stamps) > 0.2
    return (stamps - stamps[0]) / (1000 if said_ms or too_slow or stamps[0] > 1e11 else 1)


def _period(stamps: np.ndarray) -> float:
    # Over long strides, so that neither bursts nor rounding count; the median passes over gaps.
    stride = min(max(len(stamps) // 4, 1), 2000)
    return float(np.median(stamps[stride:] - stamps[:-stride])) / stride


def _rate_of(times_s: np.ndarray | None, path: Path) -> float:
    if times_s is None or len(times_s) < 3:
        raise BciRobotError(f"{path} does not tell its sampling rate. Give it with --rate.")
    rate_hz = 1 / max(_period(times_s), 1e-9)
    usual_hz = min(_USUAL_RATES_HZ, key=lambda usual: abs(usual - rate_hz))
    return float(usual_hz) if abs(usual_hz / rate_hz - 1) < 0.012 else round(rate_hz, 2)


def _lost(
    counts: np.ndarray | None, times_s: np.ndarray | None, rate_hz: float, n_rows: int
) -> np.ndarray:
    """The samples lost before each row but the first."""
    counter = None if counts is None else PacketCounter.learn(counts)
    lost = np.zeros(n_rows - 1)
    if counter and counts is not None:
        lost += counter.lost(counts)
    if times_s is None:
        return lost
    late_s = times_s - np.r_[0, np.cumsum(lost + 1)] / rate_hz
    reach, turn = round(rate_hz), counter.turn(counts) if counter and counts is not None else 0
    suspects = np.flatnonzero((lost > 0) | (np.diff(times_s) > _GAP_S)) + 1
    stalls = counter.stalls(counts) if counter and counts is not None else np.zeros(n_rows)
    edges = [0, *suspects, n_rows]
    for before, row, after in zip(edges, edges[1:], edges[2:], strict=False):
        left_s = late_s[max(before, row - reach) : row].min()
        missing = (late_s[row : min(after, row + 2 * reach)].min() - left_s) * rate_hz
        if missing < -0.05 * rate_hz and lost[row - 1] > -missing / 2:
            lost[row - 1] = max(lost[row - 1] + round(missing), 0)  # the counter restarted
        elif missing > _GAP_S * rate_hz:
            turns = turn * round(missing / turn) - stalls[row - 1] if turn else 0
            lost[row - 1] += turns if abs(missing - turns) < 0.1 * rate_hz else round(missing)
    return lost


def _marker(cell: str) -> str:
    try:
        code = float(cell.replace(",", "."))
    except ValueError:
        return cell
    return f"{code:.10g}" if code and np.isfinite(code) else ""
