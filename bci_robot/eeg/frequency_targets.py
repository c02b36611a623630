"""SSVEP targets are named by their frequency, in recordings and in rounds alike."""

import re
from collections.abc import Iterable

from bci_robot.runtime.errors import BciRobotError


def frequency_hz(target: str) -> float:
    """The frequency of a target such as "8.57Hz"."""
    match = re.fullmatch(r"(\d{1,3}(?:\.\d*)?) ?hz", target.strip().lower())
    if not match or float(match[1]) < 1:
        raise BciRobotError(
            f"{target[:40]!r} is not an SSVEP target. Name a frequency of 1 Hz or more, as in 13Hz."
        )
    return float(match[1])


def by_frequency(targets: Iterable[str]) -> tuple[str, ...]:
    """The distinct targets, slowest first."""
    return tuple(sorted({str(target) for target in targets}, key=frequency_hz))
