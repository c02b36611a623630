"""Cross-validation of any decoder over whole trials, through the one causal path."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bci_robot.decoders.model import Model, calibrate_decoder
from bci_robot.decoders.offline import decode
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.runtime.errors import BciRobotError

_FOLDS = 4
_REPETITIONS = (1, 2, 3, 5, 7, 10, 15, 20, 30)
_N_DURATIONS = 6

Answers = list[tuple[str, str | None]]
"""Each attended trial's target, and the choice."""


@dataclass(frozen=True)
class Curve:
    unit: str
    """Either "repetitions" or "seconds"."""
    answers: dict[float, Answers]
    """Forced choices after each length of trial, shortest first."""


def learning_curve(model: Model, recordings: Sequence[Recording]) -> Curve:
    """Forced choices in ever longer parts of each trial, by models that never saw that trial.

    `recordings` are as `model.prepare` returns them.
    """
    counted = paradigm_named(model.paradigm).stimulus == "flashes"
    lengths = _repetitions(recordings) if counted else _durations_s(model.trial_s)
    answers: dict[float, Answers] = {length: [] for length in lengths}
    if not (folds := _folds(recordings)):
        raise BciRobotError("No trial has a known target, so there is nothing to score.")
    for fold in folds:
        rest = [
            replace(each, trials=tuple(t for t in each.trials if (index, t.onset_s) not in fold))
            for index, each in enumerate(recordings)
        ]
        fitted = calibrate_decoder(model.decoder, rest, model.method)
        for index, recording in enumerate(recordings):
            held = [each for each in recording.trials if (index, each.onset_s) in fold]
            held.sort(key=lambda trial: trial.onset_s)
            for length in lengths if held else ():
                trials = tuple(_shortened(recording, each, length, counted) for each in held)
                rows = decode(fitted, replace(recording, trials=trials), forced=True)
                answers[length] += [(t.target, r.choice) for t, r in zip(held, rows, strict=True)]
    return Curve("repetitions" if counted else "seconds", answers)


def _folds(recordings: Sequence[Recording]) -> list[set[tuple[int, float]]]:
    """Attended trials, by recording and onset, dealt out so that each fold has each target."""
    trials = sorted(
        (trial.target, index, trial.onset_s)
        for index, recording in enumerate(recordings)
        for trial in recording.trials
        if trial.target not in (IDLE, UNKNOWN)
    )
    return [{each[1:] for each in trials[fold::_FOLDS]} for fold in range(min(_FOLDS, len(trials)))]


def _durations_s(trial_s: float) -> list[float]:
    steps_s = np.round(np.linspace(min(1.0, trial_s), trial_s, _N_DURATIONS)[:-1] * 4) / 4
    return sorted({*steps_s[(steps_s > 0) & (steps_s < trial_s)].tolist(), trial_s})


def _repetitions(recordings: Sequence[Recording]) -> list[float]:
    counts = [
        len(flashes) // _cycle(recording, trial)
        for recording in recordings
        for trial in recording.trials
        if (flashes := recording.flashes_in(trial))
    ]
    most = max(1, int(np.median(counts)))
    return [*(each for each in _REPETITIONS if each < most), most]


def _cycle(recording: Recording, trial: Trial) -> int:
    """The flashes in one repetition."""
    groups = [flash.items for flash in recording.flashes_in(trial)]
    if 2 * len(set(groups)) <= len(groups):
        return len(set(groups))
    # The groups keep changing: a repetition is what it takes to light every item.
    n_items = len({item for group in groups for item in group})
    return max(1, round(n_items * len(groups) / max(1, sum(map(len, groups)))))


def _shortened(recording: Recording, trial: Trial, length: float, counted: bool) -> Trial:
    duration_s = length
    if counted:
        later = recording.flashes_in(trial)[int(length) * _cycle(recording, trial) :]
        duration_s = later[0].onset_s - trial.onset_s if later else trial.duration_s
    duration_s = min(duration_s, trial.duration_s)
    return replace(trial, duration_s=duration_s, question=None, withdrawn=False)
