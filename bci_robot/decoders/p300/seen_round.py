"""A round as a learner remembers it: the slow EEG, the flashes, and the item it believes in."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES, ORDER, Block

_LAGS = np.arange(1 - BLOCK_SAMPLES, 1)[:, None] - np.arange(ORDER + 1)


@dataclass(frozen=True, eq=False)
class SeenRound:
    """Times count from the round's onset. Model files hold these."""

    slow_uv: np.ndarray
    """Shape (n_rows, n_channels). A channel that is not `live` is zero."""
    last_rows: np.ndarray
    """Each block's newest row; the rows before it are its past."""
    ends_s: np.ndarray
    """The time of that row."""
    live: tuple[int, ...]
    onsets_s: np.ndarray
    lit: np.ndarray
    """Shape (n_flashes, n_items), boolean."""
    prior: np.ndarray
    """Each item's probability before the round; the rest is that of none."""
    target: int = -1
    """The item that the decoder was sure of, if any. It is never a label."""

    def lagged_uv(self) -> np.ndarray:
        """Shape (n_samples, ORDER + 1, n_channels): each sample, then those before it."""
        rows = (self.last_rows[:, None, None] + _LAGS).reshape(-1, ORDER + 1)
        return self.slow_uv[rows].astype(float)

    def times_s(self, period_s: float) -> np.ndarray:
        return (self.ends_s[:, None] + period_s * _LAGS[:, 0]).ravel()

    def blocks(self, period_s: float) -> list[Block]:
        n = len(self.ends_s)
        parts = np.split(self.times_s(period_s), n), np.split(self.lagged_uv(), n)
        return [Block(*each, self.live) for each in zip(*parts, strict=True)]


def seen_round(
    blocks: Sequence[Block],
    onset_s: float,
    flashes: Sequence[tuple[float, tuple[int, ...]]],
    prior: np.ndarray,
) -> SeenRound | None:
    """From the blocks that have the round's usual channels. None if there is nothing to learn."""
    lives = [block.live for block in blocks if block.live]
    if not lives or not flashes:
        return None
    live = max(dict.fromkeys(lives), key=lives.count)
    kept = [block for block in blocks if set(block.live).issuperset(live)]
    pieces, newest_uv = [], None
    for block in kept:
        follows = newest_uv is not None and np.array_equal(block.lagged_uv[0, 1], newest_uv)
        past_uv = block.lagged_uv[0, :0:-1][: 0 if follows else ORDER]
        pieces.append(np.vstack([past_uv, block.lagged_uv[:, 0]]))
        newest_uv = block.lagged_uv[-1, 0]
    rows_uv = np.vstack(pieces)
    slow_uv = np.zeros(rows_uv.shape, np.float32)
    slow_uv[:, live] = rows_uv[:, live]
    lit = np.zeros((len(flashes), len(prior)), dtype=bool)
    for row, (_, items) in zip(lit, flashes, strict=True):
        row[list(items)] = True
    return SeenRound(
        slow_uv,
        np.cumsum([len(each) for each in pieces]) - 1,
        np.array([block.times_s[-1] for block in kept]) - onset_s,
        live,
        np.array([at_s for at_s, _ in flashes]) - onset_s,
        lit,
        prior,
    )
