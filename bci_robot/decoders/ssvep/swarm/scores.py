"""The detectors' scores for many choices of channels, from products that are computed once."""

import numpy as np

from bci_robot.decoders.ssvep.detectors import SpectralSnr, synchronisation_index
from bci_robot.decoders.ssvep.frequencies import N_HARMONICS, harmonics_hz
from bci_robot.eeg.filters import StreamFilter, band_pass
from bci_robot.runtime.errors import BciRobotError

CRITERIA = ("cca", "msi", "snr")
_RIDGE = 1e-9


class ScoreTable:
    """Scores (n_epochs, n_channels, n_times) as `Cca`, `Msi` or `SpectralSnr` does, with no labels.

    A mask has a bit for each channel, then optionally one for each harmonic.
    """

    def __init__(
        self, epochs: np.ndarray, frequencies_hz: np.ndarray, rate_hz: float, criterion: str
    ) -> None:
        epochs = np.asarray(epochs, dtype=float)
        _check(epochs, frequencies_hz, rate_hz, criterion)
        lines_hz = harmonics_hz(frequencies_hz)
        per_line = SpectralSnr(rate_hz=rate_hz, n_harmonics=1)
        self._in_band = lines_hz <= min(per_line.band_hz[1], 0.49 * rate_hz)
        self._in_band[:, 0] = True
        epochs = epochs - epochs[..., :1]  # a flat channel is then exactly 0
        snr = np.array([per_line.channel_scores(epoch, lines_hz.ravel()) for epoch in epochs])
        self.snr = snr.reshape(*epochs.shape[:2], *lines_hz.shape).swapaxes(1, 2)
        """Linear, of shape (n_epochs, n_frequencies, n_channels, N_HARMONICS)."""
        self.snr *= self._in_band[:, None]
        self.n_channels = epochs.shape[1]

        sections = band_pass(*per_line.band_hz, rate_hz, order=4)
        data = _unit_rows(np.array([StreamFilter(sections)(epoch) for epoch in epochs]))
        phases = 2 * np.pi / rate_hz * lines_hz[..., None] * np.arange(data.shape[2])
        waves = _unit_rows(np.concatenate([np.sin(phases), np.cos(phases)], axis=1))
        self._xx = data @ _turned(data) + _RIDGE * np.eye(self.n_channels)
        self._xy = data[:, None] @ _turned(waves)
        self._yy = waves @ _turned(waves) + _RIDGE * np.eye(2 * N_HARMONICS)
        self._criterion = criterion
        self._known: dict[bytes, np.ndarray] = {}

    def __call__(self, mask: np.ndarray) -> np.ndarray:
        """Shape (n_epochs, n_frequencies)."""
        if (key := mask.tobytes()) not in self._known:
            harmonics = mask[self.n_channels :] if len(mask) > self.n_channels else True
            rows = np.flatnonzero(mask[: self.n_channels])
            self._known[key] = self._scores(rows, self._in_band & harmonics)
        return self._known[key]

    def _scores(self, rows: np.ndarray, lines: np.ndarray) -> np.ndarray:
        if self._criterion == "snr":
            total = (self.snr[:, :, rows].mean(axis=2) * lines).sum(axis=2)
            return total / np.maximum(lines.sum(axis=1), 1)
        used = np.tile(lines, 2)
        yy = np.where(used[:, :, None] & used[:, None], self._yy, np.eye(used.shape[1]))
        xy = self._xy[:, :, rows] * used[:, None] @ _turned(np.linalg.inv(np.linalg.cholesky(yy)))
        inverse = np.linalg.inv(self._xx[:, rows[:, None], rows])
        canonical = np.sqrt(np.linalg.eigvalsh(_turned(xy) @ inverse[:, None] @ xy).clip(0, 1))
        if self._criterion == "cca":
            return canonical[..., -1]
        return synchronisation_index(canonical, np.maximum(len(rows) + used.sum(axis=1), 2))


def _check(epochs: np.ndarray, frequencies_hz: np.ndarray, rate_hz: float, criterion: str) -> None:
    if criterion not in CRITERIA:
        raise BciRobotError(f"There is no criterion {criterion!r}. Use: {', '.join(CRITERIA)}.")
    if epochs.ndim != 3 or epochs.shape[2] < rate_hz / 2 or not np.isfinite(epochs).all():
        raise BciRobotError(
            "Epochs must be finite, of shape (n, channels, times), and half a second or more."
        )
    if frequencies_hz.max() > 0.45 * rate_hz:
        raise BciRobotError(f"{rate_hz:g} samples a second is too few. Record faster.")


def _unit_rows(rows: np.ndarray) -> np.ndarray:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    norms = np.linalg.norm(centred, axis=-1, keepdims=True)
    return centred / np.where(norms > 0, norms, np.inf)


def _turned(matrices: np.ndarray) -> np.ndarray:
    return matrices.swapaxes(-1, -2)
