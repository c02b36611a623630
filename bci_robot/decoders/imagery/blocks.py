"""A trial as band covariances, a quarter of a second at a time, with its artefacts marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import signal

from bci_robot.decoders.windows import STEP_S, live_part
from bci_robot.eeg.filters import StreamFilter, band_pass

Band = tuple[float, float]
_MUSCLE_BAND_HZ = (32.0, 44.0)
_NOTCH_WIDTH_HZ = 6.0
_LOUDEST = 15.0
"""A block's power in any channel and band, over the loud end of the calibration's."""
_LOUDEST_MUSCLE = 4.0
_LOUD_PERCENTILE = 80
_MOST_UNEXPLAINED = 0.4


@dataclass(frozen=True, eq=False)
class Blocks:
    covariances: np.ndarray
    """Shape (n_blocks, n_bands, n_channels, n_channels); zero for a channel that is not live."""
    powers: np.ndarray
    """Shape (n_blocks, n_bands + 1, n_channels). The last band is where muscles show."""
    whole: np.ndarray
    """Which blocks lost no sample. The first never counts: the filters settle in it."""
    live: np.ndarray
    """Which channels carry a signal."""

    def clean(self, loud_powers: np.ndarray) -> np.ndarray:
        """Which blocks are whole, and neither hold nor border on a transient or muscle activity."""
        limits = np.r_[np.full(len(loud_powers) - 1, _LOUDEST), _LOUDEST_MUSCLE][:, None]
        loud = (self.powers > limits * loud_powers).any(axis=(1, 2))
        loud[:1] = False
        near = np.r_[False, loud[:-1]] | loud | np.r_[loud[1:], False]
        return self.whole & ~near[: len(loud)]


def band_passed(window_uv: np.ndarray, band_hz: Band, rate_hz: float, order: int) -> np.ndarray:
    """Causal Butterworth filtering from the window's start, with notches at 50 and 60 Hz."""
    return StreamFilter(_sections(*band_hz, rate_hz, order))(window_uv)


def cut_blocks(
    window_uv: np.ndarray, bands_hz: Sequence[Band], rate_hz: float, order: int = 2
) -> Blocks:
    live, samples = live_part(window_uv, rate_hz)
    held_uv = np.where(samples & live[:, None], window_uv, np.nan)
    held_uv -= np.nan_to_num(held_uv[:, [np.argmax(samples)]])
    passed = np.array([band_passed(held_uv, each, rate_hz, order) for each in bands_hz])
    muscle = band_passed(held_uv, _MUSCLE_BAND_HZ, rate_hz, 3)
    n_blocks = int((len(samples) + 1.5) / (STEP_S * rate_hz))
    edges = np.rint(np.arange(n_blocks + 1) * STEP_S * rate_hz).astype(int)
    covariances = np.zeros((n_blocks, len(bands_hz), len(live), len(live)))
    powers = np.zeros((n_blocks, len(bands_hz) + 1, len(live)))
    whole = np.zeros(n_blocks, dtype=bool)
    for block in range(n_blocks):
        span = slice(edges[block], edges[block + 1])
        part = passed[..., span]
        covariances[block] = part @ part.swapaxes(1, 2) / part.shape[2]
        powers[block] = [*np.mean(part**2, axis=2), np.mean(muscle[:, span] ** 2, axis=1)]
        # Filters ring after a gap, so the block that follows one is dropped too.
        whole[block] = block > 0 and samples[edges[block - 1] : span.stop].all()
    return Blocks(covariances, powers, whole, live)


def loud_powers(trials: Sequence[Blocks]) -> np.ndarray:
    """The loud end of ordinary blocks: shape (n_bands + 1, n_channels)."""
    powers = np.concatenate([each.powers[each.whole] for each in trials])
    return np.percentile(powers, _LOUD_PERCENTILE, axis=0)


def filtered(
    covariances: np.ndarray, filters: np.ndarray, live: np.ndarray, usual: np.ndarray
) -> np.ndarray | None:
    """Covariances of the filters' outputs; None if they lean on a channel that is not live.

    A dead channel is predicted from the others by the `usual` covariance, where that explains
    most of every output. Shapes: `filters` (..., n_channels, n_filters), `usual` (...,
    n_channels, n_channels).
    """
    missed = 0.0
    if not live.all():
        inverse = np.linalg.pinv(usual[..., live, :][..., live], hermitian=True)
        partial = np.zeros_like(filters)
        partial[..., live, :] = inverse @ usual[..., live, :] @ filters
        expected = _sandwich(filters, usual)
        missed = expected - _sandwich(partial, usual)
        if np.any(np.einsum("...ii->...i", missed - _MOST_UNEXPLAINED * expected) > 0):
            return None
        filters = partial
    return _sandwich(filters, covariances) + missed


def _sandwich(filters: np.ndarray, covariances: np.ndarray) -> np.ndarray:
    return filters.swapaxes(-1, -2) @ covariances @ filters


@lru_cache(maxsize=16)
def _sections(low_hz: float, high_hz: float, rate_hz: float, order: int) -> np.ndarray:
    notches = [
        signal.tf2sos(*signal.iirnotch(hz, hz / _NOTCH_WIDTH_HZ, fs=rate_hz))
        for hz in (50.0, 60.0)
        if hz < 0.49 * rate_hz
    ]
    return np.vstack([band_pass(low_hz, high_hz, rate_hz, order), *notches])
