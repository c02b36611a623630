"""What a person's EEG looks like in one band, and how far other EEG departs from that."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

Band = tuple[float, float]
FRAME_S = 1.0
HOP_S = 0.5
MOST_CHANNELS = 16
"""A few seconds of one band cannot show the covariance of more."""
_MOST_FRAMES = 600
_CALM_SHARE = 0.8
_FLOOR = 0.01
"""Of each channel's power, so that no direction is taken to be silent."""
_FLAT_UV = 1e-3
_IMPOSSIBLE_UV = 1e8
_LEAST_CORRELATION = 0.2


@dataclass(frozen=True, eq=False)
class Baseline:
    rows: tuple[int, ...]
    """The stream's channels that it describes."""
    band_hz: Band
    covariance: np.ndarray
    """Of those channels in that band, in µV²."""

    def __post_init__(self) -> None:
        if (
            self.covariance.shape != (len(self.rows),) * 2
            or not 0 < self.band_hz[0] < self.band_hz[1]
        ):
            raise ValueError("its baseline has the wrong shape")
        floored = self.covariance + _FLOOR * np.diag(np.diag(self.covariance))
        if not np.isfinite(floored).all() or np.linalg.eigvalsh(floored)[0] <= 0:
            raise ValueError("its baseline is no covariance")


class Comparison:
    """Sets covariances of the channels `rows` against a baseline, on those that are `live`."""

    def __init__(self, baseline: Baseline, rows: tuple[int, ...], live: tuple[bool, ...]) -> None:
        kept = [place for place, row in enumerate(baseline.rows) if live[rows.index(row)]]
        self._pick = np.eye(len(rows))[[rows.index(baseline.rows[place]) for place in kept]]
        self._rank = len(baseline.rows) // 2
        self.enough_live = self._rank < len(kept)
        """More than half of the baseline's channels are."""
        usual = baseline.covariance[np.ix_(kept, kept)]
        self._unit_powers = self._pick / np.diag(usual)[:, None]
        floored = usual + _FLOOR * np.diag(np.diag(usual))
        self._whiten = np.linalg.inv(np.linalg.cholesky(floored)) @ self._pick
        pairs = self._pick.T @ np.triu(correlation(usual), 1) @ self._pick
        size, n_pairs = float(np.vdot(pairs, pairs)), len(kept) * (len(kept) - 1) / 2
        self._pairs = pairs / size if size > _LEAST_CORRELATION**2 * n_pairs else None

    def growth(self, covariance: np.ndarray) -> float:
        """By what factor the power has grown in the worse half of the channels' directions.

        A blink, a rhythm or a few bad electrodes each take one direction, and so do not count.
        Dead channels count among the worse half.
        """
        return float(np.linalg.eigvalsh(self._whiten @ covariance @ self._whiten.T)[self._rank])

    def least_growth(self, covariance: np.ndarray) -> float:
        """By what factor the power has grown on the channel where it has grown least."""
        return float((self._unit_powers @ covariance.diagonal()).min())

    def coupling(self, covariance: np.ndarray) -> float:
        """How much is left of the correlation between channels: 1 on the head, 0 off it.

        Electrodes on a head share its sources and the reference. This does not depend on the
        signal's size. It is 1 if the baseline has too little correlation to tell by.
        """
        return 1.0 if self._pairs is None else float(np.vdot(self._pairs, correlation(covariance)))


def correlation(covariance: np.ndarray) -> np.ndarray:
    sizes = np.sqrt(covariance.diagonal()) + 1e-12
    return np.asarray(covariance / sizes / sizes[:, None])


def implied_baseline(rows: Sequence[int], band_hz: Band, covariance: np.ndarray) -> Baseline:
    """From a covariance that a decoder keeps for its own ends."""
    places = spread_rows(tuple(range(len(rows))))
    return Baseline(spread_rows(tuple(rows)), band_hz, covariance[np.ix_(places, places)])


def spread_rows(rows: tuple[int, ...]) -> tuple[int, ...]:
    """At most `MOST_CHANNELS` of these, evenly spaced."""
    places = np.linspace(0, len(rows) - 1, min(len(rows), MOST_CHANNELS)).round()
    return tuple(rows[int(place)] for place in places)


def band_covariance(frame_uv: np.ndarray, rate_hz: float, band_hz: Band) -> np.ndarray:
    """Of a frame, shape (n_channels, n_samples). A flat or incomplete channel's row is zero."""
    if not np.vdot(frame_uv, frame_uv) < _IMPOSSIBLE_UV**2:
        whole = (np.abs(frame_uv) < _IMPOSSIBLE_UV).all(axis=1, keepdims=True)
        frame_uv = np.where(whole, frame_uv, 0.0)
    n_samples = frame_uv.shape[1]
    moves = np.abs(frame_uv[:, 1:] - frame_uv[:, :-1]) > _FLAT_UV
    parts = frame_uv @ _band_basis(n_samples, rate_hz, band_hz)
    parts *= moves.sum(axis=1, keepdims=True) > n_samples / 4
    return np.asarray(parts @ parts.T)


def measured_baseline(
    stretches_uv: Sequence[np.ndarray], rate_hz: float, rows: tuple[int, ...], band_hz: Band
) -> Baseline | None:
    """From frames spread through these stretches of EEG, each (n_channels, n_samples)."""
    n_samples = round(FRAME_S * rate_hz)
    hop = max(round(HOP_S * rate_hz), sum(each.shape[1] for each in stretches_uv) // _MOST_FRAMES)
    frames = [
        band_covariance(each[rows, first : first + n_samples], rate_hz, band_hz)
        for each in stretches_uv
        for first in range(0, each.shape[1] - n_samples + 1, hop)
    ]
    return baseline_of(frames, rows, band_hz)


def baseline_of(frames: list[np.ndarray], rows: tuple[int, ...], band_hz: Band) -> Baseline | None:
    """The mean of the calmer frames, on the channels that mostly work; None if none does."""
    covariances = np.array([each for each in frames if each.any()]).reshape(
        -1, len(rows), len(rows)
    )
    powers = np.einsum("tii->ti", covariances)
    working = np.flatnonzero((powers > 0).sum(axis=0) > _CALM_SHARE * len(powers))
    whole = (powers[:, working] > 0).all(axis=1)
    if not (working.size and whole.any()):
        return None
    powers = powers[whole][:, working]
    sizes = (powers / np.median(powers, axis=0)).mean(axis=1)
    calm = covariances[whole][sizes <= np.quantile(sizes, _CALM_SHARE)].mean(axis=0)
    return Baseline(tuple(rows[each] for each in working), band_hz, calm[np.ix_(working, working)])


def autoregressive_covariance(lagged: np.ndarray, rate_hz: float, band_hz: Band) -> np.ndarray:
    """The band's covariance, from that of a sample with its past, shape (n_lags, n) twice."""
    n_lags, n = lagged.shape[:2]
    gram = lagged.reshape(n_lags * n, -1)
    gram = gram + 1e-7 * np.median(np.diag(gram)) * np.eye(len(gram))
    taps = np.c_[np.eye(n), -np.linalg.solve(gram[n:, n:], gram[n:, :n]).T]
    bins_hz = _bins_hz(rate_hz, band_hz)
    delays = np.exp(-2j * np.pi / rate_hz * np.outer(bins_hz, np.arange(n_lags)))
    response = np.linalg.inv(np.einsum("ikj,fk->fij", taps.reshape(n, n_lags, n), delays))
    spectra = response @ (taps @ gram @ taps.T) @ response.conj().swapaxes(1, 2)
    return np.asarray(spectra.sum(axis=0).real * 2 / (rate_hz * FRAME_S))


def _bins_hz(rate_hz: float, band_hz: Band) -> np.ndarray:
    high_hz = min(band_hz[1], 0.45 * rate_hz)
    return np.arange(min(band_hz[0], high_hz / 2), high_hz + 1e-9, 1 / FRAME_S)


@lru_cache(maxsize=8)
def _band_basis(n_samples: int, rate_hz: float, band_hz: Band) -> np.ndarray:
    """Tapered waves, blind to an offset and a drift: shape (n_samples, 2 * n_bins)."""
    phases = 2 * np.pi / rate_hz * np.outer(np.arange(n_samples), _bins_hz(rate_hz, band_hz))
    taper = np.hanning(n_samples + 2)[1:-1]
    basis = np.hstack([np.cos(phases), np.sin(phases)]) * taper[:, None]
    trend = np.linalg.qr(np.vander(np.linspace(-1, 1, n_samples), 2))[0]
    return np.asarray(
        (basis - trend @ (trend.T @ basis)) * np.sqrt(2 / (n_samples * taper @ taper))
    )
