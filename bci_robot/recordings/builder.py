"""Assembling the live stack's messages into a recording."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bci_robot.eeg.limits import check_shape
from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Code, Flash, Frames, Onset, Round
from bci_robot.recordings.recording import UNKNOWN, Event, LiveTiming, Recording, Trial
from bci_robot.runtime.errors import BciRobotError

RECORDED = (StreamInfo, Chunk, Round, Onset, Flash, Frames, Question, Decision)


@dataclass
class _Begun:
    round_id: int
    onset_s: float
    max_s: float
    target: str
    codes: tuple[Code, ...] = ()
    question: Question | None = None
    end_s: float = math.inf
    decided: bool = False


class RecordingBuilder:
    """Takes the messages in `RECORDED`, in the order they came, and ignores any others.

    A question, or the onset of a cued round, begins a trial whose target is the round's cue. It
    ends with its decision, with the next round, or when its time is up. A trial with no question
    that was cut short is left out. Another stream starts afresh.
    """

    def __init__(self, name: object = "The recording") -> None:
        self._name = name
        self._info: StreamInfo | None = None
        self._round = Round(-1)
        self._clear()

    def _clear(self) -> None:
        self._chunks: list[tuple[int, Chunk]] = []
        self._n_samples = 0
        self._sample_s = -math.inf
        self._begun: list[_Begun] = []
        self._flashes: list[Flash] = []
        self._frames: dict[int, Frames] = {}
        self._decisions: list[Decision] = []

    def add(self, message: object) -> None:
        if isinstance(message, Chunk):
            self._add_chunk(message)
        elif isinstance(message, Flash):
            self._flashes.append(message)
        elif isinstance(message, Frames):
            before = self._frames.get(message.round_id, Frames())
            self._frames[message.round_id] = before.followed_by(message)
        elif isinstance(message, Round):
            self._round = message
            if running := self._running(message.id):
                running.target = message.cue or UNKNOWN
            else:
                self._end_trial()
        elif isinstance(message, Onset):
            cued = self._round.cue and self._round.id == message.round_id
            if cued and not self._running(message.round_id):
                self._begin_trial(message.round_id, message.time_s, self._round.max_s)
        elif isinstance(message, Question):
            if (running := self._running(message.round_id)) and not running.question:
                self._begun.pop()
            self._begin_trial(message.round_id, message.onset_s, message.max_s).question = message
        elif isinstance(message, Decision):
            self._decisions.append(message)
            # The round that a decision causes may overtake it on the way here.
            for begun in self._begun[-2:][::-1]:
                if begun.round_id == message.round_id and not begun.decided:
                    begun.end_s, begun.decided = message.time_s, True
                    break
        elif isinstance(message, StreamInfo) and message != self._info:
            if self._info:
                self._clear()
            self._info = message

    def recording(self) -> Recording:
        """All that has been added so far. Time 0 is the first sample."""
        if self._info is None or not self._chunks:
            raise BciRobotError(f"{self._name} holds no samples. Check that the board was on.")
        rate_hz = self._info.rate_hz
        check_shape(self._name, len(self._info.channels), rate_hz, self._n_samples)
        data_uv = np.full((len(self._info.channels), self._n_samples), np.nan)
        times_s = np.full(self._n_samples, np.nan)
        for first, chunk in self._chunks:
            data_uv[:, first : first + len(chunk.times_s)] = chunk.data_uv
            times_s[first : first + len(chunk.times_s)] = chunk.times_s
        lost = np.isnan(times_s)
        times_s[lost] = np.interp(np.flatnonzero(lost), np.flatnonzero(~lost), times_s[~lost])

        trials = [trial for begun in self._begun if (trial := self._trial(begun, rate_hz))]
        flashes = sorted(self._flashes, key=lambda flash: flash.onset_s)
        live_s = [trial.onset_s for trial in trials] + [flash.onset_s for flash in flashes]
        live_s += [decision.time_s for decision in self._decisions]
        ahead_s = np.interp(live_s, times_s, np.arange(self._n_samples) / rate_hz - times_s)
        grid_s = dict(zip(live_s, (ahead_s + live_s).tolist(), strict=True))
        return Recording(
            self._info,
            data_uv,
            tuple(_moved(trial, grid_s[trial.onset_s]) for trial in trials),
            tuple(replace(flash, onset_s=grid_s[flash.onset_s]) for flash in flashes),
            tuple(Event(grid_s[d.time_s], 0.0, f"decision/{d.choice}") for d in self._decisions),
            live=LiveTiming(times_s, {grid: live for live, grid in grid_s.items()}),
        )

    def _add_chunk(self, chunk: Chunk) -> None:
        info = self._info
        if not info or chunk.data_uv.shape != (len(info.channels), len(chunk.times_s)):
            return
        if not len(chunk.times_s) or chunk.times_s[0] <= self._sample_s:
            return
        if self._chunks:
            # Chunks that never reached this process leave a gap that nobody has counted.
            elapsed = round(min(float(chunk.times_s[0] - self._sample_s) * info.rate_hz, 1e15)) - 1
            agree = abs(elapsed - chunk.lost_before) <= 0.02 * chunk.lost_before
            self._n_samples += chunk.lost_before if agree else max(elapsed, chunk.lost_before)
        self._chunks.append((self._n_samples, chunk))
        self._n_samples += len(chunk.times_s)
        self._sample_s = float(chunk.times_s[-1])

    def _running(self, round_id: int) -> _Begun | None:
        last = self._begun[-1] if self._begun else None
        return last if last and last.round_id == round_id and math.isinf(last.end_s) else None

    def _begin_trial(self, round_id: int, onset_s: float, max_s: float) -> _Begun:
        self._end_trial()
        shown = self._round if self._round.id == round_id else Round(round_id)
        self._begun.append(_Begun(round_id, onset_s, max_s, shown.cue or UNKNOWN, shown.codes))
        return self._begun[-1]

    def _end_trial(self) -> None:
        if self._begun and math.isinf(self._begun[-1].end_s):
            self._begun[-1].end_s = max(self._sample_s, self._begun[-1].onset_s)

    def _trial(self, begun: _Begun, rate_hz: float) -> Trial | None:
        end_s = self._sample_s if math.isinf(begun.end_s) else begun.end_s
        duration_s = min(begun.max_s, max(end_s - begun.onset_s, 0) + 0.75 / rate_hz)
        if not (begun.question or begun.decided) and duration_s < 0.9 * begun.max_s:
            return None
        withdrawn = bool(begun.question) and not begun.decided
        trial = Trial(begun.onset_s, duration_s, begun.target, begun.question, withdrawn)
        codes = begun.question.codes if begun.question else begun.codes
        return replace(trial, codes=codes, frames=self._frames.get(begun.round_id, Frames()))


def _moved(trial: Trial, onset_s: float) -> Trial:
    question = trial.question and replace(trial.question, onset_s=onset_s)
    return replace(trial, onset_s=onset_s, question=question)
