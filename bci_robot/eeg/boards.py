"""Any board that BrainFlow can read."""

import difflib
import platform
import re
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.config.text_files import check_file
from bci_robot.eeg.channels import apply_montage, numbered_channels
from bci_robot.eeg.clock import ClockBridge, SampleClock
from bci_robot.eeg.counter import PacketCounter, packet_arrivals
from bci_robot.eeg.limits import MAX_FILE_BYTES
from bci_robot.eeg.source import Source
from bci_robot.eeg.timeline import find_timeline
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.runtime.errors import BciRobotError, WordedError

BUFFER_S = 30
_NEEDS = {
    r"cyton|cyton_daisy|ganglion|.*_bled|freeeeg\d+|neuropawn.*|ironbci.*": ("serial_port",),
    r".*(cyton|daisy|ganglion)_wifi": ("ip_port",),
    r"playback_file": ("file", "master_board"),
    r"streaming": ("ip_address", "ip_port", "master_board"),
}
_NEEDS_ON_LINUX = {r"enophone|explore.*": ("mac_address",)}
"""There, BrainFlow cannot look a paired Bluetooth device up."""
_SPREAD_STAMPS = {r"muse_(2016|2|s)(_bled)?": 12, r"muse_s_athena|explore.*": 0}
"""The drivers that spread a packet's stamps back, with its samples if they are always as many."""
_RATE_COMMAND = re.compile(r"sampling_rate:(\d{1,6})")
_FIXES = {
    "UNABLE_TO_OPEN_PORT_ERROR": "Check the port and your right to use it: `bci-robot doctor`.",
    "PORT_ALREADY_OPEN_ERROR": "Close the other program that uses the port.",
    "INVALID_ARGUMENTS_ERROR": "Check its connection options.",
    "ANOTHER_BOARD_IS_CREATED_ERROR": "It is open already; close the other session.",
}
_KEYS = {
    "UNABLE_TO_OPEN_PORT_ERROR": "no_port",
    "PORT_ALREADY_OPEN_ERROR": "in_use",
    "INVALID_ARGUMENTS_ERROR": "options",
    "ANOTHER_BOARD_IS_CREATED_ERROR": "in_use",
}


@dataclass(frozen=True)
class Layout:
    """Which of a board's rows hold what."""

    channels: tuple[str, ...]
    rate_hz: float
    n_rows: int
    eeg_rows: tuple[int, ...]
    counter_row: int
    time_row: int
    marker_row: int
    microvolts_per_unit: float = 1.0


def board_ids() -> dict[str, int]:
    from brainflow.board_shim import BoardIds

    boards = [board for board in BoardIds if board != BoardIds.NO_BOARD]
    return {board.name.lower().replace("_board", ""): int(board) for board in boards}


def find_board(text: str) -> tuple[str, int]:
    """The name and id of a board given by either, in any letter case."""
    boards = board_ids()
    wanted = re.sub(r"[\s+-]+(?=[a-z0-9])(?<!^-)", "_", text.strip().lower()).replace("_board", "")
    for name, board_id in boards.items():
        if wanted in (name, str(board_id)):
            return name, board_id
    close = difflib.get_close_matches(wanted, [*boards, "lsl", "replay"], 3, 0.5)
    raise WordedError(
        f"Unknown board {text[:40]!r}. "
        + (f"Did you mean {' or '.join(close)}?" if close else "See `bci-robot doctor --boards`."),
        *("unknown", text[:40]),
    )


def needs(name: str) -> tuple[str, ...]:
    return _entry(_NEEDS | (_NEEDS_ON_LINUX if sys.platform == "linux" else {}), name) or ()


def _entry(table: dict[str, Any], board: str) -> Any:
    return next((found for names, found in table.items() if re.fullmatch(names, board)), None)


def _board_shim() -> Any:
    from brainflow import board_shim

    # Before Python 3.12, BrainFlow's search for its own library falls back on pkg_resources,
    # which today's setuptools no longer has.
    board_shim.files = lambda _: resources.files("brainflow")
    try:
        board_shim.BoardControllerDLL.get_instance()
    except OSError as error:
        machine = platform.machine()
        if sys.platform == "linux" and machine != "x86_64":
            cause = f"its Linux wheel is for x86-64 only, and this computer is {machine}"
        else:
            cause = " ".join(str(error).split())[-120:]
        raise WordedError(
            f"BrainFlow's library does not load: {cause}. Build BrainFlow from source here, "
            "or send the EEG from another computer by LSL.",
            "library",
        ) from error
    return board_shim.BoardShim


def check_library() -> None:
    """Importing BrainFlow succeeds on any computer; only loading its library tells."""
    _board_shim()


def describe(board_id: int) -> Layout:
    _board_shim().disable_board_logger()
    found = _board_shim().get_board_descr(board_id)
    rows = tuple(found.get("eeg_channels", ()))
    names = tuple(name.strip() for name in found.get("eeg_names", "").split(",") if name)
    return Layout(
        names if len(set(names)) == len(rows) else numbered_channels(len(rows)),
        float(found.get("sampling_rate", 0)),
        found.get("num_rows", 0),
        rows,
        found.get("package_num_channel", 0),
        found.get("timestamp_channel", 0),
        found.get("marker_channel", 0),
        # BrainFlow promises µV, but passes ANT Neuro's volts on as they are.
        microvolts_per_unit=1e6 if found.get("name", "").startswith("AntNeuro") else 1.0,
    )


def _rate_of_file(path: Path, layout: Layout) -> float:
    """A BrainFlow file does not say that a command had changed the rate, but its stamps do."""
    try:
        with path.open() as file:
            rows = [line.replace(",", " ").split() for line in file.readlines(8 << 20)[:-1]]
        counts, stamps_s = (
            np.array([float(row[column]) for row in rows])
            for column in (layout.counter_row, layout.time_row)
        )
    except (ValueError, IndexError):
        return layout.rate_hz  # BrainFlow passes over such rows
    return find_timeline(max(len(rows), 1), stamps_s, counts, layout.rate_hz).rate_hz


class BrainFlowSource(Source):
    slow = True

    def __init__(self, settings: EegSettings) -> None:
        self._settings = settings
        self._board: Any = None

    def open(self, now_s: float) -> StreamInfo:
        from brainflow.exit_codes import BrainFlowError

        settings = self._settings
        self._name, board_id = find_board(settings.board)
        if absent := [option for option in needs(self._name) if not getattr(settings, option)]:
            words = f"The board {self._name} needs eeg.{absent[0]}. Set it."
            raise WordedError(words, "needs", absent[0])
        relays = "master_board" in needs(self._name)
        master, master_id = find_board(settings.master_board if relays else settings.board)
        self._layout = layout = describe(master_id)
        if not layout.channels:
            raise BciRobotError(f"The board {self._name} has no EEG channels. Choose another.")
        used, names = apply_montage(layout.channels, settings.channels)
        self._rows = [layout.eeg_rows[index] for index in used]
        self.reopens = self._name != "playback_file"
        if not self.reopens:
            check_file(Path(settings.file), MAX_FILE_BYTES)
        try:
            self._board = _board_shim()(board_id, self._options(master_id if relays else None))
            self._board.prepare_session()
            rate_hz = self._configure(relays)
            self._board.start_stream(round(BUFFER_S * rate_hz))
        except BrainFlowError as error:
            failure = self._failure("open", error)
        else:
            self._packet_size: int | None = _entry(_SPREAD_STAMPS, master)
            self._unfinished = np.empty((layout.n_rows, 0))
            counter = PacketCounter(1, self._packet_size, 1 << 16) if self._packet_size else None
            self._clock, self._bridge = SampleClock(rate_hz, counter), ClockBridge(max_age_s=0.05)
            return StreamInfo(names, rate_hz)
        # Raised out here, so that no traceback keeps the board alive until the interpreter exits.
        self.close()
        raise failure

    def read(self, now_s: float) -> list[Chunk]:
        from brainflow.exit_codes import BrainFlowError

        try:
            rows = self._board.get_board_data()
        except BrainFlowError as error:
            raise self._failure("read", error) from None
        layout = self._layout
        if self._packet_size is not None:
            rows = self._stamped_on_arrival(rows)
        arrivals_s = self._bridge(rows[layout.time_row], time.time(), now_s)
        data_uv = rows[self._rows] * layout.microvolts_per_unit
        return self._clock.add(data_uv, arrivals_s, rows[layout.counter_row])

    def close(self) -> None:
        from brainflow.exit_codes import BrainFlowError

        board, self._board = self._board, None
        if board is not None:
            with suppress(BrainFlowError):
                board.release_session()

    def _configure(self, relays: bool) -> float:
        """Send the commands, and give the rate that the board then has."""
        rate_hz = self._layout.rate_hz
        if self._name == "playback_file":
            rate_hz = _rate_of_file(Path(self._settings.file), self._layout)
        for command in self._settings.commands:
            if relays and (stated := _RATE_COMMAND.fullmatch(command)):
                rate_hz = float(stated[1])  # a relay cannot pass it on, nor be asked
            else:
                self._board.config_board(command)
        if self._settings.commands and not relays:
            rate_hz = float(self._board.get_board_sampling_rate())
        return rate_hz

    def _stamped_on_arrival(self, rows: np.ndarray) -> np.ndarray:
        """The same rows with their packets' times of arrival, less a packet that is not whole."""
        rows = np.hstack([self._unfinished, rows])
        counts = rows[self._layout.counter_row]
        stamps_s = packet_arrivals(rows[self._layout.time_row], counts)
        last = int(np.r_[0, np.flatnonzero(np.diff(counts)) + 1][-1])
        if not self._packet_size:
            stamps_s[last:] = time.time()  # its end may be yet to come
        end = last if len(counts) - last < (self._packet_size or 0) else len(counts)
        rows, self._unfinished = rows[:, :end], rows[:, end:]
        rows[self._layout.time_row] = stamps_s[:end]
        return rows

    def _options(self, master_id: int | None) -> Any:
        from brainflow.board_shim import BrainFlowInputParams

        settings, options = self._settings, BrainFlowInputParams()
        same = ("serial_port", "mac_address", "serial_number", "ip_address", "ip_port", "file")
        for name in (*same, "other_info"):
            setattr(options, name, getattr(settings, name))
        options.ip_protocol = ("", "udp", "tcp").index(settings.ip_protocol)
        options.timeout = settings.timeout_s
        if master_id is not None:
            options.master_board = master_id
        return options

    def _failure(self, verb: str, error: Exception) -> BciRobotError:
        code = str(error).partition(":")[0]
        fix = _FIXES.get(code, "Check that it is on, charged, in range and not in use.")
        where = f" on {self._settings.serial_port}" if self._settings.serial_port else ""
        words = f"Cannot {verb} the board {self._name}{where} ({code}). {fix}"
        key = "silent" if verb == "read" else _KEYS.get(code, "unreachable")
        return WordedError(words, key, self._settings.serial_port, code)
