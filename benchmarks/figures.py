"""The shape in which every decoding benchmark reports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import stats


@dataclass(frozen=True)
class Figure:
    """One number, with its 95 % interval where it has one."""

    set: str
    method: str
    name: str
    value: float
    low: float = math.nan
    high: float = math.nan
    unit: str = ""


@dataclass(frozen=True)
class Curve:
    """Percent right if a choice were forced after so many seconds."""

    set: str
    method: str
    seconds: Sequence[float]
    right: Sequence[float]


@dataclass(frozen=True)
class Stated:
    """A selection, with the probability that its decoder gave it."""

    paradigm: str
    caution: str
    probability: float
    right: bool


@dataclass
class Results:
    figures: list[Figure] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    stated: list[Stated] = field(default_factory=list)


def share(set: str, method: str, name: str, k: int, n: int) -> Figure:
    """`k` of `n` in percent, with Wilson's interval."""
    low, high = stats.binomtest(int(k), int(n)).proportion_ci(method="wilson")
    return Figure(set, method, name, 100 * k / n, 100 * low, 100 * high, f"% ({k}/{n})")


def mean(set: str, method: str, name: str, per_person: Sequence[float], unit: str = "") -> Figure:
    """The mean over people, with Student's interval."""
    centre, n = float(np.mean(per_person)), len(per_person)
    half = stats.t.ppf(0.975, n - 1) * stats.sem(per_person) if n > 1 else math.nan
    return Figure(set, method, name, centre, centre - half, centre + half, unit)
