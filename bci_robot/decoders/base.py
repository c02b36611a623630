"""The interface that every decoding method implements."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import ClassVar

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from bci_robot.decoders.adapting import AdaptedSelector, StreamAdapter
from bci_robot.decoders.offline import decode
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.preparing import prepare
from bci_robot.decoders.selector import Selector
from bci_robot.eeg.baseline import Band, Baseline, measured_baseline, spread_rows
from bci_robot.messages.decoding import Quality
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.label_copies import channels_copying_labels
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError


class Decoder(BaseEstimator, ABC):
    """A method: learns from recordings, then makes selectors.

    The constructor only stores its arguments. What is learned goes in attributes ending in `_`,
    which hold numbers, strings, arrays, lists, tuples or dicts of these, or objects of
    its paradigm's `STORED_CLASSES`: that is what a model file can store without pickle.

    Attributes
    ----------
    baseline_ : dict or None
        The person's background EEG in calibration, against which a live signal is judged.
    fitted_on_ : tuple
        After `fit`: the stream, the targets, a trial's length in seconds, and the `Quality`.
    """

    paradigm: ClassVar[str]
    needs_labels: ClassVar[bool] = True
    """False for a method that never reads a trial's target."""

    @abstractmethod
    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        """Learn from labelled recordings that share their channels and rate."""

    @abstractmethod
    def selector(self) -> Selector:
        """A fresh selector, for one stream."""

    def used_rows(self, n_channels: int) -> tuple[int, ...]:
        """The channels that it reads, of the calibration's `n_channels`."""
        return tuple(getattr(self, "rows_", range(n_channels)))

    def baseline(self, band_hz: Band) -> Baseline | None:
        """The person's EEG in calibration. An early model holds none, but may imply one."""
        stored = getattr(self, "baseline_", None)
        return Baseline(**stored) if stored else self._implied_baseline(band_hz)

    def _implied_baseline(self, band_hz: Band) -> Baseline | None:
        return None

    def fit(self, X: Sequence[Recording], y: None = None) -> "Decoder":
        """`calibrate` for scikit-learn's pipelines. The labels are the recordings' own."""
        self.fitted_on_ = learn(self, X)
        return self

    def predict(self, X: Sequence[Recording]) -> list[str | None]:
        """After `fit`: the forced choice in each trial of these recordings."""
        check_is_fitted(self, "fitted_on_")
        info, targets, trial_s, _ = self.fitted_on_
        fitted = _Fitted(self.paradigm, info, targets, trial_s, self)
        return [row.choice for recording in X for row in decode(fitted, recording, forced=True)]


def learn(
    decoder: Decoder, recordings: Sequence[Recording]
) -> tuple[StreamInfo, tuple[str, ...], float, Quality]:
    """Calibrate in place. Gives the stream, the targets, a trial's length and the verdict."""
    if not recordings:
        raise BciRobotError("There is nothing to calibrate on. Give a list of recordings.")
    prepared = prepare(recordings, recordings[0].info, decoder.paradigm, not decoder.needs_labels)
    targets = paradigm_named(decoder.paradigm).targets(prepared)
    trial_s = float(np.median([trial.duration_s for each in prepared for trial in each.trials]))
    if not trial_s > 0:
        raise BciRobotError("The trials have no duration. Give each trial/ annotation its length.")
    told = decoder.calibrate(prepared)
    _keep_baseline(decoder, prepared)
    # Plain numbers, whatever numpy types the method gave.
    quality = Quality(
        bool(told.usable), float(told.accuracy), float(told.seconds), int(told.n_trials), told.cause
    )
    if copies := channels_copying_labels(prepared):
        cause = (
            f"the channel {', '.join(copies[:5])} copies the labels, as a marker does, so the "
            "result says nothing of the brain. Leave it out: give - for it in --file-channels"
        )
        quality = replace(quality, usable=False, cause=cause)
    return recordings[0].info, targets, trial_s, quality


def _keep_baseline(decoder: Decoder, recordings: Sequence[Recording]) -> None:
    info = recordings[0].info
    stretches_uv = [
        each.data_uv[:, max(0, round(trial.onset_s * info.rate_hz)) :][
            :, : round(trial.duration_s * info.rate_hz)
        ]
        for each in recordings
        for trial in each.trials
    ]
    rows = spread_rows(decoder.used_rows(len(info.channels)))
    band_hz = paradigm_named(decoder.paradigm).signal_band_hz
    baseline = measured_baseline(stretches_uv, info.rate_hz, rows, band_hz)
    decoder.baseline_ = asdict(baseline) if baseline else None


@dataclass(frozen=True)
class _Fitted:
    paradigm: str
    info: StreamInfo
    targets: tuple[str, ...]
    trial_s: float
    decoder: Decoder

    def selector(self, info: StreamInfo) -> Selector:
        return AdaptedSelector(
            self.decoder.selector(), StreamAdapter(self.info, info, self.paradigm)
        )
