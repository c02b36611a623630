"""How well a trial matches each code's expected response, at each delay."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from bci_robot.decoders.cvep.codes import GRID_HZ
from bci_robot.decoders.cvep.noise import ORDER, Whitened, lagged
from bci_robot.decoders.cvep.response import N_LAGS, EdgeResponse

MOST_SHIFT = 18
_SHIFTS = np.arange(-MOST_SHIFT, MOST_SHIFT + 1)
_FINE = np.arange(-3 * (MOST_SHIFT - 2), 3 * (MOST_SHIFT - 2) + 1) / 3
SHIFTS_S = _FINE / GRID_HZ
"""The changes of delay that are tried."""
_DISTANCES = _SHIFTS[:, None] - _FINE
_REFINE = np.sinc(_DISTANCES) * np.sinc(_DISTANCES / 4) * (np.abs(_DISTANCES) < 4)


@dataclass(frozen=True, eq=False)
class Match:
    """A score has its energy as its variance, and as its mean too if the code is attended."""

    scores: np.ndarray
    """Shape (n_codes, n_shifts)."""
    energies: np.ndarray
    """Shape (n_codes, 1)."""

    def plus(self, other: "Match") -> "Match":
        n = min(len(self.scores), len(other.scores))
        return Match(self.scores[:n] + other.scores[:n], self.energies[:n] + other.energies[:n])


def expected_sources(response: EdgeResponse, edges: np.ndarray) -> np.ndarray:
    """Shape (n_codes, n_points, n_sources), for `edges` as `edge_trains` gives them."""
    n = edges.shape[2]
    size = fft.next_fast_len(n + N_LAGS, real=True)
    spectra = np.einsum("kef,sfe->kfs", fft.rfft(edges, size), fft.rfft(response.courses, size, 1))
    return fft.irfft(spectra, size, axis=1)[:, :n]


def match(trial: Whitened, response: EdgeResponse, sources: np.ndarray) -> Match:
    """`sources` must reach `MOST_SHIFT` points past the trial's end."""
    n, n_sources = len(trial.values), sources.shape[2]
    filters = (response.patterns @ trial.filter).reshape((ORDER + 1) * n_sources, -1)
    back = ((trial.values * trial.weights[:, None]) @ filters.T).reshape(n, ORDER + 1, n_sources)
    matched = np.zeros((n + 3 * MOST_SHIFT, n_sources))
    for lag in range(ORDER + 1):
        matched[MOST_SHIFT - lag : MOST_SHIFT - lag + n] += back[:, lag]
    shifted = sliding_window_view(matched.ravel(), (n + MOST_SHIFT) * n_sources)[::n_sources]
    scores = (
        sources[:, : n + MOST_SHIFT].reshape(len(sources), -1) @ np.ascontiguousarray(shifted).T
    )
    # Most of the time goes here, so in single precision, and a code at a time to stay in the cache.
    quick = filters.astype("f4")
    expected = np.array([lagged(each, ORDER + 1) @ quick for each in sources[:, :n].astype("f4")])
    energies = np.einsum("ktc,ktc->kt", expected, expected) @ trial.weights
    return Match(scores @ _REFINE, energies[:, None])
