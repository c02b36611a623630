"""The time column of a text recording, in whatever unit or notation it has."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,2}):(\d\d):(\d\d(?:[.,]\d{1,9})?)(?: ?([ap])m)?", re.IGNORECASE
)
_DAY_S = 86_400
_UNITS_S = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}


def is_clock_time(cell: str) -> bool:
    return bool(_CLOCK.search(cell[:60]))


def clock_seconds(cells: Sequence[str]) -> np.ndarray:
    """Times of day, running on past midnight. Dates are ambiguous and are not needed."""
    seconds = np.array([_since_midnight(cell[:60]) for cell in cells])
    known = np.isfinite(seconds)
    seconds[known] = np.unwrap(seconds[known], period=_DAY_S)
    return seconds


@lru_cache(maxsize=1)  # rows come in bursts with one stamp
def _since_midnight(cell: str) -> float:
    if not (found := _CLOCK.search(cell)):
        return np.nan
    hour = int(found[1]) % 12 + 12 * (found[4].lower() == "p") if found[4] else int(found[1])
    return 3600 * hour + 60 * int(found[2]) + float(found[3].replace(",", "."))


def stamp_seconds(stamps: np.ndarray, heading: str, rate_hz: float) -> np.ndarray | None:
    """The stamps in seconds, with no blank; None if the column does not tell the time."""
    known = np.flatnonzero(abs(stamps) < 1e20)
    if len(known) and (typical := np.median(stamps[known])) > 1e8:
        known = known[stamps[known] > typical / 2]  # some programs write 0 until they have a time
    if len(known) < max(len(stamps) / 2, 2) or stamps[known[-1]] <= stamps[known[0]]:
        return None
    if len(known) < len(stamps):
        even = np.arange(len(stamps)) * (np.ptp(stamps[known]) / np.ptp(known))
        stamps = even + np.interp(np.arange(len(stamps)), known, (stamps - even)[known])
    if unit_s := _UNITS_S.get(re.split(r"[\W_]+", heading.lower().rstrip(")] "))[-1]):
        return stamps * unit_s
    for unit_s in (1.0, 1e-3, 1e-6, 1e-9):
        if 5e8 < stamps[0] * unit_s < 5e9:  # a date of our times
            return stamps * unit_s
    stride = max(min(len(stamps) // 4, 2000), 1)
    step = np.median(stamps[stride:] - stamps[:-stride]) / stride
    if step == 1 and rate_hz not in (0, 1000):
        return stamps / rate_hz  # it numbers the samples
    return stamps * (1e-6 if step > 200 else 1e-3 if step > 0.2 else 1.0)
