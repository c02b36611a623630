"""The calibrated SSVEP decoder.

1. Whiten. An autoregressive model with 80 ms of memory, fitted in calibration, removes what is
   predictable. Hum is fitted in each window and subtracted. Samples count in inverse proportion to
   the power around them, so that transients and clenches get almost no weight.
2. Measure each channel's complex amplitude at each light's first three harmonics. The noise
   covariance comes from the same window's other bins, so muscle tension lowers the evidence.
3. Score. A response is the light's learned spatial pattern at each harmonic, at an unknown phase
   and gain. It is set against that of an ignored light, which may have 30 % of the gain.
4. Limit the evidence. Alpha can pass for a response, so a line near 10 Hz proves little without
   its harmonics. The gaze may still be leaving another light, so a second of usable signal gives
   5 nats at most.

Calibration also finds when the response starts. A light within 4 % of a calibrated frequency uses
that light's waveform; any other uses the pattern that all share, and is slower to select. If a
channel dies or comes loose, the model is solved anew for the others and asks for more evidence.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.recent_rounds import IdlePrior
from bci_robot.decoders.ssvep.background import SHORTEST_S, Background, Lines, lagged_covariance
from bci_robot.decoders.ssvep.calibration import (
    IDLE_PRIOR,
    Trials,
    flicker_trials,
    judge,
)
from bci_robot.decoders.ssvep.cleaning import thinned, thinning, without_lines
from bci_robot.decoders.ssvep.frequencies import harmonics_hz, measurable
from bci_robot.decoders.ssvep.response import Response, fit_response
from bci_robot.decoders.window_quality import Course, follow, stratified_folds
from bci_robot.decoders.windows import StoppingRule, WindowSelector, live_part
from bci_robot.eeg.baseline import Band, Baseline, autoregressive_covariance, implied_baseline
from bci_robot.eeg.frequency_targets import frequency_hz
from bci_robot.messages.decoding import Decision, Quality, Question
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

RULE = StoppingRule(0.98, IDLE_PRIOR, last_certainty=0.6)
_STARTS_S = (0.1, 0.3, 0.5, 0.7, 0.9, 1.1)
_START_PROBE_S = 2.5
_START_DOUBT = 3.0
"""A later start is preferred unless an earlier one is this much more likely, in nats."""
_PLAIN_AFTER_S, _PLAIN_MARGIN = 0.75, 3.0
"""A start is early enough if so soon after it the cued light leads by so much in every trial."""
_GAZE_SHIFT_S = 0.2
"""The mean of the time by which the gaze is late, in the odd trial, in leaving another light."""
_STRAY, _STRAY_ALPHA = 1e-4, 0.02
_SHARPNESS = 1.25
"""The model's heavy tails understate the evidence; cross-validation puts this at 1.2 to 1.5."""
_FEWER_CHANNELS_DOUBT = 0.8
"""Evidence shrinks by the share of channels left, to this power: a loss costs time, not errors."""
_N_FOLDS = 4


class SsvepDecoder(Decoder):
    """Weighs the person's own response to each light against the EEG's background.

    A multichannel autoregressive model whitens the window. The complex amplitudes at each light's
    harmonics are then scored by their likelihood under that light's learned waveform and spatial
    pattern, at any phase, with the noise measured in the window's other frequency bins.
    """

    paradigm = "ssvep"

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        return judge(*self.cross_validate(recordings, every_look=False), RULE)

    def cross_validate(
        self, recordings: Sequence[Recording], every_look: bool = True
    ) -> tuple[list[Course], Trials]:
        """Calibrate, and give each trial's course under a response fitted without it."""
        trials = flicker_trials(recordings)
        covariance = lagged_covariance(_backgrounds_uv(trials), trials.rate_hz)
        if covariance is None:
            raise BciRobotError(
                "No trial holds half a second of signal: the channels are flat, railed or lost. "
                "Check the electrodes and the link, then calibrate again."
            )
        learner = _Learner(trials, Background(covariance, trials.rate_hz))
        self.rate_hz_, self.rows_, self.covariance_ = (
            recordings[0].info.rate_hz,
            trials.rows,
            covariance,
        )
        self.start_s_ = learner.find_start_s()
        folds = stratified_folds(trials.lights, _N_FOLDS)
        self.response_ = learner.fit(folds >= 0, self.start_s_).response
        models = [learner.fit(folds != fold, self.start_s_) for fold in range(folds.max() + 1)]
        courses = [learner.course(models[fold], i, every_look) for i, fold in enumerate(folds)]
        return courses, trials

    def selector(self) -> Selector:
        return _Selector(self)

    def _implied_baseline(self, band_hz: Band) -> Baseline:
        rate_hz = self.rate_hz_ / thinning(self.rate_hz_)
        covariance = autoregressive_covariance(self.covariance_, rate_hz, band_hz)
        return implied_baseline(self.rows_, band_hz, covariance)


def _backgrounds_uv(trials: Trials) -> list[np.ndarray]:
    """The trials less every light's lines, or the whitening would learn to cancel a strong one.

    The trials' labels play no part, so that cross-validation stays honest.
    """
    lines_hz = harmonics_hz(trials.frequencies_hz).ravel()
    lines_hz = lines_hz[measurable(lines_hz, trials.rate_hz)]
    backgrounds_uv = []
    for window_uv in trials.windows_uv:
        channels, samples = live_part(window_uv, trials.rate_hz)
        if channels.all() and samples.any():
            level_uv = np.median(window_uv[:, samples], axis=1, keepdims=True)
            centred_uv = np.where(samples, window_uv - level_uv, 0.0)
            rest_uv = without_lines(centred_uv, samples * 1.0, trials.rate_hz, lines_hz)
            backgrounds_uv.append(np.where(samples, rest_uv, np.nan))
    return backgrounds_uv


@dataclass(frozen=True, eq=False)
class _Model:
    background: Background
    response: Response
    start_s: float
    rate_hz: float

    def evidence(self, lines: Lines | None, frequencies_hz: np.ndarray) -> np.ndarray | None:
        if lines is None:
            return None
        lines_hz = harmonics_hz(frequencies_hz)
        response = self.response.at(frequencies_hz)
        share = len(lines.channels) / response.patterns.shape[-1]
        if share < 1:
            response = response.projected(self.background.projection(lines.channels, lines_hz))
        alpha = np.exp(-0.5 * ((lines_hz - 10) / 1.2) ** 2)
        counted = measurable(lines_hz, self.rate_hz)
        sharpness = _SHARPNESS * share**_FEWER_CHANNELS_DOUBT
        return sharpness * response.log_ratios(lines, counted, _STRAY + _STRAY_ALPHA * alpha)

    def cautious_evidence(
        self, lines: Lines | None, frequencies_hz: np.ndarray
    ) -> np.ndarray | None:
        """However clear a short response is, it may be to the light that the gaze is leaving."""
        log_ratios = self.evidence(lines, frequencies_hz)
        if lines is None or log_ratios is None:
            return None
        most = lines.seconds / _GAZE_SHIFT_S
        return log_ratios * most / max(most, log_ratios.max())


class _Learner:
    """Fits models to subsets of the trials, measuring each window once."""

    def __init__(self, trials: Trials, background: Background) -> None:
        self._trials, self._background = trials, background
        self._frequencies_hz = trials.frequencies_hz
        self._lines = cache(self._measure)

    def find_start_s(self) -> float:
        """How long after an onset this person's response takes over from the one before."""
        cued = self._trials.lights >= 0
        usual_s = np.median([self._seconds(trial) for trial in np.flatnonzero(cued).tolist()])
        starts_s = [each for each in _STARTS_S if each + SHORTEST_S < usual_s]
        late = self.fit(cued, starts_s[-1])
        trials = np.flatnonzero(cued).tolist()
        # A strong response is plain from any start, so its margins cannot choose between them.
        for start_s in starts_s:
            end_s = start_s + _PLAIN_AFTER_S
            if all(self._margin(late, i, start_s, end_s) > _PLAIN_MARGIN for i in trials):
                return start_s
        margins = np.array(
            [sum(self._margin(late, i, each, _START_PROBE_S) for i in trials) for each in starts_s]
        )
        return starts_s[np.flatnonzero(margins >= margins.max() - _START_DOUBT)[-1]]

    def course(self, model: _Model, trial: int, every_look: bool) -> Course:
        def look(end_s: float) -> np.ndarray | None:
            lines = self._measure(trial, model.start_s, end_s)
            return model.cautious_evidence(lines, self._frequencies_hz)

        rule = None if every_look else RULE
        target, n_targets = int(self._trials.lights[trial]), len(self._frequencies_hz)
        return follow(look, self._seconds(trial), target, n_targets, rule)

    def fit(self, chosen: np.ndarray, start_s: float) -> _Model:
        n_channels = len(self._trials.rows)
        found: dict[int, list[Lines]] = {}
        for trial in np.flatnonzero(chosen & (self._trials.lights >= 0)).tolist():
            lines = self._lines(trial, start_s, self._seconds(trial))
            if lines and len(lines.channels) == n_channels:
                found.setdefault(self._trials.lights[trial], []).append(lines)
        if not found:
            raise BciRobotError(
                "Too few cued trials hold a signal on all the channels. "
                "Check the electrodes, then record at least six trials for each light."
            )
        response = fit_response(
            self._frequencies_hz[list(found)],
            [np.array([each.values[light] for each in found[light]]) for light in found],
            [np.array([each.noise[light] for each in found[light]]) for light in found],
        )
        return _Model(self._background, response, start_s, self._trials.rate_hz)

    def _margin(self, model: _Model, trial: int, start_s: float, end_s: float) -> float:
        """By how much the cued light leads, early in a trial, if the response starts then."""
        lines = self._lines(trial, start_s, min(end_s, self._seconds(trial)))
        log_ratios = model.evidence(lines, self._frequencies_hz)
        if log_ratios is None:
            return 0.0
        light = self._trials.lights[trial]
        return float(
            log_ratios[light] - np.logaddexp.reduce(np.r_[0, np.delete(log_ratios, light)])
        )

    def _measure(self, trial: int, start_s: float, end_s: float) -> Lines | None:
        window_uv = self._trials.windows_uv[trial][:, : round(end_s * self._trials.rate_hz)]
        return self._background.lines(window_uv, start_s, harmonics_hz(self._frequencies_hz))

    def _seconds(self, trial: int) -> float:
        return self._trials.windows_uv[trial].shape[1] / self._trials.rate_hz


class _Selector(WindowSelector):
    def __init__(self, decoder: SsvepDecoder) -> None:
        super().__init__(decoder.rate_hz_, RULE)
        self._rows, self._thinning = decoder.rows_, thinning(decoder.rate_hz_)
        rate_hz = decoder.rate_hz_ / self._thinning
        background = Background(decoder.covariance_, rate_hz)
        self._model = _Model(background, decoder.response_, decoder.start_s_, rate_hz)
        self._frequencies_hz = np.empty(0)
        self._idleness = IdlePrior(IDLE_PRIOR)

    def check(self, question: Question) -> None:
        self._frequencies_hz = np.array([frequency_hz(target) for target in question.targets])

    def idle_prior(self, question: Question) -> float:
        return self._idleness(question)

    def answered(self, question: Question, decision: Decision) -> None:
        self._idleness.note(question, decision)

    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        model, frequencies_hz = self._model, self._frequencies_hz
        window_uv = thinned(window_uv[self._rows], self._thinning)
        lines = model.background.lines(window_uv, model.start_s, harmonics_hz(frequencies_hz))
        return model.cautious_evidence(lines, frequencies_hz)
