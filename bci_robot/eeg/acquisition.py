"""The component that reads a source, watches over it and opens it again when it dies."""

import math
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import asdict, fields, replace

import numpy as np
from pydantic import ValidationError

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.eeg.limits import check_shape
from bci_robot.eeg.quality import WINDOW_S, judge_channels, typical_rms
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, Connect, SignalStatus, StreamInfo
from bci_robot.messages.notices import Notice
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError, WordedError
from bci_robot.runtime.terminal import tell

SILENT_S = 0.55
"""Just over the half second between the bursts of an untuned FTDI dongle."""
REOPEN_S = 5.0
STATUS_S = 0.5
CLOSE_S = 5.0
SILENCE = "The board sends nothing. Check that it is on, charged and in range."
_MISTAKES = ("unknown", "needs", "channel_count", "channel_twice")
"""What is wrong in the settings, so that no waiting helps."""
_OF_ONE_BOARD = {field.name: getattr(EegSettings(), field.name) for field in fields(Connect)}


class Acquisition(Component):
    """Publishes a source's EEG.

    If the board named in `settings` cannot be opened, that is an error, unless it `waits` for the
    board. Any later trouble is reported in `SignalStatus.problem`. `open_source` only makes a
    source, and must be quick.
    """

    subscribes = (Connect,)
    publishes = (StreamInfo, Chunk, SignalStatus)

    def __init__(
        self,
        open_source: Callable[[EegSettings], Source],
        settings: EegSettings,
        period_s: float = 0.02,
        waits: bool = False,
    ) -> None:
        self._waits = waits
        self.period_s = period_s
        self._open_source = open_source
        self._defaults = self._settings = settings
        self._source: Source | None = None
        self._opening: Future[tuple[Source, StreamInfo]] | None = None
        self._open_at_s = math.inf
        self._must_open = bool(settings.board)
        self._info: StreamInfo | None = None
        self._recent: deque[Chunk] = deque()
        self._sample_s = self._heard_s = self._status_s = -math.inf
        self._alive = self._reopened = False
        self._lost = 0
        self._problem: BciRobotError | None = None

    def start(self, now_s: float) -> Messages:
        if self._settings.board:
            self._open_at_s = now_s
        return self.tick(now_s)

    def handle(self, message: Connect, now_s: float) -> Messages:
        given = {name: value for name, value in asdict(message).items() if value}
        self._must_open = False
        defaults = self._defaults.model_dump()
        if defaults["board"] and message.board not in ("", defaults["board"]):
            defaults |= _OF_ONE_BOARD  # one board's port and electrodes are not another's
        try:
            self._settings = EegSettings(**(defaults | given))
        except ValidationError as error:
            first = error.errors()[0]
            words = f"{first['loc'][0]}: {first['msg']}. Correct it and connect again."
            self._problem = WordedError(words, "invalid", str(first["loc"][0]))
        else:
            self._open_at_s, self._info, self._lost, self._problem = now_s, None, 0, None
            self._alive = False
            self._recent.clear()
        return [self._status(now_s)]

    def tick(self, now_s: float) -> Messages:
        messages: list[object] = []
        chunks: list[Chunk] = []
        if self._opening is None and now_s >= self._open_at_s:
            self._begin_opening(now_s)
        if self._opening and self._opening.done():
            messages += self._end_opening(self._opening, now_s)
        elif self._source and self._info:
            chunks = self._read(self._source, self._info, now_s)
        alive = bool(chunks) or (self._alive and now_s - self._heard_s < SILENT_S)
        changed, self._alive = alive != self._alive, alive
        messages += chunks
        if changed or now_s - self._status_s >= STATUS_S:
            messages.append(self._status(now_s))
        return messages

    def close(self, now_s: float) -> Messages:
        if self._opening and wait([self._opening], CLOSE_S).done and not self._opening.exception():
            self._source = self._opening.result()[0]
        if self._source:
            self._source.close()
        self._source = self._opening = None
        return [SignalStatus(False, lost_samples=self._lost)]

    def _begin_opening(self, now_s: float) -> None:
        old, self._source, self._open_at_s = self._source, None, math.inf
        opening: Future[tuple[Source, StreamInfo]] = Future()
        try:
            new = self._open_source(self._settings)
        except BciRobotError as error:
            self._source = old
            opening.set_exception(error)
        else:
            if new.slow or (old and old.slow):
                threading.Thread(target=_swap, args=(old, new, now_s, opening), daemon=True).start()
            else:
                _swap(old, new, now_s, opening)
        self._opening = opening

    def _end_opening(self, opening: "Future[tuple[Source, StreamInfo]]", now_s: float) -> Messages:
        self._opening = None
        superseded = self._open_at_s <= now_s
        try:
            self._source, info = opening.result()
        except BciRobotError as error:
            if self._must_open and (not self._waits or _notice(error).key in _MISTAKES):
                raise
            if self._must_open and not self._problem:
                tell(f"{error} Waiting for the board; the page can choose another.")
            if not superseded:
                self._problem, self._status_s = error, -math.inf
                self._open_at_s = now_s + REOPEN_S if self._info or self._must_open else math.inf
            return []
        self._must_open, self._reopened, self._problem, self._heard_s = False, True, None, now_s
        if superseded or info == self._info:
            return []
        self._info, self._sample_s = info, -math.inf
        self._recent.clear()
        return [info]

    def _read(self, source: Source, info: StreamInfo, now_s: float) -> list[Chunk]:
        try:
            chunks = [chunk for chunk in source.read(now_s) if len(chunk.times_s)]
        except BciRobotError as error:
            chunks, self._problem = [], error
        if self._reopened and math.isfinite(self._sample_s):
            chunks = [chunk for chunk in chunks if chunk.times_s[0] > self._sample_s]
            if chunks:
                lost = round((chunks[0].times_s[0] - self._sample_s) * info.rate_hz) - 1
                chunks[0] = replace(chunks[0], lost_before=max(lost, 1))
        if not chunks:
            if source.reopens and now_s - self._heard_s > REOPEN_S:
                self._open_at_s = now_s
            return []
        self._heard_s, self._sample_s = now_s, float(chunks[-1].times_s[-1])
        self._reopened, self._problem = False, None
        self._lost += sum(chunk.lost_before for chunk in chunks)
        self._recent.extend(chunks)
        while self._recent[0].times_s[-1] < self._sample_s - WINDOW_S:
            self._recent.popleft()
        return chunks

    def _status(self, now_s: float) -> SignalStatus:
        self._status_s = now_s
        if not (self._alive and self._info):
            silent = self._info and now_s - self._heard_s >= SILENT_S
            silence = WordedError(SILENCE, "silent") if silent else None
            return _with_problem(SignalStatus(False, (), self._lost), self._problem or silence)
        data_uv = np.concatenate([chunk.data_uv for chunk in self._recent], axis=1)
        if data_uv.shape[1] < self._info.rate_hz / 4:
            return SignalStatus(True, (), self._lost)
        channels = judge_channels(data_uv, self._info)
        problem = self._problem
        if 0 < typical_rms(channels) < 1e-3:
            by_lsl = self._settings.board.strip().lower() == "lsl"
            fix = "Set eeg.lsl_unit to V." if by_lsl else "Check that the right board is named."
            words = f"The signal is a million times too small: volts? {fix}"
            problem = WordedError(words, "lsl_volts" if by_lsl else "volts")
        elif sum(chunk.lost_before > 0 for chunk in self._recent) >= 4:
            words = "Samples keep being lost. Bring the receiver closer, and check the rate."
            problem = WordedError(words, "lossy")
        return _with_problem(SignalStatus(True, channels, self._lost), problem)


def _notice(error: BciRobotError) -> Notice:
    return Notice(*error.wording) if isinstance(error, WordedError) else Notice("other")


def _with_problem(status: SignalStatus, error: BciRobotError | None) -> SignalStatus:
    return replace(status, problem=str(error), notice=_notice(error)) if error else status


def _swap(
    old: Source | None, new: Source, now_s: float, opened: "Future[tuple[Source, StreamInfo]]"
) -> None:
    try:
        if old:
            old.close()
        info = new.open(now_s)
        check_shape("The stream", len(info.channels), info.rate_hz)
    except Exception as error:
        try:
            new.close()
        finally:
            opened.set_exception(error)
    else:
        opened.set_result((new, info))
