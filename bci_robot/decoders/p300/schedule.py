"""The order in which P300 items flash."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

Pattern = Literal["auto", "rows_columns", "single"]
Group = tuple[int, ...]

PAUSE: Group = ()
MOST_SINGLE_ITEMS = 9
"""Beyond this, rows and columns reach each item sooner than single flashes do."""
FEWEST_FLASHES = 6
"""Per repetition. A P300 needs a rare target, however few candidates are left."""


class FlashSchedule:
    """Random repetitions in which no item is lit twice in a row.

    Every row crosses every column, so the rows and the columns come in blocks with a pause between.
    """

    def __init__(
        self,
        n_items: int,
        columns: int = 0,
        pattern: Pattern = "auto",
        seed: int | np.random.Generator | None = None,
    ) -> None:
        self._random = np.random.default_rng(seed)
        self._blocks = _blocks(n_items, columns or math.ceil(math.sqrt(n_items)), pattern)
        self._needs_pauses = len(self._blocks) > 1 or n_items == 1

    @property
    def flashes_rows(self) -> bool:
        return len(self._blocks) > 1

    @property
    def slots_per_repetition(self) -> int:
        return sum(len(block) + self._needs_pauses for block in self._blocks)

    def repetition(self, after: Group = PAUSE, weights: Sequence[float] = ()) -> list[Group]:
        """The slots that follow the slot `after`.

        With `weights`, each item's probability so far, unlikely groups are mostly left out.
        """
        slots: list[Group] = []
        for block in self._blocks:
            groups = self._likely(block, weights) if len(weights) else block
            order = [groups[index] for index in self._random.permutation(len(groups))]
            if order[0] == after and len(order) > 1:
                other = int(self._random.integers(1, len(order)))
                order[0], order[other] = order[other], order[0]
            slots += order + [PAUSE] * self._needs_pauses
        return slots

    def _likely(self, block: list[Group], weights: Sequence[float]) -> list[Group]:
        """The groups that hold 95 % of the weight, and enough others, drawn at random."""
        shares = np.array([sum(weights[item] for item in group) for group in block])
        if not shares.sum() > 0:
            return block
        ranked = np.argsort(-shares)
        n_leading = int(np.searchsorted(np.cumsum(shares[ranked]), 0.95 * shares.sum())) + 1
        n_others = max(1, FEWEST_FLASHES // len(self._blocks) - n_leading)
        others = self._random.permutation(ranked[n_leading:])[:n_others]
        return [block[index] for index in (*ranked[:n_leading], *others)]


def _blocks(n_items: int, columns: int, pattern: Pattern) -> list[list[Group]]:
    items = range(n_items)
    too_small = pattern == "auto" and n_items <= MOST_SINGLE_ITEMS
    if pattern == "single" or too_small or not 1 < columns < n_items:
        return [[(item,) for item in items]]
    rows = [tuple(items[first : first + columns]) for first in items[::columns]]
    return [rows, [tuple(items[column::columns]) for column in range(columns)]]
