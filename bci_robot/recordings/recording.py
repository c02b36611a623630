"""A recording in memory."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Code, Flash, Frames

IDLE = "idle"
UNKNOWN = "?"


@dataclass(frozen=True)
class Trial:
    """One selection. The target is an item ("7"), a frequency ("13Hz"), a class, idle or "?"."""

    onset_s: float
    duration_s: float
    target: str
    question: Question | None = None
    """What the live decoder was asked, where this product made the recording."""
    withdrawn: bool = False
    """The question was dropped, unanswered, at the trial's end."""
    codes: tuple[Code, ...] = field(default=(), repr=False)
    """What each item showed, where the stimulus was codes."""
    frames: Frames = field(default_factory=Frames, repr=False)
    """When their steps really appeared, if the display said."""


@dataclass(frozen=True)
class Event:
    """An annotation that is neither a trial nor a flash."""

    onset_s: float
    duration_s: float
    name: str


@dataclass(frozen=True, eq=False)
class LiveTiming:
    """A recording's times on the live stack's clock."""

    times_s: np.ndarray
    """Of each sample."""
    onsets_s: Mapping[float, float]
    """Of each trial and flash, by its onset in the recording."""


@dataclass(frozen=True, eq=False)
class Recording:
    """Sample `i` lies at `i / rate_hz`; a lost sample is NaN on every channel."""

    info: StreamInfo
    data_uv: np.ndarray
    """Shape (n_channels, n_samples)."""
    trials: tuple[Trial, ...] = ()
    flashes: tuple[Flash, ...] = ()
    events: tuple[Event, ...] = ()
    other_channels: tuple[str, ...] = ()
    """The file's channels that are not EEG, and were left out."""
    notes: tuple[str, ...] = ()
    """What the reader noticed or corrected, for the user."""
    live: "LiveTiming | None" = None
    """The times as the live decoder saw them, where this product made the recording."""
    n_declared_others: int = 0
    """How many of `other_channels` the file itself gives a type other than EEG."""

    @property
    def duration_s(self) -> float:
        return self.data_uv.shape[1] / self.info.rate_hz

    def flashes_in(self, trial: Trial) -> tuple[Flash, ...]:
        # Files round onsets, so a trial's first flash may lie just before it.
        start_s = trial.onset_s - 0.5 / self.info.rate_hz
        flashes, since_start = self._flashes_in_order, lambda flash: flash.onset_s - start_s
        first = bisect_left(flashes, 0.0, key=since_start)
        return flashes[first : bisect_left(flashes, trial.duration_s, key=since_start)]

    @cached_property
    def _flashes_in_order(self) -> tuple[Flash, ...]:
        return tuple(sorted(self.flashes, key=lambda flash: flash.onset_s))

    def chunks(self, n_samples: int) -> Iterator[Chunk]:
        """The samples as a live source would give them, lost ones left out."""
        present = np.r_[False, ~np.isnan(self.data_uv).all(axis=0), False]
        expected = 0
        for first, end in np.flatnonzero(np.diff(present)).reshape(-1, 2):
            for start in range(first, end, n_samples):
                stop = min(start + n_samples, end)
                times_s = self._times_s(start, stop)
                yield Chunk(self.data_uv[:, start:stop], times_s, int(start - expected))
                expected = stop

    def as_live(self) -> "Recording":
        """The same, with chunks, trials and flashes at exactly the times the live decoder saw.

        A board's rate is never quite its nominal one. On the regular grid a window can end one
        sample from where it did live, which is enough to tip a close decision.
        """
        if self.live is None or len(self.live.times_s) < self.data_uv.shape[1]:
            return self
        onsets_s = self.live.onsets_s
        try:
            trials = tuple(replace(each, onset_s=onsets_s[each.onset_s]) for each in self.trials)
            flashes = tuple(replace(each, onset_s=onsets_s[each.onset_s]) for each in self.flashes)
        except KeyError:  # they have been moved since
            return self
        return _LiveRecording(self.info, self.data_uv, trials, flashes, live=self.live)

    def _times_s(self, start: int, stop: int) -> np.ndarray:
        return np.arange(start, stop) / self.info.rate_hz


class _LiveRecording(Recording):
    def as_live(self) -> Recording:
        return self

    def _times_s(self, start: int, stop: int) -> np.ndarray:
        assert self.live
        return self.live.times_s[start:stop]
