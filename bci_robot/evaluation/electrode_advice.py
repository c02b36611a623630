"""Which electrodes a lab can leave off."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.ssvep.swarm.channels import usual_pair
from bci_robot.decoders.ssvep.swarm.validation import Choice, Study, on_channels
from bci_robot.evaluation.scoring import bit_rate, wilson
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

TOLERATED_LOSS = 0.05
_QUICKLY_EXHAUSTED = 10


@dataclass(frozen=True)
class HeldOutChoices:
    """Forced choices on trials that played no part in choosing the electrodes or in calibrating."""

    electrodes: str
    decoder: str
    n_electrodes: float
    right_percent: float
    low_percent: float
    high_percent: float
    bits_per_min: float


@dataclass(frozen=True)
class Advice:
    keep: tuple[str, ...]
    leave_off: tuple[str, ...]
    dead: tuple[str, ...]
    note: str
    fold_shares: dict[str, float]
    """How often the folds' searches chose each electrode."""
    n_trials: int
    held_out: tuple[HeldOutChoices, ...]


def advise(
    recordings: Sequence[Recording],
    search: str = "ants",
    criterion: str = "cca",
    seed: int = 0,
    progress: Callable[[str], None] = lambda step: None,
) -> Advice:
    study = Study(recordings, criterion)
    choices = compare_searches(study, search, seed, progress)
    progress("the default decoder")
    by_default = {name: with_default_decoder(study, choices[name]) for name in ("all", search)}
    if not any(study.beats_chance(each.right) for each in (choices["all"], by_default["all"])):
        raise BciRobotError(
            "Even all electrodes together do no better than chance, so none can be ranked. "
            "Check the contacts at the back of the head and the lights, and record again."
        )
    mask = study.choose(search, seed)
    picked = tuple(name for name, kept in zip(study.channels, mask, strict=True) if kept)
    loss = max(
        each["all"].right.mean() - each[search].right.mean() for each in (choices, by_default)
    )
    keep, note = picked, ""
    if loss > TOLERATED_LOSS:
        keep = study.channels
        note = (
            f"The search picks {', '.join(picked)}, but on held-out trials its picks "
            f"lose {100 * loss:.0f} points of accuracy."
        )
    return Advice(
        keep,
        tuple(name for name in study.channels if name not in keep),
        tuple(name for name in recordings[0].info.channels if name not in study.channels),
        note,
        dict(zip(study.channels, choices[search].fold_masks.mean(axis=0).tolist(), strict=True)),
        len(study.lights),
        (
            *(_figures(study, name, criterion, each) for name, each in choices.items()),
            *(_figures(study, name, "default", each) for name, each in by_default.items()),
        ),
    )


def compare_searches(
    study: Study, wanted: str, seed: int, progress: Callable[[str], None]
) -> dict[str, Choice]:
    n_channels = len(study.channels)
    choices = {"all": study.fixed(range(n_channels))}
    if pair := usual_pair(study.channels):
        choices["O1+O2"] = study.fixed(pair)
    searches = [wanted, "ants", "particles", "greedy", "random"]
    for search in dict.fromkeys(searches + ["exhaustive"] * (n_channels <= _QUICKLY_EXHAUSTED)):
        progress(search)
        choices[search] = study.searched(search, seed)
    return choices


def with_default_decoder(study: Study, choice: Choice) -> Choice:
    """The same electrodes under the decoder that the live stack uses, calibrated in each fold."""
    right = np.zeros(len(study.lights), dtype=bool)
    for fold, mask in enumerate(choice.fold_masks):
        rows, left_out = np.array(study.rows)[mask].tolist(), study.folds == fold
        model = calibrate(_holding(study, ~left_out, rows))
        right[left_out] = [
            row.choice == trial.target
            for recording in _holding(study, left_out, rows)
            for row, trial in zip(
                decode(model, recording, forced=True), recording.trials, strict=True
            )
        ]
    return replace(choice, right=right)


def _holding(study: Study, chosen: np.ndarray, rows: list[int]) -> list[Recording]:
    trials: dict[Recording, list] = {}
    for index in np.flatnonzero(chosen):
        recording, trial = study.trials[index]
        whole = replace(trial, duration_s=study.trial_s, question=None)
        trials.setdefault(recording, []).append(whole)
    return [replace(on_channels(each, rows), trials=tuple(trials[each])) for each in trials]


def _figures(study: Study, name: str, decoder: str, choice: Choice) -> HeldOutChoices:
    share = wilson(int(choice.right.sum()), len(choice.right))
    rate = bit_rate(choice.right.mean(), len(study.targets), study.trial_s)
    n_electrodes = float(choice.fold_masks.sum(axis=1).mean())
    return HeldOutChoices(
        name, decoder, n_electrodes, share.value, share.low, share.high, float(rate)
    )
