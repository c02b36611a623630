"""A lab's own classifier of motor-imagery windows, behind our stopping and abstention."""

from collections.abc import Sequence

from sklearn.base import BaseEstimator

from bci_robot.decoders.imagery.calibration import imagery_trials, judge
from bci_robot.decoders.window_classifier import WindowClassifierDecoder
from bci_robot.decoders.window_quality import Course
from bci_robot.decoders.windows import StoppingRule
from bci_robot.messages.decoding import Quality
from bci_robot.recordings.recording import Recording


class ImageryWindowDecoder(WindowClassifierDecoder):
    """Selects a movement by any classifier of windows, stops when sure, and abstains if never.

    Parameters
    ----------
    classifier : estimator, default=None
        Any scikit-learn classifier or pipeline for windows of shape (n_windows, n_channels,
        n_times), in µV. Its labels are the classes, such as "left". Idle trials are left out.
    band_hz : (float, float), default=(8.0, 30.0)
        The band that the windows are filtered to, causally.
    window_s : float, default=2.0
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

    paradigm = "imagery"
    rule = StoppingRule(0.95, 0.0)

    def __init__(
        self,
        classifier: BaseEstimator | None = None,
        band_hz: tuple[float, float] = (8.0, 30.0),
        window_s: float = 2.0,
        start_s: float = 0.5,
    ) -> None:
        self.classifier = classifier
        self.band_hz = band_hz
        self.window_s = window_s
        self.start_s = start_s

    def _judge(self, courses: Sequence[Course], recordings: Sequence[Recording]) -> Quality:
        return judge(courses, imagery_trials(recordings, [self.band_hz], order=2))
