"""The calibrated SSVEP decoder."""

from collections.abc import Sequence

import numpy as np

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.messages import Quality, Question
from bci_robot.decoders.ssvep.frequencies import frequency_hz
from bci_robot.decoders.windows import WindowSelector, labelled_windows, live_part
from bci_robot.eeg.recording import IDLE, Recording


class SsvepDecoder(Decoder):
    """Canonical correlation after autoregressive whitening."""

    paradigm = "ssvep"

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        windows, targets = labelled_windows(recordings)
        self.rate_hz_ = recordings[0].info.rate_hz
        rows = np.concatenate(
            [
                np.lib.stride_tricks.sliding_window_view(np.diff(w), 13, axis=1)[:, ::7].reshape(
                    -1, 13
                )
                for w in windows
            ]
        )
        rows = rows[np.isfinite(rows).all(axis=1)]
        self.whitener_ = np.r_[-np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=None)[0], 1]
        names = tuple(sorted(set(targets) - {IDLE}))
        hits = []
        for window, target in zip(windows, targets, strict=True):
            if target != IDLE:
                ratios = self.log_ratios(window, names)
                hits.append(ratios is not None and names[int(np.argmax(ratios))] == target)
        accuracy = float(np.mean(hits))
        cause = (
            "" if accuracy >= 0.7 else "No response to the lights. Check the occipital contacts."
        )
        return Quality(
            not cause, accuracy, windows[0].shape[1] / self.rate_hz_, len(windows), cause
        )

    def selector(self) -> Selector:
        return _Selector(self)

    def log_ratios(self, window_uv: np.ndarray, targets: Sequence[str]) -> np.ndarray | None:
        window_uv = window_uv[:, round(0.7 * self.rate_hz_) :]
        if window_uv.shape[1] < 0.7 * self.rate_hz_:
            return None
        channels, samples = live_part(window_uv, self.rate_hz_)
        if not samples.all():
            return None
        white = np.lib.stride_tricks.sliding_window_view(np.diff(window_uv[channels]), 13, axis=1)
        basis = np.linalg.qr((white @ self.whitener_).T)[0]
        n = len(basis)
        ratios = []
        for target in targets:
            phases = (
                np.outer(np.arange(n), [1, 2, 3]) * 2 * np.pi * frequency_hz(target) / self.rate_hz_
            )
            waves = np.linalg.qr(np.c_[np.sin(phases), np.cos(phases)])[0]
            freedom = 6 * basis.shape[1]
            z = (n * np.sum((basis.T @ waves) ** 2) - freedom) / np.sqrt(2 * freedom)
            ratios.append(2 * z - 2)
        return np.array(ratios)


class _Selector(WindowSelector):
    def __init__(self, decoder: SsvepDecoder) -> None:
        super().__init__(decoder.rate_hz_, certainty=0.97, idle_prior=0.5)
        self._decoder = decoder

    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        return self._decoder.log_ratios(window_uv, question.targets)
