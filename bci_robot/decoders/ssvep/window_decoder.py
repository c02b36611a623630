"""A lab's own classifier of SSVEP windows, behind our stopping and abstention."""

from collections.abc import Sequence
from dataclasses import replace

from sklearn.base import BaseEstimator

from bci_robot.decoders.ssvep.calibration import IDLE_PRIOR, flicker_trials, judge
from bci_robot.decoders.window_classifier import WindowClassifierDecoder
from bci_robot.decoders.window_quality import Course
from bci_robot.decoders.windows import StoppingRule
from bci_robot.messages.decoding import Quality
from bci_robot.recordings.recording import IDLE, Recording


class SsvepWindowDecoder(WindowClassifierDecoder):
    """Selects a light by any classifier of windows, stops when sure, and abstains when idle.

    The calibration needs idle trials, since they are what teaches the classifier to abstain.

    Parameters
    ----------
    classifier : estimator, default=None
        Any scikit-learn classifier or pipeline for windows of shape (n_windows, n_channels,
        n_times), in µV. Its labels are the targets, such as "13Hz", and "idle".
    band_hz : (float, float), default=(4.0, 45.0)
        The band that the windows are filtered to, causally.
    window_s : float, default=1.0
        A window's length. One starts every half second.
    start_s : float, default=0.5
        When the first window starts, after the trial's onset.

    Attributes
    ----------
    classifier_ : estimator
        The classifier, fitted on the clean windows of all trials.
    classes_ : tuple of str
        Its classes, sorted.
    rate_hz_ : float
        The calibration's sampling rate, which is that of the windows.
    rows_ : list of int
        The channels that carried a signal in calibration. The windows hold only these.
    limits_uv_ : ndarray, shape (n_rows,)
        The RMS beyond which a window counts as an artefact and gives no evidence.
    slopes_ : ndarray, shape (n_windows,)
        What turns the mean score of 1, 2, ... windows into log-likelihoods, from held-out trials.
    training_set_ : tuple
        The windows, their labels and some of their scores, from which a saved model is refitted.
    """

    paradigm = "ssvep"
    rule = StoppingRule(0.95, IDLE_PRIOR, last_certainty=0.6)

    def __init__(
        self,
        classifier: BaseEstimator | None = None,
        band_hz: tuple[float, float] = (4.0, 45.0),
        window_s: float = 1.0,
        start_s: float = 0.5,
    ) -> None:
        self.classifier = classifier
        self.band_hz = band_hz
        self.window_s = window_s
        self.start_s = start_s

    def _judge(self, courses: Sequence[Course], recordings: Sequence[Recording]) -> Quality:
        quality = judge(courses, flicker_trials(recordings), self.rule)
        if IDLE in self.classes_:
            return quality
        cause = "no idle trials, so looking cannot be told from resting: record some as trial/idle"
        return replace(quality, usable=False, cause=cause)
