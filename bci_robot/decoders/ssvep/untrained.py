"""A published detector behind the growing-window selector."""

from collections.abc import Sequence

import numpy as np

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.ssvep.calibration import IDLE_PRIOR, flicker_trials, judge
from bci_robot.decoders.ssvep.cleaning import (
    burst_ratio,
    firm_channels,
    thinned,
    thinning,
    without_mains,
)
from bci_robot.decoders.ssvep.detectors import Cca, Detector, FilterBankCca, Msi, SpectralSnr
from bci_robot.decoders.ssvep.frequencies import harmonics_hz
from bci_robot.decoders.window_quality import Course, follow
from bci_robot.decoders.windows import StoppingRule, WindowSelector, live_part
from bci_robot.eeg.frequency_targets import frequency_hz
from bci_robot.messages.decoding import Quality, Question
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

DETECTORS: dict[str, type[Detector]] = {
    "cca": Cca,
    "fbcca": FilterBankCca,
    "msi": Msi,
    "snr": SpectralSnr,
}
_SHORTEST_S = 1.0
_RULE = StoppingRule(0.92, IDLE_PRIOR)
_BURST_RATIO = 10.0
_PROBES_HZ = np.array([-3.1, -2.6, -2.1, -1.6, -1.1, -0.6, 0.6, 1.1, 1.6, 2.1, 2.6, 3.1])


class DetectorDecoder(Decoder):
    """Selects by a detector's score. It learns nothing, so `selector` works without `calibrate`.

    To stop early and to stay silent, each light's score is set against the scores at frequencies
    beside it where nothing flickers. A forced choice takes the highest score, as published.
    `start_s` is left for the gaze to arrive. `calibrate` only notes the rate and the channels, and
    measures the accuracy.
    """

    paradigm = "ssvep"

    def __init__(self, detector: str = "cca", rate_hz: float = 250.0, start_s: float = 0.8) -> None:
        self.detector = detector
        self.rate_hz = rate_hz
        self.start_s = start_s

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        trials = flicker_trials(recordings)
        self.rate_hz_, self.rows_ = recordings[0].info.rate_hz, trials.rows
        scorer = _Scorer(self.detector, trials.rate_hz, self.start_s)
        frequencies_hz = trials.frequencies_hz

        def course(window_uv: np.ndarray, light: int) -> Course:
            def look(end_s: float) -> np.ndarray | None:
                part_uv = window_uv[:, : round(end_s * trials.rate_hz)]
                return scorer.log_ratios(part_uv, frequencies_hz, forced=False)

            duration_s = window_uv.shape[1] / trials.rate_hz
            return follow(look, duration_s, light, len(frequencies_hz), _RULE)

        return judge(list(map(course, trials.windows_uv, trials.lights.tolist())), trials, _RULE)

    def selector(self) -> Selector:
        return _Selector(self)


class _Scorer:
    def __init__(self, name: str, rate_hz: float, start_s: float) -> None:
        if name not in DETECTORS:
            raise BciRobotError(f"There is no detector {name!r}. Choose {', '.join(DETECTORS)}.")
        self._detector = DETECTORS[name](rate_hz=rate_hz)
        self._rate_hz, self._start_s = rate_hz, start_s

    def log_ratios(
        self, window_uv: np.ndarray, frequencies_hz: np.ndarray, forced: bool
    ) -> np.ndarray | None:
        epoch = self._mended(window_uv[:, round(self._start_s * self._rate_hz) :])
        if epoch is None:
            return None
        probes_hz = frequencies_hz[:, None] + _PROBES_HZ
        lit_hz = harmonics_hz(frequencies_hz)[:, :2].ravel()
        dark = (np.abs(probes_hz[..., None] - lit_hz).min(axis=-1) > 0.5) & (probes_hz > 0.5)
        dark |= dark.sum(axis=1, keepdims=True) < 4
        scores = self._detector.scores(epoch, np.r_[frequencies_hz, probes_hz[dark]])
        lights, probes = np.split(np.log(scores.clip(min=1e-300)), [len(frequencies_hz)])
        owners = np.nonzero(dark)[0]
        levels = np.bincount(owners, probes) / np.bincount(owners)
        spread = float(np.std(probes - levels[owners]))
        if not spread > 0:
            return None
        return _log_ratios((lights - (levels.mean() if forced else levels)) / spread)

    def _mended(self, window_uv: np.ndarray) -> np.ndarray | None:
        """The live, firm channels without mains hum, held still through gaps and bursts."""
        if window_uv.shape[1] < _SHORTEST_S * self._rate_hz:
            return None
        channels, samples = live_part(window_uv, self._rate_hz)
        valid = samples[1:] & samples[:-1]
        if valid.sum() < _SHORTEST_S * self._rate_hz - 1:
            return None
        live_uv = np.where(samples, window_uv[channels], 0.0)
        steps = np.diff(live_uv[firm_channels(live_uv, samples, self._rate_hz)]) * valid
        calm = valid
        for _ in range(2):  # hum hides bursts, and bursts spoil the fit of the hum
            rest = without_mains(steps, calm * 1.0, self._rate_hz)
            calm = valid & (burst_ratio(rest, valid, self._rate_hz) < _BURST_RATIO)
        return np.cumsum(rest * calm, axis=1)


def _log_ratios(heights: np.ndarray) -> np.ndarray:
    """From log scores in standard deviations above the probes.

    One broken line fits the ratio measured for all four detectors; the tail is not Gaussian.
    """
    return 1.5 * (heights - 1.3) - 0.75 * (heights - 3.5).clip(min=0)


class _Selector(WindowSelector):
    def __init__(self, decoder: DetectorDecoder) -> None:
        rate_hz = getattr(decoder, "rate_hz_", decoder.rate_hz)
        super().__init__(rate_hz, _RULE)
        self._rows, self._thinning = getattr(decoder, "rows_", slice(None)), thinning(rate_hz)
        self._scorer = _Scorer(decoder.detector, rate_hz / self._thinning, decoder.start_s)
        self._frequencies_hz = np.empty(0)

    def check(self, question: Question) -> None:
        self._frequencies_hz = np.array([frequency_hz(target) for target in question.targets])

    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        window_uv = thinned(window_uv[self._rows], self._thinning)
        return self._scorer.log_ratios(window_uv, self._frequencies_hz, question.forced)
