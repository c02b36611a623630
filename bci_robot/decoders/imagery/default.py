"""The calibrated motor-imagery decoder."""

from collections.abc import Sequence

import numpy as np
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.messages import Quality, Question
from bci_robot.decoders.windows import WindowSelector, labelled_windows, live_part
from bci_robot.eeg.filters import band_pass
from bci_robot.eeg.recording import IDLE, Recording


class ImageryDecoder(Decoder):
    """Log band power with shrinkage LDA."""

    paradigm = "imagery"

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        windows, targets = labelled_windows(recordings)
        self.rate_hz_ = recordings[0].info.rate_hz
        rows = [(self.features(w), t) for w, t in zip(windows, targets, strict=True) if t != IDLE]
        features, labels = map(np.array, zip(*(r for r in rows if r[0] is not None), strict=True))
        lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
        accuracy = float(cross_val_score(lda, features, labels, cv=3).mean())
        lda.fit(features, labels)
        self.classes_ = lda.classes_.tolist()
        self.weights_, self.bias_ = lda.coef_[0], float(lda.intercept_[0])
        cause = "" if accuracy >= 0.7 else "The classes look alike. Check C3 and C4, and practise."
        return Quality(not cause, accuracy, windows[0].shape[1] / self.rate_hz_, len(labels), cause)

    def selector(self) -> Selector:
        return _Selector(self)

    def features(self, window_uv: np.ndarray) -> np.ndarray | None:
        channels, samples = live_part(window_uv, self.rate_hz_)
        if len(samples) < 1.5 * self.rate_hz_ or not (channels.all() and samples.all()):
            return None
        passed = signal.sosfilt(band_pass(8, 30, self.rate_hz_, 3), window_uv - window_uv[:, :1])
        return np.log(passed[:, round(0.5 * self.rate_hz_) :].var(axis=1))


class _Selector(WindowSelector):
    def __init__(self, decoder: ImageryDecoder) -> None:
        super().__init__(decoder.rate_hz_, certainty=0.9, idle_prior=0.0)
        self._decoder = decoder

    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        model = self._decoder
        features = model.features(window_uv)
        if features is None:
            return None
        margin = features @ model.weights_ + model.bias_
        return np.array([margin * (target == model.classes_[1]) for target in question.targets])
