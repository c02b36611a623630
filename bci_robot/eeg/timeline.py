"""Where a file's rows lie in time: the true rate and the gaps, from its stamps and its counter."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bci_robot.eeg.counter import PacketCounter, packet_arrivals

_USUAL_RATES_HZ = (
    *(100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600),
    *(1000, 1024, 1200, 2000, 2048, 4000, 4096, 8000, 16000),
)
_RATE_TOLERANCE = 0.015
"""Crystals err by less, and 250 Hz is further than this from 256 Hz."""
_GAP_S = 0.6
"""Arrival times that pause for longer, and never catch up, mean lost samples on any link."""
_CATCH_UP_S = 2.0


@dataclass(frozen=True, eq=False)
class Timeline:
    rate_hz: float
    """0 if nothing tells it."""
    index: np.ndarray
    """Each row's sample number, lost samples counted."""
    note: str = ""


def find_timeline(
    n_rows: int,
    stamps_s: np.ndarray | None,
    counts: np.ndarray | None,
    declared_hz: float = 0.0,
    given_hz: float = 0.0,
) -> Timeline:
    """The stamps overrule the rate that a file declares, but not one that the user gives."""
    counter = None if counts is None else PacketCounter.learn_whole(counts)
    lost = np.zeros(n_rows - 1)
    if counter and counts is not None:
        lost += counter.lost(counts)
        if counter.turn(counts) >= 1 << 16:
            lost[lost > counter.turn(counts) / 2] = 0  # a long counter that steps back restarted
        if stamps_s is not None and counter.repeat > 2:
            stamps_s = packet_arrivals(stamps_s, counts)
    rate_hz, note = given_hz or declared_hz, ""
    if stamps_s is None or n_rows < 3 or not (period_s := _period_s(stamps_s, lost)) > 0:
        return Timeline(rate_hz, _index(lost))
    late_s = stamps_s - _index(lost) * period_s
    prompt_s = _promptest(late_s, period_s)
    jitter_s = float(np.percentile(late_s - prompt_s, 90))
    doubt = _RATE_TOLERANCE + 4 * jitter_s / (n_rows * period_s)
    if not rate_hz:
        rate_hz = _usual(1 / period_s)
    elif abs(rate_hz * period_s - 1) > doubt:
        said = f"The time stamps show {_usual(1 / period_s):g} Hz"
        if given_hz:
            note = f"{said}, not the {given_hz:g} Hz that was given. Check it."
        else:
            note = f"{said}, not the declared {rate_hz:g} Hz, so they were believed."
            rate_hz = _usual(1 / period_s)
    if abs(rate_hz * period_s - 1) < 0.001:
        period_s = 1 / rate_hz  # over a long gap, this is surer than the measurement
    if counter and counts is not None:
        _check_counter(lost, stamps_s, period_s, counter.turn(counts), counter.stalls(counts))
    else:
        lost = _unexplained(prompt_s, period_s, jitter_s)
    return Timeline(rate_hz, _index(lost), note)


def onsets_s(times_s: np.ndarray, stamps_s: np.ndarray, timeline: Timeline) -> np.ndarray:
    """Times on the stamps' clock, as seconds into the recording. Jitter is evened out."""
    grid_s = timeline.index / timeline.rate_hz
    edges = [0, *(np.flatnonzero(np.diff(timeline.index) > 1) + 1), len(grid_s)]
    knots = []
    for first, end in pairwise(edges):
        along_s = grid_s[first:end] - grid_s[first:end].mean()
        ahead_s = stamps_s[first:end] - stamps_s[0] - grid_s[first:end]
        drift = along_s @ (ahead_s - ahead_s.mean()) / (along_s @ along_s + 1e-12)
        knots += [(grid_s[first:end][at], ahead_s.mean() + drift * along_s[at]) for at in (0, -1)]
    at_s, by_s = np.array(knots).T
    times_s = times_s - stamps_s[0]
    return times_s - np.interp(times_s, np.maximum.accumulate(at_s + by_s), by_s)


def _index(lost: np.ndarray) -> np.ndarray:
    return np.r_[0, np.cumsum(lost + 1)]


def _usual(rate_hz: float) -> float:
    usual_hz = min(_USUAL_RATES_HZ, key=lambda usual: abs(usual - rate_hz))
    return float(usual_hz) if abs(usual_hz / rate_hz - 1) < 0.012 else round(rate_hz, 2)


def _period_s(stamps_s: np.ndarray, lost: np.ndarray) -> float:
    steps_s, index = np.diff(stamps_s), _index(lost)
    if not (steps_s > 0).any():
        return 0.0
    # Over long strides, so that neither bursts nor rounding count, and past no pause.
    pauses = np.r_[0, np.cumsum(abs(steps_s) > max(_GAP_S, 3 * np.median(steps_s[steps_s > 0])))]
    stride = min(max(len(stamps_s) // 4, 1), 2000)
    periods_s = (stamps_s[stride:] - stamps_s[:-stride]) / (index[stride:] - index[:-stride])
    unbroken = pauses[stride:] == pauses[:-stride]
    period_s = float(np.median(periods_s[unbroken] if unbroken.any() else periods_s))
    # Where each row has a stamp of its own, short gaps show too, and must not slow the rate.
    usual_s = np.median(steps_s)
    if usual_s > 0 and np.mean(steps_s < 0.45 * usual_s) < 0.002:
        even_s = float(steps_s[steps_s < 1.6 * usual_s].mean())
        if even_s > 0.76 * period_s or not unbroken.any():
            return even_s
    return period_s


def _promptest(late_s: np.ndarray, period_s: float) -> np.ndarray:
    """The least delay from each row on. A delayed burst leaves it alone, and a loss raises it."""
    from scipy.ndimage import minimum_filter1d

    size = int(min(_CATCH_UP_S / period_s, len(late_s))) | 1
    return minimum_filter1d(late_s, size, mode="nearest", origin=-(size // 2))


def _unexplained(prompt_s: np.ndarray, period_s: float, jitter_s: float) -> np.ndarray:
    """The samples lost before each row but the first, as far as stamps alone can tell."""
    rises_s = np.diff(prompt_s)
    least_s = np.full(len(rises_s), max(0.7 * period_s, min(3 * jitter_s, _GAP_S)))
    if jitter_s > period_s:  # the last bursts have had no time to catch up
        least_s[-int(min(_GAP_S / period_s, len(rises_s))) - 1 :] = _GAP_S
    return np.where(rises_s > least_s, np.round(rises_s / period_s), 0)


def _check_counter(
    lost: np.ndarray, stamps_s: np.ndarray, period_s: float, turn: int, stalls: np.ndarray
) -> None:
    """Correct `lost` where the counter restarted, or went round unseen."""
    late_s = stamps_s - _index(lost) * period_s
    reach = max(round(min(1 / period_s, len(lost))), 1)
    suspects = np.flatnonzero((lost > 0) | (np.diff(stamps_s) > _GAP_S)) + 1
    edges = [0, *suspects, len(stamps_s)]
    for before, row, after in zip(edges, edges[1:], edges[2:], strict=False):
        left_s = late_s[max(before, row - reach) : row].min()
        missing_s = late_s[row : min(after, row + 2 * reach)].min() - left_s
        missing = np.round(missing_s / period_s)
        if missing_s < -0.05 and lost[row - 1] > -missing / 2:
            lost[row - 1] = max(lost[row - 1] + missing, 0)
        elif missing_s > _GAP_S:
            turns = turn * np.round(missing / turn) - stalls[row - 1]
            lost[row - 1] += turns if abs(missing - turns) * period_s < 0.1 else missing
