"""Whitening blocks, and trusting them less where the EEG is disturbed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES, ORDER, Block
from bci_robot.decoders.p300.electrode_noise import ElectrodeNoise
from bci_robot.decoders.p300.response import (
    RESPONSE_S,
    ResponseModel,
    splines,
    whitener,
)

TABLE_STEP_S = 0.004
TABLE_START_S = -0.1
MEMORY_S = 2.0
SUSPICION = 0.03
"""A direction whose recent variance is v is given 1 + SUSPICION * v ** 2: nearly 1 for EEG and
for responses, and more than v for a large artefact."""
MAX_TRUSTED = 4.0
"""A sample with over this many times the usual energy is weighted down in proportion."""
MAX_REMEMBERED = 6.0
"""Bounds the remembered variance, so that trust returns within seconds of a huge artefact."""
MAX_ENERGY = 8.0
"""A sample with this many times the usual energy is not evidence of anything."""
MAX_CALM = 2.0
"""Up to this many times the usual energy, no electrode is suspected of noise of its own."""
LOUDNESS_POWER = 0.7
"""Noise that has grown in all directions raises the scores' variance by about this power of it."""
LOUDNESS_BLOCKS = 50
MAX_CACHED = 16


class WhiteBlock(NamedTuple):
    times_s: np.ndarray
    samples: np.ndarray
    """Shape (BLOCK_SAMPLES, n): white under the calibration's noise."""
    precision: np.ndarray
    """Shape (n, n): the inverse of their covariance over the last seconds."""
    trust: np.ndarray | None
    """Shape (BLOCK_SAMPLES, 1): each sample's weight; None in a calm block."""
    responses: Sequence[np.ndarray]
    """The target's and the common response, whitened as `samples` are; shapes (n_delays, n)."""


class NoiseTracker:
    """Blinks, drifts and loose electrodes each have a direction; it is discounted while it lasts.

    Dead channels are left out exactly, by whitening with the covariance of the others. Noise that
    stays on an electrode is added to that covariance, so each channel counts by its present noise.
    """

    def __init__(self, model: ResponseModel) -> None:
        self._model = model
        self._keep = float(np.exp(-BLOCK_SAMPLES * model.period_s / MEMORY_S))
        self._cache: dict[tuple[int, ...], tuple[np.ndarray, list[np.ndarray]]] = {}
        delays_s = np.arange(TABLE_START_S, RESPONSE_S + (ORDER + 1) * model.period_s, TABLE_STEP_S)
        basis = splines(delays_s[:, None] - model.period_s * np.arange(ORDER + 1))
        self._lagged_uv = basis @ model.target_uv, basis @ model.common_uv
        """Each response at each delay, with the samples before it."""
        self._live: tuple[int, ...] = ()
        self._used: tuple[int, ...] = ()
        self._recent: np.ndarray = np.eye(0)
        self._trace = 0.0
        self._loudness = 1.0
        """The factor on every direction's variance, for noise that no one direction explains."""
        self.usual_loudness = 1.0
        self._electrodes = ElectrodeNoise(model)
        self._identity: np.ndarray = np.eye(0)

    def __call__(self, block: Block) -> WhiteBlock | None:
        """None where fewer than half of the model's channels are left."""
        if block.live != self._live:
            self._switch(block)
        n = len(self._used)
        if 2 * n < len(self._model.channels):
            return None
        if self._electrodes.update(block, self._used, calm=self._trace < MAX_CALM * n):
            self._cache.clear()
            self._whiten_for(self._used, block)
        samples = block.lagged_uv.reshape(BLOCK_SAMPLES, -1).dot(self._white)
        # Each `dgemm` is a * A @ B + b * C in one call; at this size, calls are the whole cost.
        keep, identity = self._keep, self._identity
        recent = blas.dgemm((1 - keep) / BLOCK_SAMPLES, samples.T, samples, keep, self._recent)
        loud = self._loudness
        assumed = blas.dgemm(loud * SUSPICION, recent, recent, loud * (1 - SUSPICION), identity)
        _, precision, failed = lapack.dposv(assumed, identity)
        if failed:
            return None
        sizes = samples.dot(samples.T).diagonal().tolist()
        self._trace = keep * self._trace + (1 - keep) * sum(sizes) / BLOCK_SAMPLES
        excess = (1 - SUSPICION) * self._trace / (MAX_REMEMBERED * n)
        if excess > 1:
            recent /= excess
            self._trace /= excess
        self._recent = recent
        self._renew_loudness(precision)
        trust = None
        # No direction is assumed to have less variance than 1 - SUSPICION.
        if max(sizes) > (1 - SUSPICION) * MAX_TRUSTED * n:
            energy = loud * samples.dot(precision).dot(samples.T).diagonal()
            trust = (MAX_TRUSTED * n / np.maximum(energy, MAX_TRUSTED * n))[:, None]
            trust[energy > MAX_ENERGY * n] = 0.0
        return WhiteBlock(block.times_s, samples, precision, trust, self._responses)

    def _renew_loudness(self, precision: np.ndarray) -> None:
        energy, loudness = self._trace / len(precision), 1.0
        if energy > 1:
            left = self._loudness * float(np.vdot(precision.T, self._recent.T)) / len(precision)
            # A large artefact rings on in the filters, and not only in its own direction.
            loudness = max(1.0, left**LOUDNESS_POWER, energy / MAX_CALM)
        self._loudness = loudness
        self.usual_loudness += (loudness - self.usual_loudness) / LOUDNESS_BLOCKS

    def _switch(self, block: Block) -> None:
        self._live = block.live
        used = tuple(i for i, channel in enumerate(self._model.channels) if channel in block.live)
        if used and used != self._used:
            self._whiten_for(used, block)
        self._used = used

    def _whiten_for(self, used: tuple[int, ...], block: Block) -> None:
        if used not in self._cache:
            if len(self._cache) >= MAX_CACHED:
                self._cache.clear()
            self._cache[used] = self._tables(list(used), block.lagged_uv.shape[2])
        self._white, self._responses = self._cache[used]
        self._recent = self._identity = np.eye(len(used), order="F")
        self._trace, self._loudness = float(len(used)), 1.0

    def _tables(self, used: list[int], n_channels: int) -> tuple[np.ndarray, list[np.ndarray]]:
        model = self._model
        covariance = model.covariance[:, used][..., used]
        white = whitener(covariance, model.n_samples, self._electrodes.covariance(used))
        responses = [each[..., used].reshape(len(each), -1) @ white for each in self._lagged_uv]
        wide = np.zeros((ORDER + 1, n_channels, len(used)))
        wide[:, np.take(model.channels, used)] = white.reshape(ORDER + 1, len(used), -1)
        return wide.reshape(-1, len(used)), responses
