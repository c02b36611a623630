"""The noise that each electrode has gained of its own since calibration."""

from collections import deque

import numpy as np

from bci_robot.decoders.p300.blocks import Block
from bci_robot.decoders.p300.response import ResponseModel

WINDOW_BLOCKS = 20
"""Nearly four seconds."""
EVERY_BLOCKS = 4
RENEW_BLOCKS = 40
CALM_SHARE = 0.8
"""Of the samples. The loudest are blinks and jolts, which are discounted while they last."""
LEAST_GAIN = 3.0
"""In the variance that the channel does not share with others. Less is an ordinary day's change."""
LEAST_CHANGE = 1.7
_SWEEPS = 3


class ElectrodeNoise:
    """Models the new noise as independent on each channel, with one spectrum for all.

    So a noisy channel counts for less, and a rhythm such as alpha is predicted and taken out.
    """

    def __init__(self, model: ResponseModel) -> None:
        self._model = model
        lagged = model.covariance
        usual = lagged[0, :, 0] + lagged[1, :, 1] - lagged[0, :, 1] - lagged[1, :, 0]
        self._usual = usual + 0.01 * np.diag(np.diag(usual))
        """The covariance of the steps from one slow sample to the next."""
        self._added = np.zeros(len(model.channels))
        """What each of the model's channels has gained in that variance."""
        self._over_lags = np.zeros((len(lagged), len(lagged)))
        self._blocks: deque[Block] = deque(maxlen=WINDOW_BLOCKS)
        self._n_blocks = self._renewed_at = 0
        self._raised = False

    def covariance(self, used: list[int]) -> np.ndarray:
        """Shaped as the model's. `used` are places among the model's channels."""
        return np.einsum("kl,ij->kilj", self._over_lags, np.diag(self._added[used]))

    def update(self, block: Block, used: tuple[int, ...], calm: bool) -> bool:
        """Take a block, and say whether the covariance has changed."""
        if self._blocks and block.live != self._blocks[-1].live:
            self._blocks.clear()
        self._blocks.append(block)
        self._n_blocks += 1
        if self._n_blocks % EVERY_BLOCKS or (calm and not self._raised):
            return False
        return 2 * len(self._blocks) >= WINDOW_BLOCKS and self._measure(list(used))

    def _measure(self, used: list[int]) -> bool:
        rows = np.take(self._model.channels, used)
        lagged_uv = np.concatenate([each.lagged_uv for each in self._blocks])[..., rows]
        steps_uv, usual = lagged_uv[:, 0] - lagged_uv[:, 1], self._usual[np.ix_(used, used)]
        precision = np.linalg.inv(usual)
        energy = np.sum(steps_uv @ precision * steps_uv, axis=1)
        calm = energy <= np.sort(energy)[int(CALM_SHARE * (len(energy) - 1))]
        own, added = 1 / np.diag(precision), _added_variances(steps_uv[calm], usual)
        added[added < LEAST_GAIN * own] = 0.0
        change = np.abs(np.log((own + added) / (own + self._added[used]))).max()
        stale = self._raised and self._n_blocks - self._renewed_at >= RENEW_BLOCKS
        if change < np.log(LEAST_CHANGE) and not stale:
            return False
        if added.any():
            # What a channel does not share with the others holds the least EEG.
            filters = (precision * own)[:, added > 0] / np.sqrt(added[added > 0])
            lagged = self._model.covariance[:, used][..., used]
            self._over_lags = _excess_over_lags(lagged_uv[calm], lagged, filters)
        self._added[used] = added
        self._raised, self._renewed_at = bool(added.any()), self._n_blocks
        return True


def _excess_over_lags(lagged_uv: np.ndarray, usual: np.ndarray, filters: np.ndarray) -> np.ndarray:
    """The new noise's covariance with its own past, through `filters`, for steps of variance 1."""
    outputs = lagged_uv @ filters
    excess = np.einsum("tkf,tlf->kl", outputs, outputs) / len(outputs)
    powers, axes = np.linalg.eigh(excess - np.einsum("kilj,ij->kl", usual, filters @ filters.T))
    excess = axes * powers.clip(min=0) @ axes.T
    return np.asarray(excess / max(excess[0, 0] + excess[1, 1] - 2 * excess[0, 1], 1e-12))


def _added_variances(samples: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The likeliest independent noise on top of `usual`, found one channel at a time."""
    present = samples.T @ samples / len(samples)
    added = np.maximum(np.diag(present) - np.diag(usual), 0.0)
    precision = np.linalg.inv(usual + np.diag(added))
    for channel in list(range(len(usual))) * _SWEEPS:
        row, own = precision[channel], precision.item(channel, channel)
        surprise = row.dot(present).dot(row) / own
        if step := max((surprise - 1) / own, -added.item(channel)):
            added[channel] += step
            precision = precision - row[:, None] * (step / (1 + step * own) * row)
    return added
