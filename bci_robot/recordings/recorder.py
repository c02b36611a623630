"""The component that writes a session to disk as it happens."""

from pathlib import Path

import numpy as np

from bci_robot.eeg.limits import MAX_VALUES
from bci_robot.messages.eeg import Chunk, RecorderStatus, StreamInfo
from bci_robot.messages.stimulus import Round
from bci_robot.recordings.append_file import AppendFile
from bci_robot.recordings.builder import RECORDED
from bci_robot.recordings.formats.journal import FIRST_LINE, SUFFIX, encode
from bci_robot.runtime.component import Component, Messages

_FRAMES_BEFORE_SAMPLES = 100
FILE_VALUES = MAX_VALUES // 4
"""Past this a new file begins with the next round, and past twice this at once."""


class Recorder(Component):
    """Records into `folder`, from the first sample on. Another stream begins another file.

    What cannot be written is reported and dropped; the recording goes on, with a gap, when it can.
    """

    subscribes = RECORDED
    publishes = (RecorderStatus,)
    period_s = 0.25

    def __init__(self, folder: Path, at_once: bool = False) -> None:
        self._at_once = at_once
        self._last_file: AppendFile | None = None
        self._folder = folder
        self._file: AppendFile | None = None
        self._info: StreamInfo | None = None
        self._round: Round | None = None
        self._frames: list[bytes] = []
        self._chunks: list[Chunk] = []
        self._first_s: float | None = None
        self._last_s = 0.0
        self._status = RecorderStatus("")

    @property
    def path(self) -> Path | None:
        """The file being written, or the last one."""
        return self._last_file.path if self._last_file else None

    def handle(self, message: object, now_s: float) -> Messages:
        replies: Messages = ()
        if isinstance(message, Chunk):
            return self._add_chunk(message)
        if isinstance(message, StreamInfo):
            if self._info and message != self._info:
                replies = self.end_file()
            self._info = message
            return replies
        if isinstance(message, Round):
            if self._values_until(self._last_s) > FILE_VALUES:
                self._pack_chunks()
                self._frames.append(encode(message))
                replies = self.end_file()
            self._round = message
        self._pack_chunks()
        self._frames.append(encode(message))
        return replies

    def tick(self, now_s: float) -> Messages:
        self._flush()
        return self._news()

    def close(self, now_s: float) -> Messages:
        return self.end_file(wait_s=5.0)

    def _add_chunk(self, chunk: Chunk) -> Messages:
        if not (self._info and chunk.data_uv.size) or len(chunk.data_uv) != len(
            self._info.channels
        ):
            return ()
        start_s = float(chunk.times_s[0])
        replies = self.end_file() if self._values_until(start_s) > 2 * FILE_VALUES else ()
        if chunk.lost_before or not 0 < (start_s - self._last_s) * self._info.rate_hz < 1.5:
            self._pack_chunks()
        if self._first_s is None:
            self._first_s = start_s
        self._chunks.append(chunk)
        self._last_s = float(chunk.times_s[-1])
        return replies

    def _values_until(self, time_s: float) -> float:
        if self._info is None or self._first_s is None:
            return 0
        return (time_s - self._first_s) * self._info.rate_hz * (len(self._info.channels) + 1)

    def _pack_chunks(self) -> None:
        if chunks := self._chunks:
            data_uv = np.concatenate([chunk.data_uv for chunk in chunks], axis=1)
            times_s = np.concatenate([chunk.times_s for chunk in chunks])
            self._frames.append(encode(Chunk(data_uv, times_s, chunks[0].lost_before)))
            self._chunks = []

    def _flush(self) -> None:
        self._pack_chunks()
        if not self._frames or self._first_s is None:
            del self._frames[:-_FRAMES_BEFORE_SAMPLES]
            return
        content, self._frames = b"".join(self._frames), []
        self._file = self._last_file = self._file or AppendFile(self._folder, SUFFIX, self._at_once)
        self._file.append(content, self._opening)

    def _news(self) -> Messages:
        problem = self._last_file.problem if self._last_file else ""
        status = RecorderStatus(str(self.path or ""), problem)
        changed, self._status = status != self._status, status
        return [status] if changed else []

    def _opening(self) -> bytes:
        return FIRST_LINE + b"".join(encode(each) for each in (self._info, self._round) if each)

    def end_file(self, wait_s: float = 0.0) -> Messages:
        self._flush()
        if self._file:
            self._file.close(wait_s)
        self._file = self._first_s = None
        return self._news()
