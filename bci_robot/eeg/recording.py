"""A recording in memory."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.messages import Question
from bci_robot.eeg.messages import Chunk, StreamInfo
from bci_robot.stimulus.messages import Flash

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


@dataclass(frozen=True)
class Event:
    """An annotation that is neither a trial nor a flash."""

    onset_s: float
    duration_s: float
    name: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Sample `i` lies at `i / rate_hz`; a lost sample is NaN on every channel."""

    info: StreamInfo
    data_uv: np.ndarray
    """Shape (n_channels, n_samples)."""
    trials: tuple[Trial, ...] = ()
    flashes: tuple[Flash, ...] = ()
    events: tuple[Event, ...] = ()

    @property
    def duration_s(self) -> float:
        return self.data_uv.shape[1] / self.info.rate_hz

    def flashes_in(self, trial: Trial) -> tuple[Flash, ...]:
        # Files round onsets, so a trial's first flash may lie just before it.
        start_s = trial.onset_s - 0.5 / self.info.rate_hz
        return tuple(f for f in self.flashes if 0 <= f.onset_s - start_s < trial.duration_s)

    def chunks(self, n_samples: int) -> Iterator[Chunk]:
        """The samples as a live source would give them, lost ones left out."""
        present = np.r_[False, ~np.isnan(self.data_uv).all(axis=0), False]
        expected = 0
        for first, end in np.flatnonzero(np.diff(present)).reshape(-1, 2):
            for start in range(first, end, n_samples):
                stop = min(start + n_samples, end)
                times_s = np.arange(start, stop) / self.info.rate_hz
                yield Chunk(self.data_uv[:, start:stop], times_s, int(start - expected))
                expected = stop
