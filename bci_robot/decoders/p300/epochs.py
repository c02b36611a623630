"""Filtered epochs after each flash, cut the same way from a stream and from a recording."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.eeg.filters import StreamFilter
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.errors import BciRobotError

HISTORY_S = 4.0
NOISE_WINDOW_S = 3.0
LOOSE_RATIO = 12.0
"""A channel's power over that of the quietest third. Sound electrodes differ by less."""


class EpochStream:
    """Filters a stream and keeps its last few seconds. `offsets` are samples after the onset."""

    def __init__(self, sections: np.ndarray, offsets: np.ndarray, rate_hz: float) -> None:
        self._filter = StreamFilter(sections)
        self._offsets = offsets
        self._rate_hz = rate_hz
        self._data = np.empty((0, 0))
        self._times_s = np.empty(0)

    def add(self, data_uv: np.ndarray, times_s: np.ndarray) -> None:
        filtered = np.where(np.isfinite(data_uv), self._filter(data_uv), 0.0)
        keep = round(HISTORY_S * self._rate_hz) + self._offsets[-1]
        self._data = np.hstack([self._data[:, -keep:], filtered]) if self._data.size else filtered
        self._times_s = np.r_[self._times_s[-keep:], times_s]

    def epoch(self, onset_s: float, weighed: bool = True) -> np.ndarray | None:
        """Shape (n_channels, n_offsets); None if any of its samples is lost or still to come.

        If `weighed`, a channel that has been far noisier than the others gives way to their mean.
        """
        first = np.searchsorted(self._times_s, onset_s - 0.5 / self._rate_hz)
        last = first + self._offsets[-1]
        if last >= len(self._times_s):
            return None
        # Steps, not the whole span: boards run a little off their nominal rate.
        steps_s = np.diff(self._times_s[first : last + 1], prepend=onset_s - 0.5 / self._rate_hz)
        if steps_s.max() * self._rate_hz > 1.5:
            return None
        epoch = self._data[:, first + self._offsets]
        return self._weighed(epoch, int(last)) if weighed else epoch

    def _weighed(self, epoch: np.ndarray, last: int) -> np.ndarray:
        first = max(0, last - round(NOISE_WINDOW_S * self._rate_hz))
        # Steps over 30 ms: a drifting electrode is not a noisy one.
        steps = np.diff(self._data[:, first : last + 1 : max(1, round(0.03 * self._rate_hz))])
        power = np.median(steps**2, axis=1) if steps.size else np.zeros(len(epoch))
        live = power > 1e-9
        quiet = np.sort(power[live])[live.sum() // 3] if live.any() else np.inf
        loose = power > LOOSE_RATIO * quiet
        if loose.any():
            others = epoch[live & ~loose].mean(axis=0)
            epoch[loose] = others + (quiet / power[loose])[:, None] * (epoch[loose] - others)
        return epoch


@dataclass(frozen=True, eq=False)
class CuedTrial:
    """A calibration trial whose target is known."""

    recording: int
    trial: Trial
    flashes: tuple[Flash, ...]
    lit: np.ndarray
    """Shape (n_flashes, n_items), boolean."""
    target: int
    """Column of `lit`; -1 in an idle trial."""

    @property
    def labels(self) -> np.ndarray:
        """Whether each flash lit the target."""
        return self.lit[:, self.target] & (self.target >= 0)


def cued_trials(recordings: Sequence[Recording]) -> list[CuedTrial]:
    """The attended and idle trials that have flashes."""
    cued = []
    for index, recording in enumerate(recordings):
        for trial in recording.trials:
            flashes = recording.flashes_in(trial)
            items = sorted({item for flash in flashes for item in flash.items})
            columns = {str(item): column for column, item in enumerate(items)}
            if not items or trial.target not in (*columns, "idle"):
                continue
            lit = np.zeros((len(flashes), len(items)), dtype=bool)
            for row, flash in zip(lit, flashes, strict=True):
                row[[columns[str(item)] for item in flash.items]] = True
            cued.append(CuedTrial(index, trial, flashes, lit, columns.get(trial.target, -1)))
    if sum(trial.target >= 0 for trial in cued) < 2:
        raise BciRobotError(
            "P300 calibration needs at least 2 trials whose target is known and flashed: "
            "record more, annotated trial/<item> and flash/<items>."
        )
    return cued


def cut_epochs(
    recordings: Sequence[Recording],
    trials: Sequence[CuedTrial],
    sections: np.ndarray,
    offsets: np.ndarray,
) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each trial: its whole epochs (n, n_channels, n_offsets), and which flashes they are."""
    cut = {}
    for index, recording in enumerate(recordings):
        present = np.flatnonzero(~np.isnan(recording.data_uv).all(axis=0))
        stream = EpochStream(sections, offsets, recording.info.rate_hz)
        stream.add(recording.data_uv[:, present], present / recording.info.rate_hz)
        for trial in trials:
            if trial.recording == index:
                epochs = [stream.epoch(flash.onset_s, weighed=False) for flash in trial.flashes]
                whole = np.array([epoch is not None for epoch in epochs])
                stack = np.array([epoch for epoch in epochs if epoch is not None])
                cut[trial] = (stack.reshape(-1, len(recording.data_uv), len(offsets)), whole)
    return [cut[trial] for trial in trials]


def join(chunks: Sequence[Chunk]) -> tuple[np.ndarray, np.ndarray]:
    """The samples and times of consecutive chunks."""
    data_uv = np.concatenate([chunk.data_uv for chunk in chunks], axis=1, dtype=float)
    return data_uv, np.concatenate([chunk.times_s for chunk in chunks])
