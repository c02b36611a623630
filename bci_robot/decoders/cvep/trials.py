"""A calibration's trials on the grid, and the channels and delay that they point to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.cvep.codes import GRID_HZ, edge_trains
from bci_robot.decoders.cvep.sampling import n_points, on_grid
from bci_robot.decoders.cvep.selector import FIRST_POINTS, LONGEST_S
from bci_robot.eeg.electrodes import likely_rows
from bci_robot.messages.stimulus import Code, Frames
from bci_robot.recordings.recording import Recording

MOST_CHANNELS = 10
MOST_DELAY_S = 0.5
PEAK_S = 0.1
"""Where in the response's window its strongest part is put, as it lies with no delay."""
_SCAN_ORDER = 6
_BACK_TO_FRONT = ("o", "po", "poo", "oi", "i", "ppo", "p", "cp", "tp")


@dataclass(frozen=True, eq=False)
class CuedCodes:
    grid_uv: np.ndarray
    codes: tuple[Code, ...]
    """The attended one first."""
    frames: Frames

    def edges(self, delay_s: float) -> np.ndarray:
        return edge_trains(self.codes[:1], self.frames, len(self.grid_uv), delay_s)[0]


def cued_codes(recordings: Sequence[Recording]) -> list[CuedCodes]:
    """The trials whose target showed a code."""
    cued = []
    for recording in recordings:
        rate_hz = recording.info.rate_hz
        for trial in recording.trials:
            codes = tuple(sorted(trial.codes, key=lambda code: code.target != trial.target))
            first = max(0, int(np.ceil(trial.onset_s * rate_hz - 0.25)))
            data_uv = recording.data_uv[:, first:][:, : round(LONGEST_S * rate_hz)]
            n = n_points(min(trial.duration_s, data_uv.shape[1] / rate_hz), rate_hz)
            if codes and codes[0].target == trial.target and n >= FIRST_POINTS:
                after_s = (first + np.arange(data_uv.shape[1])) / rate_hz - trial.onset_s
                cued.append(
                    CuedCodes(on_grid(data_uv, after_s, rate_hz, 0, n), codes, trial.frames)
                )
    return cued


def scan(trials: Sequence[CuedCodes]) -> np.ndarray:
    """Shape (n_channels, n_lags): the squared z-score of each channel against the edges."""
    n_lags = round((MOST_DELAY_S + 2 * PEAK_S) * GRID_HZ)
    sums = np.zeros((2, trials[0].grid_uv.shape[1], n_lags))
    energies = np.full(2, 1e-9)
    for trial in trials:
        white = np.array([_white(channel_uv) for channel_uv in trial.grid_uv.T])
        edges = np.pad(trial.edges(0.0), ((0, 0), (n_lags - 1, 0)))
        earlier = np.lib.stride_tricks.sliding_window_view(edges, n_lags, axis=1)[..., ::-1]
        sums += white @ earlier
        energies += np.square(edges).sum(axis=1)
    return (sums**2 / energies[:, None, None]).mean(axis=0)


def channels_and_delay(trials: Sequence[CuedCodes]) -> tuple[tuple[int, ...], float]:
    """The channels that follow the codes best, and how late they do so beyond a usual response."""
    strengths = scan(trials)
    rows = np.sort(np.argsort(-strengths.sum(axis=1), kind="stable")[:MOST_CHANNELS])
    window = np.hanning(round(2 * PEAK_S * GRID_HZ) + 1)
    start = int(np.convolve(strengths[rows].sum(axis=0), window, "valid").argmax())
    return tuple(rows.tolist()), start / GRID_HZ


def likely_channels(names: Sequence[str]) -> tuple[int, ...]:
    """With no labels to go by: those furthest back, or failing names, some from all over."""
    return likely_rows(names, _BACK_TO_FRONT, MOST_CHANNELS)


def _white(channel_uv: np.ndarray) -> np.ndarray:
    """Less its own prediction, in units of its usual size, with outliers cut off."""
    steps_uv = np.pad(np.nan_to_num(np.diff(channel_uv)), (_SCAN_ORDER + 1, 0))
    past = np.lib.stride_tricks.sliding_window_view(steps_uv, _SCAN_ORDER + 1)
    gram = past.T @ past
    ridge = (1e-6 * gram[0, 0] + 1e-12) * np.eye(_SCAN_ORDER)
    left = past[:, -1] - past[:, :-1] @ np.linalg.solve(gram[:-1, :-1] + ridge, gram[:-1, -1])
    return (left / max(1.5 * np.median(np.abs(left)), 1e-6)).clip(-3, 3)
