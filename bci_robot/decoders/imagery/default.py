"""The calibrated motor-imagery decoder.

1. Each band is filtered from the trial's onset. Above 16 channels only the FC, C and CP rows are
   kept, or 64 channels where there are no such names. CSP reduces many to two for each class.
2. Each half second's covariance is mapped to the tangent space at the calibration's mean.
3. The half seconds are averaged, weighted by how far apart the classes lay at that moment in
   calibration. One shrinkage LDA scores mu and beta, another the broad band, and they add up.
4. After each trial, the features' centre moves by `drift_rate` of what the likeliest class does
   not explain, and by up to three times that early in a session. This needs no labels.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_softmax, softmax

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.imagery.blocks import Blocks, cut_blocks
from bci_robot.decoders.imagery.calibration import (
    N_FOLDS,
    CleanTrials,
    class_indices,
    imagery_trials,
    judge,
)
from bci_robot.decoders.imagery.tangent import Reading, TangentReadout, fit_readout
from bci_robot.decoders.window_quality import Course, honest_slope, stratified_folds
from bci_robot.decoders.windows import STEP_S, StoppingRule, WindowSelector
from bci_robot.eeg.baseline import Band, Baseline, implied_baseline
from bci_robot.messages.decoding import Quality, Question
from bci_robot.recordings.recording import Recording

CERTAINTY = 0.95
_BANDS_HZ = ((8.0, 14.0), (16.0, 30.0), (8.0, 30.0))
_BANKS = (0, 0, 1)
"""Mu and beta apart suit sharp rhythms, and one broad band suits few trials. Both get a say."""
_ORDER = 2
_FEWEST_IDLE_TRIALS = 6
_SETTLED_TRIALS = 10
"""How many trials the calibration's centre counts for, when a stream starts."""


@dataclass(frozen=True, eq=False)
class CalibratedReadout:
    """A read-out, and how far to trust it once it has seen each share of a trial."""

    readout: TangentReadout
    coverages: np.ndarray
    slopes: np.ndarray

    def log_chances(self, reading: Reading, offset: np.ndarray) -> np.ndarray:
        slope = np.interp(reading.coverage, np.r_[0, self.coverages], np.r_[0, self.slopes])
        return log_softmax(slope * (reading.scores - offset))


class ImageryDecoder(Decoder):
    """Mu and beta covariances in the tangent space, re-centred as the signal drifts.

    `drift_rate` is the share of each trial's surprise by which the centre moves; 0 holds it still.
    With idle trials in the calibration, a second read-out tells imagining from resting.
    """

    paradigm = "imagery"

    def __init__(self, drift_rate: float = 0.03) -> None:
        self.drift_rate = drift_rate

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        trials = imagery_trials(recordings, _BANDS_HZ, _ORDER)
        self.rate_hz_ = recordings[0].info.rate_hz
        self.classes_, self.rows_, self.loud_powers_ = (
            trials.classes,
            trials.rows,
            trials.loud_powers,
        )
        self.which_, courses = _fit(trials, trials.labels)
        idle = trials.labels < 0
        self.whether_ = _fit(trials, ~idle * 1)[0] if idle.sum() >= _FEWEST_IDLE_TRIALS else None
        return judge(courses, trials)

    def selector(self) -> Selector:
        return _Selector(self)

    def _implied_baseline(self, band_hz: Band) -> Baseline:
        beta = self.which_.readout.usual[1]  # near enough to the band
        return implied_baseline(self.rows_, band_hz, beta)


def _fit(trials: CleanTrials, labels: np.ndarray) -> tuple[CalibratedReadout, list[Course]]:
    """Fit on the trials whose label is not negative, and read each with itself left out."""
    cleans = [each.clean(trials.loud_powers) for each in trials.blocks]
    chosen = np.flatnonzero((labels >= 0) & [np.any(each[:-1] & each[1:]) for each in cleans])

    def fit(some: np.ndarray) -> TangentReadout:
        return fit_readout(
            [trials.blocks[i] for i in some], [cleans[i] for i in some], labels[some], _BANKS
        )

    folds = stratified_folds(labels[chosen], N_FOLDS)
    readouts = [fit(chosen[folds != fold]) for fold in range(folds.max() + 1)]
    whole = fit(chosen)
    n_looks = len(whole.time_weights)
    scores = np.zeros((len(chosen), n_looks, labels.max() + 1))
    for row, (trial, fold) in enumerate(zip(chosen, folds, strict=True)):
        scores[row] = readouts[fold].running_scores(trials.blocks[trial], cleans[trial], n_looks)
    slopes = np.array([honest_slope(each, labels[chosen]) for each in scores.swapaxes(0, 1)])
    courses = [
        Course(each[-1:], [len(cleans[trial]) * STEP_S], labels[trial])
        for each, trial in zip(scores, chosen, strict=True)
    ]
    return CalibratedReadout(whole, np.cumsum(whole.time_weights), slopes), courses


class _Selector(WindowSelector):
    def __init__(self, decoder: ImageryDecoder) -> None:
        super().__init__(
            decoder.rate_hz_, StoppingRule(CERTAINTY, 0.5 if decoder.whether_ else 0.0)
        )
        self._decoder = decoder
        self._stages = [each for each in (decoder.which_, decoder.whether_) if each]
        self._offsets = [np.zeros_like(each.readout.biases) for each in self._stages]
        self._n_seen = 0.0
        self._readings: list[Reading] = []
        self._indices: list[int] = []

    def check(self, question: Question) -> None:
        self._indices = class_indices(self._decoder.classes_, question.targets)

    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        decoder, self._readings = self._decoder, []
        if window_uv.shape[1] < 2 * STEP_S * decoder.rate_hz_:
            return None
        self._readings = self._read(
            cut_blocks(window_uv[decoder.rows_], _BANDS_HZ, decoder.rate_hz_, _ORDER)
        )
        if not self._readings:
            return None
        which, *whether = (
            stage.log_chances(reading, offset)
            for stage, reading, offset in zip(
                self._stages, self._readings, self._offsets, strict=True
            )
        )
        imagining = whether[0][1] - whether[0][0] if whether else 0.0
        return which[self._indices] + np.log(len(which)) + imagining

    def learn(self) -> None:
        """Move each centre by what the likely class does not explain.

        So a run of one class is not taken for drift, as it would be by a plain running mean.
        """
        if not self._readings or not self._decoder.drift_rate:
            return
        rate = max(self._decoder.drift_rate, 1 / (_SETTLED_TRIALS + self._n_seen + 1))
        self._n_seen += min(1.0, self._readings[0].coverage)
        for stage, reading, offset in zip(self._stages, self._readings, self._offsets, strict=True):
            expected = softmax(stage.log_chances(reading, offset)) @ stage.readout.centres
            offset += rate * min(1.0, reading.coverage) * (reading.scores - offset - expected)

    def _read(self, blocks: Blocks) -> list[Reading]:
        clean = blocks.clean(self._decoder.loud_powers_)
        readings = [stage.readout.read(blocks, clean) for stage in self._stages]
        return [each for each in readings if each] if all(readings) else []
