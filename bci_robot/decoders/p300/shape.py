"""Symbol detection by waveform shape (Alvarado-González, doctoral thesis)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls
from sklearn.base import clone

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.p300.epochs import CuedTrial, EpochStream, cued_trials, cut_epochs
from bci_robot.decoders.p300.quality import HeldOut, judge
from bci_robot.decoders.p300.screening import Screen, swing_limits_uv
from bci_robot.decoders.p300.selector import FlashSelector
from bci_robot.decoders.p300.shape_classifier import PASSABLE_AUROC, ShapeClassifier
from bci_robot.decoders.p300.shape_code import N_SEGMENTS
from bci_robot.decoders.p300.stepwise import speller_filter, speller_offsets
from bci_robot.messages.decoding import Quality, Question
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

_FOLDS = 4
_MIN_TARGET_EPOCHS = 8


class ShapeDecoder(Decoder):
    """Averages each stimulus code's epochs, and scores the averages with a `ShapeClassifier`.

    An item's evidence is that of the codes that light it, so a forced choice is the thesis':
    where the best row crosses the best column. To stop early and to abstain, which the thesis does
    not, scores become likelihood ratios learned on held-out trials.

    Parameters
    ----------
    classifier : str, default="swlda"
        What weighs the features that stepwise regression selects: "swlda" or "svm".
    combine : str, default="sum"
        "sum" averages the scores of the kept channels' models; "best" takes the best channel's.
    n_averages : int, default=1000
        How many are drawn from each class to fit the weights. 0 takes the thesis' few disjoint
        averages.
    random_state : int or None, default=0
        Seeds the random draws, so that a fit can be repeated.

    Attributes
    ----------
    rate_hz_ : float
        The calibration's sampling rate.
    shape_ : ShapeClassifier
        The classifier, fitted on all trials.
    scale_ : ScoreScale
        The held-out scores' means and spread, by the number of epochs averaged.
    limits_uv_ : ndarray, shape (n_channels,)
        The largest swing in an epoch that is still taken for EEG.
    """

    paradigm = "p300"

    def __init__(
        self,
        classifier: str = "swlda",
        combine: str = "sum",
        n_averages: int = 1000,
        random_state: int | None = 0,
    ) -> None:
        self.classifier = classifier
        self.combine = combine
        self.n_averages = n_averages
        self.random_state = random_state

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        self.rate_hz_ = rate_hz = float(recordings[0].info.rate_hz)
        offsets = speller_offsets(rate_hz)
        if len(offsets) <= N_SEGMENTS:
            raise BciRobotError(f"The shape method needs 22 Hz or more, not {rate_hz:g} Hz.")
        cued = cued_trials(recordings)
        cut = cut_epochs(recordings, cued, speller_filter(rate_hz), offsets)
        trials = [_Trial(each, *epochs) for each, epochs in zip(cued, cut, strict=True)]
        untrained = ShapeClassifier(min(15, _repetitions(cued)), **self.get_params())
        self.shape_ = _fit(untrained, trials)
        self.limits_uv_ = swing_limits_uv(np.concatenate([each.epochs for each in trials]))

        untrained.set_params(stimulations=self.shape_.stimulations_, search=False)
        attended = [each for each in trials if each.cued.target >= 0 and len(each.epochs)]
        scores = {}
        for fold in range(min(_FOLDS, len(attended))):
            held = attended[fold::_FOLDS]
            shape = _fit(untrained, [each for each in trials if each not in held])
            scores.update({each: shape.score_points(each.averages(shape)) for each in held})
        self.scale_ = _fit_scale(
            np.concatenate(list(scores.values())),
            np.concatenate([each.counts() for each in scores]),
            np.concatenate([each.labels for each in scores]),
        )
        wait_s = offsets[-1] / rate_hz
        quality = judge([each.course(scores[each], self.scale_, wait_s) for each in attended])
        if self.shape_.suitable_:
            return quality
        cause = (
            f"no channel's shape tells targets apart (AUROC over {PASSABLE_AUROC}): "
            "check the electrodes, or use the default method"
        )
        return replace(quality, usable=False, cause=cause)

    def selector(self) -> Selector:
        return _ShapeSelector(self)


@dataclass(frozen=True)
class ScoreScale:
    """Scores of averages of k epochs. Each pair (a, b) stands for `a + b / sqrt(k)`."""

    other: tuple[float, float]
    target: tuple[float, float]
    spread: tuple[float, float]

    def log_ratios(self, scores: np.ndarray, k: np.ndarray | int) -> np.ndarray:
        """Target against other. It rises with the score, but a wild score counts for little."""
        other, target, spread = (
            a + b / np.sqrt(k) for a, b in (self.other, self.target, self.spread)
        )
        spread = np.maximum(spread, 1e-9)
        distance = np.maximum(target - other, 0.01 * spread) / spread
        reach = distance / 2 + 2
        return distance * reach * np.tanh((scores - (target + other) / 2) / spread / reach)


def _fit_scale(scores: np.ndarray, counts: np.ndarray, labels: np.ndarray) -> ScoreScale:
    terms = np.column_stack([np.ones(len(counts)), counts**-0.5])
    other, target = (
        np.linalg.lstsq(terms[each], scores[each], rcond=None)[0] for each in (~labels, labels)
    )
    residuals = scores - np.where(labels, terms @ target, terms @ other)
    spread = nnls(terms, np.abs(residuals))[0] * np.sqrt(np.pi / 2)
    return ScoreScale(*((float(a), float(b)) for a, b in (other, target, spread)))


@dataclass(frozen=True, eq=False)
class _Trial:
    cued: CuedTrial
    epochs: np.ndarray
    whole: np.ndarray
    """Which flashes have an epoch."""

    @property
    def labels(self) -> np.ndarray:
        return self.cued.labels[self.whole]

    def codes(self) -> Iterator[np.ndarray]:
        """For each stimulus code, which epochs are its own."""
        lit = self.cued.lit[self.whole]
        return (np.flatnonzero((lit == code).all(axis=1)) for code in np.unique(lit, axis=0))

    def counts(self) -> np.ndarray:
        """How often each epoch's code has flashed, that epoch included."""
        counts = np.zeros(len(self.epochs))
        for own in self.codes():
            counts[own] = np.arange(1, len(own) + 1)
        return counts

    def averages(self, shape: ShapeClassifier) -> np.ndarray:
        """At each epoch, the points of its code's average so far."""
        points = shape.points(self.epochs)
        for own in self.codes():
            points[own] = points[own].cumsum(axis=0)
        return points / self.counts()[:, None, None]

    def course(self, scores: np.ndarray, scale: ScoreScale, wait_s: float) -> HeldOut:
        changes = scale.log_ratios(scores, self.counts())
        for own in self.codes():
            changes[own] = np.diff(changes[own], prepend=0)
        onsets_s = np.array([flash.onset_s for flash in self.cued.flashes])[self.whole]
        sums = np.cumsum(self.cued.lit[self.whole] * changes[:, None], axis=0)
        return HeldOut(sums, onsets_s - self.cued.trial.onset_s + wait_s, self.cued.target)


def _repetitions(trials: Sequence[CuedTrial]) -> int:
    """How often a stimulus code typically flashes in a trial."""
    counts = [np.unique(each.lit, axis=0, return_counts=True)[1] for each in trials]
    return int(np.median(np.concatenate(counts)))


def _fit(untrained: ShapeClassifier, trials: Sequence[_Trial]) -> ShapeClassifier:
    labels = np.concatenate([each.labels for each in trials] or [np.zeros(0, dtype=bool)])
    if min(labels.sum(), (~labels).sum()) < _MIN_TARGET_EPOCHS:
        raise BciRobotError(
            "The shape method has too few target flashes with a whole epoch of EEG. "
            "Record more trials: it was designed for 480 such flashes."
        )
    return clone(untrained).fit(np.concatenate([each.epochs for each in trials]), labels)


class _ShapeSelector(FlashSelector):
    def __init__(self, decoder: ShapeDecoder) -> None:
        rate_hz = decoder.rate_hz_
        offsets = speller_offsets(rate_hz)
        super().__init__(rate_hz, offsets[-1] / rate_hz)
        self._shape, self._scale = decoder.shape_, decoder.scale_
        self._limits_uv = decoder.limits_uv_
        self._stream = EpochStream(speller_filter(rate_hz), offsets, rate_hz)

    def _take(self, data_uv: np.ndarray, times_s: np.ndarray) -> None:
        self._stream.add(data_uv, times_s)

    def _start(self, question: Question) -> None:
        self._screen = Screen(self._limits_uv, question)
        self._items = np.zeros(len(question.targets))
        self._codes: dict[tuple[int, ...], tuple[np.ndarray | float, int, float]] = {}
        """Each code's summed points, their number, and its log-likelihood ratio."""

    def _weigh(self, onset_s: float, lit: tuple[int, ...]) -> np.ndarray:
        epoch = self._stream.epoch(onset_s)
        if epoch is not None and epoch.any() and not self._screen.rejects(epoch, onset_s):
            earlier, count, before = self._codes.get(lit, (0.0, 0, 0.0))
            total, count = earlier + self._shape.points(epoch), count + 1
            score = self._shape.score_points(total[None] / count)
            ratio = float(self._scale.log_ratios(score, count)[0])
            self._codes[lit] = (total, count, ratio)
            self._items[list(lit)] += ratio - before
        return self._items
