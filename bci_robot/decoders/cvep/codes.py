"""The codes that menus show, and the edges of any code as it was really shown."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from bci_robot.messages.stimulus import Code, Frames

BIT_RATE_HZ = 60.0
GRID_HZ = 120.0
"""The rate at which EEG and edges are compared."""
_REGISTER_BITS = 6
_PREFERRED_PAIR = ((6, 1), (6, 5, 2, 1))
_TAPS = np.arange(-2, 4)


@cache
def gold_codes() -> tuple[str, ...]:
    """63 Gold codes, each bit followed by its opposite: 126 bits, in runs of one or two.

    So all are equally bright, and none holds a slow flash. Those come first that differ most from
    the ones before them in their first half second, where a quick selection is decided.
    """
    first, second = map(_m_sequence, _PREFERRED_PAIR)
    gold = np.array([first ^ np.roll(second, shift) for shift in range(first.size)])
    openings = 2.0 * gold[:, :16] - 1
    likeness = (openings @ openings.T) ** 4
    order = [0]
    while len(order) < len(gold):
        cost = likeness[order].sum(axis=0)
        cost[order] = np.inf
        order.append(int(cost.argmin()))
    return tuple("".join("10" if bit else "01" for bit in gold[index]) for index in order)


def _m_sequence(taps: tuple[int, ...]) -> np.ndarray:
    bits = [1] * _REGISTER_BITS
    while len(bits) < 2**_REGISTER_BITS - 1:
        bits.append(sum(bits[-tap] for tap in taps) % 2)
    return np.array(bits)


def schedule(rate_hz: float, frames: Frames, until_s: float) -> tuple[np.ndarray, np.ndarray]:
    """The steps shown and their times. After the last one reported, they are taken as on time."""
    steps, after_s = np.array(frames.steps or (0,)), np.array(frames.after_s or (0.0,))
    more = np.arange(1, max(0, int((until_s - after_s[-1]) * rate_hz)) + 1)
    return np.r_[steps, steps[-1] + more], np.r_[after_s, after_s[-1] + more / rate_hz]


def edge_trains(codes: Sequence[Code], frames: Frames, n: int, delay_s: float = 0.0) -> np.ndarray:
    """Shape (n_codes, 2, n): each code's signed and unsigned edges on the grid, from the onset.

    The steady beat that all codes of a family share is taken out: it is no sign of any one.
    """
    trains = np.zeros((len(codes), 2, n))
    for rate_hz in {code.rate_hz for code in codes}:
        which = [index for index, code in enumerate(codes) if code.rate_hz == rate_hz]
        steps, after_s = schedule(rate_hz, frames, n / GRID_HZ - delay_s)
        edges = np.array([_edges(codes[index].bits, steps) for index in which])
        places = (after_s + delay_s) * GRID_HZ
        taps = np.floor(places).astype(int)[:, None] + _TAPS
        distances = taps - places[:, None]
        weights = np.sinc(distances) * np.sinc(distances / 3) * ((taps >= 0) & (taps < n))
        rows = np.arange(2 * len(which))[:, None, None] * n
        sums = np.bincount(
            (rows + taps.clip(0, n - 1)).ravel(),
            (edges.reshape(len(rows), -1, 1) * weights).ravel(),
            len(rows) * n,
        )
        trains[which] = sums.reshape(-1, 2, n)
    return trains


def levels(bits: str) -> np.ndarray:
    return np.frombuffer(bits.encode(), np.uint8) - 48.0


def _edges(bits: str, steps: np.ndarray) -> np.ndarray:
    lit, beat = _cycle(bits)
    shown = lit[steps % lit.size]
    shown[1:] -= shown[:-1].copy()
    return np.array([shown, np.abs(shown)]) - beat[:, steps % 2]


@lru_cache(maxsize=256)
def _cycle(bits: str) -> tuple[np.ndarray, np.ndarray]:
    """The levels, and the mean signed and unsigned edge at even and at odd steps."""
    lit = levels(bits * 2)
    change = lit - np.roll(lit, 1)
    return lit, np.array([change, np.abs(change)]).reshape(2, -1, 2).mean(axis=1)
