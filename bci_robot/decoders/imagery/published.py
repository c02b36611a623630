"""The published CSP classifiers behind the selector."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.imagery import online
from bci_robot.decoders.imagery.blocks import Band, Blocks, cut_blocks, filtered
from bci_robot.decoders.imagery.calibration import (
    N_FOLDS,
    class_indices,
    imagery_trials,
    judge,
)
from bci_robot.decoders.imagery.csp import CovarianceClassifier, CspLda, powers_through
from bci_robot.decoders.window_quality import Course, honest_slope, stratified_folds
from bci_robot.decoders.windows import STEP_S, StoppingRule, WindowSelector
from bci_robot.messages.decoding import Quality, Question
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

_ORDER = 3


class FixedWindowDecoder(Decoder):
    """Decides once, when `window_s` after the cue has passed.

    As published it has no reject zone, so by default it abstains only for want of a clean signal.
    """

    paradigm = "imagery"
    band_hz: Band
    window_s: tuple[float, float]

    @abstractmethod
    def _classifier(self) -> CovarianceClassifier: ...

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        trials = imagery_trials(recordings, [self.band_hz], _ORDER)
        self.rate_hz_ = recordings[0].info.rate_hz
        self.classes_, self.rows_, self.loud_powers_ = (
            trials.classes,
            trials.rows,
            trials.loud_powers,
        )
        self.end_s_ = min(
            self.window_s[1], STEP_S * float(np.median([len(b.whole) for b in trials.blocks]))
        )
        found = [self.covariance(blocks) for blocks in trials.blocks]
        chosen = [i for i, each in enumerate(found) if each and trials.labels[i] >= 0]
        if not chosen:
            raise BciRobotError(
                f"No trial is clean after {self.window_s[0]:g} s. Record longer ones."
            )
        covariances = np.array(
            [
                each[0]
                for each, label in zip(found, trials.labels, strict=True)
                if each and label >= 0
            ]
        )
        labels = trials.labels[chosen]
        self.model_ = self._classifier().fit_covariances(covariances, labels)
        self.usual_ = covariances.mean(axis=0)
        folds, margins = stratified_folds(labels, N_FOLDS), np.zeros(len(labels))
        for fold in range(folds.max() + 1):
            model = self._classifier().fit_covariances(
                covariances[folds != fold], labels[folds != fold]
            )
            margins[folds == fold] = model.margins(
                powers_through(model.filters_, covariances[folds == fold])
            )
        scores = np.outer(margins, [-0.5, 0.5])
        # A slope of zero would hide the margin's sign, which a forced choice goes by.
        self.slope_ = max(honest_slope(scores, labels), 1e-6)
        pairs = zip(scores, labels, strict=True)
        return judge([Course(row[None], [self.end_s_], label) for row, label in pairs], trials)

    def selector(self) -> Selector:
        return _Selector(self)

    def covariance(self, blocks: Blocks) -> tuple[np.ndarray, float] | None:
        """Over the window's clean blocks, and their share of it."""
        first, end = round(self.window_s[0] / STEP_S), round(self.end_s_ / STEP_S)
        kept = blocks.covariances[first:end, 0][blocks.clean(self.loud_powers_)[first:end]]
        return (kept.mean(axis=0), len(kept) / (end - first)) if len(kept) >= 2 else None


class CspDecoder(FixedWindowDecoder):
    """`CspLda` on three seconds of 8-30 Hz (Rodríguez Cassolà 2018)."""

    def __init__(
        self,
        n_filters: int = 6,
        band_hz: Band = (8.0, 30.0),
        window_s: tuple[float, float] = (0.5, 3.5),
    ) -> None:
        self.n_filters = n_filters
        self.band_hz = band_hz
        self.window_s = window_s

    def _classifier(self) -> CovarianceClassifier:
        return CspLda(self.n_filters)


class OnlineDecoder(FixedWindowDecoder):
    """`OnlineCsp` as it stands after the calibration's last trial (Ortiz Ramírez 2021)."""

    def __init__(
        self,
        classifier: str = "lda",
        recompute: bool = False,
        band_hz: Band = online.BAND_HZ,
        window_s: tuple[float, float] = online.WINDOW_S,
    ) -> None:
        self.classifier = classifier
        self.recompute = recompute
        self.band_hz = band_hz
        self.window_s = window_s

    def _classifier(self) -> CovarianceClassifier:
        return online.OnlineCsp(self.classifier, recompute=self.recompute)


class _Selector(WindowSelector):
    def __init__(self, decoder: FixedWindowDecoder) -> None:
        super().__init__(decoder.rate_hz_, StoppingRule(0.5, 0.0), earliest_s=decoder.end_s_)
        self._decoder = decoder
        self._indices: list[int] = []

    def check(self, question: Question) -> None:
        self._indices = class_indices(self._decoder.classes_, question.targets)

    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        decoder, rate_hz = self._decoder, self._decoder.rate_hz_
        if window_uv.shape[1] < 2 * STEP_S * rate_hz:
            return None
        window_uv = window_uv[decoder.rows_, : round(decoder.end_s_ * rate_hz)]
        blocks = cut_blocks(window_uv, [decoder.band_hz], rate_hz, _ORDER)
        found = decoder.covariance(blocks)
        if found is None:
            return None
        outputs = filtered(found[0], decoder.model_.filters_, blocks.live, decoder.usual_)
        if outputs is None:
            return None
        margin = decoder.model_.margins(np.diag(outputs).clip(min=1e-300)[None])[0]
        return (decoder.slope_ * found[1] * margin * np.array([-0.5, 0.5]))[self._indices]
