"""A decoder round any classifier of single flashes."""

from collections.abc import Sequence

import numpy as np
from sklearn.base import BaseEstimator

from bci_robot.decoders.base import Selector
from bci_robot.decoders.classifier import ClassifierDecoder, class_scores
from bci_robot.decoders.p300.epochs import EpochStream, cued_trials, cut_epochs
from bci_robot.decoders.p300.lda import ShrinkageLda
from bci_robot.decoders.p300.quality import HeldOut, judge
from bci_robot.decoders.p300.score_noise import ScoreDrift
from bci_robot.decoders.p300.selector import FlashSelector
from bci_robot.eeg.filters import band_pass
from bci_robot.messages.decoding import Quality, Question
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

FOLDS = 4
DEGREES_OF_FREEDOM = 8
"""Of the Student-t scores: one wild epoch then counts for little."""


class EpochDecoder(ClassifierDecoder):
    """Scores each flash's epoch, and sums the scores' log-likelihood ratios per item.

    The scores' distributions come from cross-validation over whole trials. It stops when one item
    is sure enough, and abstains if none becomes so. Epochs hold 0-0.8 s of 0.5-12 Hz, at 32 samples
    a second, in µV. A subclass may supply `_classifier()` in place of the argument, and may change
    `_sections` and `_offsets`.

    Parameters
    ----------
    classifier : estimator, default=None
        Any scikit-learn classifier or pipeline for epochs of shape (n_epochs, n_channels, n_times),
        whose labels are 1 for a flash of the attended item and 0 for others. It is asked for
        `decision_function`, else `predict_proba`, else `predict`. None means `ShrinkageLda()`.

    Attributes
    ----------
    classifier_ : estimator
        The classifier, fitted on all epochs.
    rate_hz_ : float
        The calibration's sampling rate.
    score_means_ : (float, float)
        The mean held-out score of other flashes, and of the attended item's.
    score_spread_ : float
        The standard deviation of held-out scores about those means.
    training_set_ : tuple
        With a classifier of your own: the epochs, their labels and some of their scores, from
        which a saved model is refitted.
    """

    paradigm = "p300"

    def __init__(self, classifier: BaseEstimator | None = None) -> None:
        self.classifier = classifier

    def _classifier(self) -> BaseEstimator:
        return ShrinkageLda() if self.classifier is None else self.classifier

    def _sections(self, rate_hz: float) -> np.ndarray:
        """The causal filter, as second-order sections."""
        return band_pass(0.5, 12.0, rate_hz, order=4)

    def _offsets(self, rate_hz: float) -> np.ndarray:
        """An epoch's samples, counted from the flash."""
        return np.unique(np.round(np.arange(0, 0.8, 1 / 32) * rate_hz).astype(int))

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        self.rate_hz_ = rate_hz = float(recordings[0].info.rate_hz)
        offsets = self._offsets(rate_hz)
        trials = cued_trials(recordings)
        cut = cut_epochs(recordings, trials, self._sections(rate_hz), offsets)
        epochs = np.concatenate([stack for stack, _ in cut])
        labels = np.concatenate([t.labels[w] for t, (_, w) in zip(trials, cut, strict=True)])
        owners = np.repeat(np.arange(len(trials)), [len(stack) for stack, _ in cut])
        attended = np.array([trial.target >= 0 for trial in trials])
        folds = (np.where(attended, attended.cumsum(), (~attended).cumsum()) % FOLDS)[owners]
        scores = np.zeros(len(epochs))
        for fold in np.unique(folds):
            held = folds == fold
            fitted = self._fit(epochs[~held], labels[~held])
            scores[held] = np.diff(class_scores(fitted, epochs[held]))[:, 0]
        self._learn(epochs, labels)
        other = float(scores[~labels].mean())
        self.score_means_ = (other, max(other, float(scores[labels].mean())))
        self.score_spread_ = float((scores - np.take(self.score_means_, labels)).std()) or 1.0

        held_out = []
        for index, (trial, (_, whole)) in enumerate(zip(trials, cut, strict=True)):
            if trial.target >= 0:
                ratios = np.zeros(len(whole))
                ratios[whole] = self.log_ratios(scores[owners == index])
                onsets_s = np.array([flash.onset_s for flash in trial.flashes])
                seconds = onsets_s - trial.trial.onset_s + offsets[-1] / rate_hz
                sums = np.cumsum(trial.lit * ratios[:, None], axis=0)
                held_out.append(HeldOut(sums, seconds, trial.target))
        return judge(held_out)

    def _fit(self, epochs: np.ndarray, labels: np.ndarray) -> BaseEstimator:
        if min(labels.sum(), (~labels).sum()) < 2:
            raise BciRobotError(
                "Too few flashes have a whole epoch of EEG: check the headset's link, "
                "then record more trials."
            )
        return super()._fit(epochs, labels.astype(int))

    def log_ratios(self, scores: np.ndarray) -> np.ndarray:
        """Log-likelihood ratio, target against other, of the classifier's scores."""
        other, target = (((scores - mean) / self.score_spread_) ** 2 for mean in self.score_means_)
        df = DEGREES_OF_FREEDOM
        return (df + 1) / 2 * (np.log1p(other / df) - np.log1p(target / df))

    def selector(self) -> Selector:
        return EpochSelector(self)


class EpochSelector(FlashSelector):
    adapts = True

    def __init__(self, decoder: EpochDecoder) -> None:
        rate_hz = decoder.rate_hz_
        offsets = decoder._offsets(rate_hz)
        super().__init__(rate_hz, offsets[-1] / rate_hz)
        self._decoder = decoder
        self._stream = EpochStream(decoder._sections(rate_hz), offsets, rate_hz)
        self._drift = ScoreDrift()

    def _take(self, data_uv: np.ndarray, times_s: np.ndarray) -> None:
        self._stream.add(data_uv, times_s)

    def _start(self, question: Question) -> None:
        self._sums, self._forced = np.zeros(len(question.targets)), question.forced

    def _weigh(self, onset_s: float, lit: tuple[int, ...]) -> np.ndarray:
        epoch = self._stream.epoch(onset_s)
        if epoch is not None and epoch.any():
            scores = self._decoder.live_scores(epoch)
            if scores is not None:
                self._sums[list(lit)] += self._log_ratio(np.diff(scores))
        return self._sums

    def _log_ratio(self, score: np.ndarray) -> float:
        """A forced choice needs no probability, so it rests on the method's plain sums."""
        decoder, rise, growth = self._decoder, 0.0, 1.0
        if self.adapts and not self._forced:
            rise, growth = self._drift(
                (score.item() - decoder.score_means_[0]) / decoder.score_spread_
            )
        return float(decoder.log_ratios(score - rise * decoder.score_spread_)[0]) / growth**2


class LdaDecoder(EpochDecoder):
    """Shrinkage LDA on 0.5-12 Hz, 0-0.8 s after each flash: the field's usual baseline."""

    def __init__(self) -> None:
        pass

    def _classifier(self) -> BaseEstimator:
        return ShrinkageLda()
