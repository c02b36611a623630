"""The figures by which decoding is judged."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from bci_robot.decoders.model import Model
from bci_robot.decoders.offline import Row, trials_for
from bci_robot.messages.stimulus import item_names
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording

PAUSE_S = 2.0
"""Added to each selection's time in the bit rate."""
_Z95 = 1.959963984540054
_N_RESAMPLES = 2000


@dataclass(frozen=True)
class Outcome:
    """A trial's row beside its truth."""

    target: str
    choice: str | None
    seconds: float
    n_targets: int
    person: str = ""


@dataclass(frozen=True)
class Estimate:
    """A figure and its 95 % confidence interval; NaN where no trial bears on it."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True)
class Score:
    n_attended: int
    n_idle: int
    n_false: int
    right: Estimate
    """Percent of attended trials, as is `wrong`; the rest are abstentions."""
    wrong: Estimate
    seconds: Estimate
    false: Estimate
    """Percent of idle trials with a selection."""
    bits_per_min: Estimate


def outcomes(
    model: Model, recording: Recording, rows: Sequence[Row], person: str = ""
) -> list[Outcome]:
    """Set `decode`'s rows beside the targets. Trials with an unknown target are left out."""
    found = []
    for trial, row in zip(trials_for(model, recording), rows, strict=True):
        flashed = item_names(i for flash in recording.flashes_in(trial) for i in flash.items)
        shown = flashed or tuple(code.target for code in trial.codes)
        targets = trial.question.targets if trial.question else shown or model.targets
        if trial.target != UNKNOWN:
            found.append(Outcome(trial.target, row.choice, row.seconds, len(targets), person))
    return found


def score(results: Iterable[Outcome]) -> Score:
    """Pool the trials.

    Trials of one person are not independent, so with several people each interval is widened to
    cover that of a bootstrap over people.
    """
    results = list(results)
    attended = [each for each in results if each.target != IDLE]
    idle = [each for each in results if each.target == IDLE]
    false = np.array([each.choice is not None for each in idle], dtype=float)
    false_share = _share(false, _resamplings(idle))
    if not attended:
        nothing = Estimate()
        return Score(
            0, len(idle), int(false.sum()), nothing, nothing, nothing, false_share, nothing
        )
    right = np.array([each.choice == each.target for each in attended], dtype=float)
    wrong = np.array([each.choice is not None for each in attended]) - right
    seconds = np.array([each.seconds for each in attended])
    n_targets = float(np.mean([each.n_targets for each in attended]))
    draws = _resamplings(attended)
    right_share = _share(right, draws)
    mean_s = float(seconds.mean())
    # A bootstrap sees no doubt in a perfect score, so the accuracy's own interval counts too.
    rates = [bit_rate(p / 100, n_targets, mean_s) for p in (right_share.low, right_share.high)]
    for draw in draws:
        rates += _middle(bit_rate(draw.means(right), n_targets, draw.means(seconds)))
    return Score(
        n_attended=len(attended),
        n_idle=len(idle),
        n_false=int(false.sum()),
        right=right_share,
        wrong=_share(wrong, draws),
        seconds=_covering(mean_s, [end for draw in draws for end in _middle(draw.means(seconds))]),
        false=false_share,
        bits_per_min=_covering(float(bit_rate(right.mean(), n_targets, mean_s)), rates),
    )


def bit_rate(
    right: float | np.ndarray, n_targets: float, seconds: float | np.ndarray
) -> np.ndarray:
    """Wolpaw's bits a minute for a share of right selections; 0 at or below chance."""
    missed = 1 - np.asarray(right)
    nats = (
        math.log(n_targets)
        + special.xlogy(right, right)
        + special.xlogy(missed, missed / max(n_targets - 1, 1))
    )
    bits = np.where(np.asarray(right) > 1 / n_targets, nats / math.log(2), 0.0)
    return bits * 60 / (seconds + PAUSE_S)


def wilson(count: float, total: int) -> Estimate:
    """A share in percent with Wilson's score interval."""
    if not total:
        return Estimate()
    centre = (count + _Z95**2 / 2) / (total + _Z95**2)
    half = _Z95 * math.sqrt(count * (total - count) / total + _Z95**2 / 4) / (total + _Z95**2)
    return _covering(
        100 * count / total, [100 * max(0, centre - half), 100 * min(1, centre + half)]
    )


@dataclass(frozen=True, eq=False)
class _Resampling:
    groups: np.ndarray
    """Each trial's group."""
    counts: np.ndarray
    """Shape (n_resamples, n_groups): how often each group is drawn."""

    def means(self, values: np.ndarray) -> np.ndarray:
        sums, sizes = np.bincount(self.groups, values), np.bincount(self.groups)
        return (self.counts @ sums) / (self.counts @ sizes)


def _resamplings(results: Sequence[Outcome]) -> list[_Resampling]:
    """Bootstraps over trials and, where there are several, over people."""
    if not results:
        return []
    random = np.random.default_rng(0)
    people = np.unique([each.person for each in results], return_inverse=True)[1]
    draws = []
    for groups in [np.arange(len(results)), *([people] if people.max() else [])]:
        n = groups.max() + 1
        draws.append(_Resampling(groups, random.multinomial(n, np.full(n, 1 / n), _N_RESAMPLES)))
    return draws


def _share(hits: np.ndarray, draws: list[_Resampling]) -> Estimate:
    plain = wilson(float(hits.sum()), hits.size)
    over_people = [end for draw in draws[1:] for end in _middle(100 * draw.means(hits))]
    return _covering(plain.value, [plain.low, plain.high, *over_people])


def _middle(values: np.ndarray) -> list:
    return list(np.percentile(values, [2.5, 97.5]))


def _covering(value: float, ends: list) -> Estimate:
    return Estimate(float(value), float(min(value, *ends)), float(max(value, *ends)))
