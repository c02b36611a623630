"""The noise that each electrode has gained of its own since calibration."""

from collections import deque

import numpy as np

from bci_robot.decoders.p300.blocks import Block
from bci_robot.decoders.p300.response import ResponseModel

WINDOW_BLOCKS = 20
"""Nearly four seconds."""
EVERY_BLOCKS = 4
CALM_SHARE = 0.8
"""Of the samples. The loudest are blinks and jolts, which are discounted while they last."""
LEAST_GAIN = 3.0
"""In the variance that the channel does not share with others. Less is an ordinary day's change."""
LEAST_CHANGE = 1.7
_SWEEPS = 3


class ElectrodeNoise:
    """`gains` holds each of the model's channels' added noise, as a multiple of its usual power."""

    def __init__(self, model: ResponseModel) -> None:
        self.gains = np.zeros(len(model.channels))
        self._channels = list(model.channels)
        lagged = model.covariance
        usual = lagged[0, :, 0] + lagged[1, :, 1] - lagged[0, :, 1] - lagged[1, :, 0]
        self._usual = usual + 0.01 * np.diag(np.diag(usual))
        """The covariance of the steps from one slow sample to the next."""
        self._blocks: deque[Block] = deque(maxlen=WINDOW_BLOCKS)
        self._n_blocks = 0
        self._raised = False

    def update(self, block: Block, used: tuple[int, ...], calm: bool) -> bool:
        """Whether the gains have changed. `used` are places among the model's channels."""
        if self._blocks and block.live != self._blocks[-1].live:
            self._blocks.clear()
        self._blocks.append(block)
        self._n_blocks += 1
        if self._n_blocks % EVERY_BLOCKS or (calm and not self._raised):
            return False
        if 2 * len(self._blocks) < WINDOW_BLOCKS:
            return False
        rows = list(used)
        lagged_uv = np.concatenate([each.lagged_uv[:, :2] for each in self._blocks])
        steps_uv = (lagged_uv[:, 0] - lagged_uv[:, 1])[:, self._channels][:, rows]
        usual = self._usual[np.ix_(rows, rows)]
        own = 1 / np.diag(np.linalg.inv(usual))
        added = _added_variances(steps_uv, usual)
        added[added < LEAST_GAIN * own] = 0.0
        change = (own + added) / (own + self.gains[rows] * np.diag(usual))
        if np.abs(np.log(change)).max() < np.log(LEAST_CHANGE):
            return False
        self.gains[rows] = added / np.diag(usual)
        self._raised = bool(self.gains.any())
        return True


def _added_variances(samples: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The likeliest independent noise on top of `usual`, found one channel at a time."""
    energy = np.sum(samples @ np.linalg.inv(usual) * samples, axis=1)
    calm = samples[energy <= np.quantile(energy, CALM_SHARE)]
    present = calm.T @ calm / len(calm)
    added = np.maximum(np.diag(present) - np.diag(usual), 0.0)
    for channel in list(range(len(usual))) * _SWEEPS:
        row = np.linalg.inv(usual + np.diag(added))[channel]
        surprise = row @ present @ row / row[channel]
        added[channel] = max(added[channel] + (surprise - 1) / row[channel], 0.0)
    return added
