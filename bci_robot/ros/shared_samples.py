"""Carries EEG between the nodes of one host in memory, where DDS cannot take it to another.

A topic reaches whoever subscribes, on any host. So only a notice of each chunk travels by topic,
which wakes the readers and keeps the chunk's place among the other messages.
"""

import os
import secrets
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bci_robot.messages.eeg import Chunk
from bci_robot.ros.topic_names import ChunkNotice
from bci_robot.runtime.component import Component, Messages

N_SLOTS = 512
"""More than the notices that DDS keeps for a busy node."""
SLOT_BYTES = 2**22
"""Only what is written takes up memory."""
_NUMBER_BYTES = _VALUE_BYTES = 8


def sample_carriers(components: Sequence[Component]) -> list[Component]:
    """What a node of these components needs, to send or to hear EEG."""
    if any(Chunk in component.publishes for component in components):
        return [SampleWriter()]
    return [SampleReader()] if any(Chunk in each.subscribes for each in components) else []


class SampleWriter(Component):
    """Its file has no path, is open to this user alone, and goes with its last process."""

    subscribes = (Chunk,)
    publishes = (ChunkNotice,)

    def start(self, now_s: float) -> Messages:
        self._name = f"bci-robot-eeg-{secrets.token_hex(8)}"
        self._file = os.memfd_create(self._name)
        os.fchmod(self._file, 0o600)
        self._n_written = 0
        return ()

    def handle(self, message: Chunk, now_s: float) -> Messages:
        rows = np.vstack([message.times_s, message.data_uv], dtype=np.float64)
        most = (SLOT_BYTES - _NUMBER_BYTES) // (_VALUE_BYTES * len(rows))
        return [
            self._write(rows[:, first : first + most], 0 if first else message.lost_before)
            for first in range(0, max(rows.shape[1], 1), most)
        ]

    def close(self, now_s: float) -> Messages:
        os.close(self._file)
        return ()

    def _write(self, rows: np.ndarray, lost_before: int) -> ChunkNotice:
        number = self._n_written = self._n_written + 1
        # The number goes first, so that a reader can tell that its samples were overwritten.
        os.pwrite(self._file, _mark(number), _offset(number))
        os.pwrite(self._file, rows.tobytes(), _offset(number) + _NUMBER_BYTES)
        n_channels, n_samples = len(rows) - 1, rows.shape[1]
        return ChunkNotice(
            self._name, os.getpid(), self._file, number, n_channels, n_samples, lost_before
        )


class SampleReader(Component):
    """Drops a notice that is from another host, or whose samples have been overwritten."""

    subscribes = (ChunkNotice,)
    publishes = (Chunk,)

    def __init__(self) -> None:
        self._name, self._file = "", -1

    def handle(self, message: ChunkNotice, now_s: float) -> Messages:
        shape = (message.n_channels + 1, message.n_samples)
        n_bytes, offset = _VALUE_BYTES * shape[0] * shape[1], _offset(message.number)
        if not (message.n_channels >= 0 and 0 <= n_bytes < SLOT_BYTES and self._open(message)):
            return ()
        content = os.pread(self._file, n_bytes, offset + _NUMBER_BYTES)
        mark = os.pread(self._file, _NUMBER_BYTES, offset)
        if mark != _mark(message.number) or len(content) != n_bytes:
            return ()
        rows = np.frombuffer(content).reshape(shape)
        return (Chunk(rows[1:], rows[0], message.lost_before),)

    def close(self, now_s: float) -> Messages:
        if self._name:
            os.close(self._file)
        self._name = ""
        return ()

    def _open(self, notice: ChunkNotice) -> bool:
        if self._name and notice.name == self._name:
            return True
        link = Path(f"/proc/{notice.process}/fd/{notice.descriptor}")
        try:
            if not notice.name or link.readlink().name.split(" ")[0] != f"memfd:{notice.name}":
                return False
            file = os.open(link, os.O_RDONLY)
        except OSError:
            return False
        self.close(0.0)
        self._name, self._file = notice.name, file
        return True


def _offset(number: int) -> int:
    return number % N_SLOTS * SLOT_BYTES


def _mark(number: int) -> bytes:
    return number.to_bytes(_NUMBER_BYTES, "little", signed=True)
