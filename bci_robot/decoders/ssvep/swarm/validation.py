"""Channel searches on recordings, judged on trials that they never saw."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import bdtrc

from bci_robot.decoders.ssvep.cleaning import thinned, thinning
from bci_robot.decoders.ssvep.swarm.channels import ChannelSelector
from bci_robot.decoders.ssvep.swarm.scores import ScoreTable
from bci_robot.decoders.window_quality import SIGNIFICANCE, stratified_folds
from bci_robot.decoders.windows import live_part
from bci_robot.eeg.frequency_targets import by_frequency, frequency_hz
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.runtime.errors import BciRobotError

FEWEST_TRIALS = 5
N_FOLDS = 5
_GAZE_SHIFT_S, _SHORTEST_S, _LONGEST_S = 1.0, 1.5, 5.0


def on_channels(recording: Recording, rows: Sequence[int]) -> Recording:
    info = replace(recording.info, channels=tuple(recording.info.channels[row] for row in rows))
    return replace(recording, info=info, data_uv=recording.data_uv[list(rows)])


@dataclass(frozen=True, eq=False)
class Choice:
    """A way of choosing channels, tried in each fold."""

    fold_masks: np.ndarray
    """Shape (n_folds, n_channels)."""
    right: np.ndarray
    """For each trial, under the mask of the fold that left it out."""


class Study:
    """The cued trials of recordings that share their channels and rate, on the live channels."""

    def __init__(self, recordings: Sequence[Recording], criterion: str = "cca") -> None:
        info = recordings[0].info
        cued = [
            (recording, trial)
            for recording in recordings
            for trial in recording.trials
            if trial.target not in (IDLE, UNKNOWN) and trial.duration_s >= _SHORTEST_S
        ]
        self.targets = by_frequency(trial.target for _, trial in cued)
        if len(self.targets) < 2:
            raise BciRobotError(
                f"Choosing channels needs trials of {_SHORTEST_S} s or more at two frequencies or "
                "more. Record them with `bci-robot trials`."
            )
        self.trial_s = min(_LONGEST_S, float(np.median([trial.duration_s for _, trial in cued])))
        self.start_s = min(_GAZE_SHIFT_S, self.trial_s / 4)
        n_times = round((self.trial_s - self.start_s) * info.rate_hz)
        windows = [self._window(recording, trial, n_times) for recording, trial in cued]
        live = np.array([_live_channels(each, n_times, info.rate_hz) for each in windows])
        self.rows = np.flatnonzero(live.sum(axis=0) > 0.75 * live.sum(axis=0).max()).tolist()
        whole = np.flatnonzero(live[:, self.rows].all(axis=1) & bool(self.rows))
        self.trials = [cued[index] for index in whole]
        self.lights = np.array([self.targets.index(t.target) for _, t in self.trials], dtype=int)
        counts = np.bincount(self.lights, minlength=len(self.targets))
        if counts.min() < FEWEST_TRIALS:
            raise BciRobotError(
                f"{self.targets[counts.argmin()]} has {counts.min()} whole trials with a signal. "
                f"Check the electrodes, and record at least {FEWEST_TRIALS} for each light."
            )
        factor = thinning(info.rate_hz)
        self.epochs_uv = np.array([thinned(windows[index][self.rows], factor) for index in whole])
        self.rate_hz = info.rate_hz / factor
        self.channels = tuple(info.channels[row] for row in self.rows)
        self.frequencies_hz = np.array([frequency_hz(target) for target in self.targets])
        self.folds = stratified_folds(self.lights, N_FOLDS)
        self._criterion = criterion

    @cached_property
    def _table(self) -> ScoreTable:
        return ScoreTable(self.epochs_uv, self.frequencies_hz, self.rate_hz, self._criterion)

    def choose(self, search: str, seed: int | None, trials: np.ndarray | None = None) -> np.ndarray:
        """The mask over `channels` that a search finds, on all trials or on some."""
        selector = ChannelSelector(search, channels=self.channels, random_state=seed)
        trials = self.folds >= 0 if trials is None else trials
        return selector.explore(self._table, self.lights, trials).best

    def searched(self, search: str, seed: int | None) -> Choice:
        return self._tried([self.choose(search, seed, self.folds != f) for f in range(N_FOLDS)])

    def fixed(self, rows: Sequence[int]) -> Choice:
        return self._tried([np.isin(np.arange(len(self.channels)), rows)] * N_FOLDS)

    def right_on(self, signal: np.ndarray) -> np.ndarray:
        """Which trials are decoded from one signal, (n_trials, n_times), made of `epochs_uv`."""
        table = ScoreTable(signal[:, None], self.frequencies_hz, self.rate_hz, self._criterion)
        return table(np.ones(1, dtype=bool)).argmax(axis=1) == self.lights

    def beats_chance(self, right: np.ndarray) -> bool:
        chance = np.bincount(self.lights).max() / len(self.lights)
        return bool(right.any() and bdtrc(right.sum() - 1, len(right), chance) < SIGNIFICANCE)

    def _tried(self, masks: list[np.ndarray]) -> Choice:
        found = [self._table(masks[fold])[trial].argmax() for trial, fold in enumerate(self.folds)]
        return Choice(np.array(masks), np.array(found) == self.lights)

    def _window(self, recording: Recording, trial: Trial, n_times: int) -> np.ndarray:
        first = round((trial.onset_s + self.start_s) * recording.info.rate_hz)
        complete = first >= 0 and trial.duration_s >= 0.95 * self.trial_s
        return recording.data_uv[:, first : first + n_times * complete]


def _live_channels(window_uv: np.ndarray, n_times: int, rate_hz: float) -> np.ndarray:
    if window_uv.shape[1] < n_times:
        return np.zeros(len(window_uv), dtype=bool)
    return live_part(window_uv, rate_hz)[0] & (np.abs(window_uv) < 1e8).all(axis=1)
