"""A recording played as if it were live."""

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.eeg.channels import apply_montage
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError

CHUNK_S = 0.02


class ReplaySource(Source):
    """Plays `settings.file` once, from the first read on, and is then silent."""

    def __init__(self, settings: EegSettings) -> None:
        self._settings = settings
        self._start_s: float | None = None

    def open(self, now_s: float) -> StreamInfo:
        if not self._settings.file:
            raise BciRobotError("Replay needs a recording. Set eeg.file.")
        recording = read_recording(self._settings.file)
        self._used, names = apply_montage(recording.info.channels, self._settings.channels)
        self._chunks = recording.chunks(max(1, round(CHUNK_S * recording.info.rate_hz)))
        self._next = next(self._chunks, None)
        return StreamInfo(names, recording.info.rate_hz)

    def read(self, now_s: float) -> list[Chunk]:
        if self._start_s is None:
            self._start_s = now_s
        due = []
        while (chunk := self._next) and chunk.times_s[-1] + self._start_s <= now_s:
            times_s = chunk.times_s + self._start_s
            due.append(Chunk(chunk.data_uv[self._used], times_s, chunk.lost_before))
            self._next = next(self._chunks, None)
        return due
