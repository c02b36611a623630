"""A decoder round any classifier of windows of a steady response."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from bci_robot.decoders.classifier import ClassifierDecoder, class_scores
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.selector import Selector
from bci_robot.decoders.window_quality import Course, honest_slope, stratified_folds
from bci_robot.decoders.windows import StoppingRule, WindowSelector, labelled_windows, live_part
from bci_robot.eeg.filters import StreamFilter, band_pass
from bci_robot.messages.decoding import Quality, Question
from bci_robot.recordings.recording import IDLE, Recording
from bci_robot.runtime.errors import BciRobotError

N_FOLDS = 5
FEWEST_TRIALS = 3
HOP_S = 0.5
_LOUDEST = 3.0
"""A window's RMS on any channel, over the loud end of the calibration's. More is an artefact."""


class WindowClassifierDecoder(ClassifierDecoder):
    """Scores a window every half second, and weighs their mean by what held-out trials showed."""

    rule: ClassVar[StoppingRule]
    """With an idle prior, idle trials are a class of their own."""
    band_hz: tuple[float, float]
    window_s: float
    start_s: float

    @abstractmethod
    def _judge(self, courses: Sequence[Course], recordings: Sequence[Recording]) -> Quality: ...

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        if self._classifier() is None:
            raise BciRobotError(f"{type(self).__name__} has no classifier. Give it one.")
        self.rate_hz_ = recordings[0].info.rate_hz
        trials, names = self._clean_trials(recordings)
        self.classes_ = tuple(sorted(set(names.tolist())))
        targets = paradigm_named(self.paradigm).targets(recordings)
        for name in {*targets, *self.classes_}:
            if np.sum(names == name) < FEWEST_TRIALS or len(targets) < 2:
                raise BciRobotError(
                    f"It takes two targets or more, each with {FEWEST_TRIALS} clean trials of "
                    f"{self.start_s + self.window_s:g} s. Check the electrodes, and record more."
                )
        windows = np.concatenate([np.array(list(each.values())) for each in trials])
        owners = np.repeat(np.arange(len(trials)), [len(each) for each in trials])
        folds = stratified_folds(names, N_FOLDS)[owners]
        scores = np.zeros((len(windows), len(self.classes_)))
        for fold in np.unique(folds):
            held = folds == fold
            fitted = self._fit(windows[~held], names[owners][~held])
            scores[held] = class_scores(fitted, windows[held])
        self._learn(windows, names[owners])

        by_trial = [scores[owners == index] for index in range(len(trials))]
        labels = np.searchsorted(self.classes_, names)
        self.slopes_ = np.array(
            [
                # A slope of zero would hide the scores' order, which a forced choice goes by.
                max(honest_slope(np.array([s[:n].mean(axis=0) for s in by_trial]), labels), 1e-6)
                for n in range(1, max(map(len, by_trial)) + 1)
            ]
        )
        courses = [
            Course(
                np.array([self.log_ratios(s[: n + 1], targets) for n in range(len(s))]),
                [self.start_s + self.window_s + HOP_S * hop for hop in trial],
                targets.index(name) if name != IDLE else -1,
            )
            for s, trial, name in zip(by_trial, trials, names, strict=True)
        ]
        return self._judge(courses, recordings)

    def _clean_trials(
        self, recordings: Sequence[Recording]
    ) -> tuple[list[dict[int, np.ndarray]], np.ndarray]:
        trials_uv, names = labelled_windows(recordings)
        alive = np.mean([live_part(each, self.rate_hz_)[0] for each in trials_uv], axis=0)
        self.rows_ = np.flatnonzero(alive > 0.75 * alive.max()).tolist()
        self.limits_uv_ = np.full(len(self.rows_), np.inf)
        sizes_uv = [w.std(axis=1) for each in trials_uv for w in self.windows(each).values()]
        if sizes_uv:
            self.limits_uv_ = _LOUDEST * np.percentile(sizes_uv, 90, axis=0)
        trials = [self.windows(each) for each in trials_uv]
        wanted = (names != IDLE) | bool(self.rule.idle_prior)
        kept = [index for index, each in enumerate(trials) if each and wanted[index]]
        return [trials[index] for index in kept], names[kept]

    def windows(self, trial_uv: np.ndarray) -> dict[int, np.ndarray]:
        """The whole and clean windows of a trial so far, filtered, by their number in it."""
        rate_hz, trial_uv = self.rate_hz_, trial_uv[self.rows_]
        first, length, hop = (round(s * rate_hz) for s in (self.start_s, self.window_s, HOP_S))
        if not trial_uv.size or trial_uv.shape[1] < first + length:
            return {}
        filtered = StreamFilter(band_pass(*self.band_hz, rate_hz, order=3))(trial_uv)
        found = {}
        for number, start in enumerate(range(first, trial_uv.shape[1] - length + 1, hop)):
            channels, samples = live_part(trial_uv[:, start : start + length], rate_hz)
            window = filtered[:, start : start + length]
            # The filter bridges a few lost samples.
            whole = channels.all() and samples.mean() > 0.95
            if whole and (window.std(axis=1) <= self.limits_uv_).all():
                found[number] = window.astype(np.float32)  # half the size in a model file
        return found

    def log_ratios(self, scores: np.ndarray, targets: Sequence[str]) -> np.ndarray:
        """Each target's against idleness, from scores of shape (n_windows, n_classes)."""
        levels = self.slopes_[min(len(scores), len(self.slopes_)) - 1] * scores.mean(axis=0)
        chosen = levels[[self.classes_.index(target) for target in targets]]
        if IDLE in self.classes_:
            return chosen - levels[self.classes_.index(IDLE)]
        return chosen - np.logaddexp.reduce(levels) + np.log(len(levels))

    def selector(self) -> Selector:
        return _Selector(self)


class _Selector(WindowSelector):
    def __init__(self, decoder: WindowClassifierDecoder) -> None:
        super().__init__(decoder.rate_hz_, decoder.rule)
        self._decoder = decoder
        self._scores: dict[int, np.ndarray | None] = {}

    def check(self, question: Question) -> None:
        self._scores = {}
        known = [name for name in self._decoder.classes_ if name != IDLE]
        if unknown := set(question.targets) - set(known):
            raise BciRobotError(
                f"The model knows {', '.join(known)}, and not {min(unknown)[:40]!r}. "
                "Calibrate with that target."
            )

    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        for number, window in self._decoder.windows(window_uv).items():
            if number not in self._scores:
                self._scores[number] = self._decoder.live_scores(window)
        scores = [each for each in self._scores.values() if each is not None]
        return self._decoder.log_ratios(np.array(scores), question.targets) if scores else None
