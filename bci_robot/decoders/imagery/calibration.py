"""What imagery calibrations share: the trials, honest probabilities and the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.imagery.blocks import Band, Blocks, band_passed, cut_blocks, loud_powers
from bci_robot.decoders.window_quality import Course, beats_chance, forced_accuracy
from bci_robot.decoders.windows import labelled_windows, live_part
from bci_robot.eeg.electrodes import scalp_row
from bci_robot.messages.decoding import Quality
from bci_robot.recordings.recording import IDLE, Recording
from bci_robot.runtime.errors import BciRobotError

N_FOLDS = 5
FEWEST_TRIALS = 3
_LOWEST_RATE_HZ = 80.0
_MOST_CHANNELS = 16
_MOST_UNNAMED = 64
"""Memory grows with the square of the channels, and a calibration has too few trials for more."""
_MU_BAND_HZ = (8.0, 14.0)
_LEAST_ABOVE_CHANCE = 0.15
_RELIABLE = 0.7


@dataclass(frozen=True, eq=False)
class CleanTrials:
    """The labelled trials that are mostly clean."""

    blocks: list[Blocks]
    labels: np.ndarray
    """Each trial's index into `classes`; -1 for idle."""
    classes: tuple[str, ...]
    rows: list[int]
    """The recording's channels that the blocks hold."""
    loud_powers: np.ndarray
    over_motor_cortex: bool


def imagery_trials(
    recordings: Sequence[Recording], bands_hz: Sequence[Band], order: int
) -> CleanTrials:
    windows_uv, names = labelled_windows(recordings)
    info = recordings[0].info
    classes = tuple(sorted(set(names.tolist()) - {IDLE}))
    if len(classes) < 2:
        raise BciRobotError("Imagery needs trials of two classes or more, such as left and right.")
    if info.rate_hz < _LOWEST_RATE_HZ:
        raise BciRobotError(
            f"{info.rate_hz:g} samples a second is too few for imagery. "
            f"Record at {_LOWEST_RATE_HZ:g} Hz or more."
        )
    alive = np.mean([live_part(each, info.rate_hz)[0] for each in windows_uv], axis=0)
    rows = np.flatnonzero(alive > 0.75 * alive.max()).tolist() or list(range(len(alive)))
    motor = [row for row in rows if scalp_row(info.channels[row]) in ("c", "fc", "cp")]
    if len(rows) > _MOST_CHANNELS and len(motor) >= 6:
        rows = motor
    if len(rows) > _MOST_UNNAMED:
        rows = _likeliest(rows, motor, windows_uv, info.rate_hz)
    blocks = [cut_blocks(each[rows], bands_hz, info.rate_hz, order) for each in windows_uv]
    labels = np.array([classes.index(name) if name != IDLE else -1 for name in names])
    kept = [i for i, each in enumerate(blocks) if each.live.all() and each.whole.any()]
    loud = loud_powers([blocks[i] for i in kept]) if kept else np.empty(0)
    kept = [i for i in kept if blocks[i].clean(loud).mean() >= 0.5]
    for label, name in enumerate(classes):
        if np.sum(labels[kept] == label) < FEWEST_TRIALS:
            raise BciRobotError(
                f"Fewer than {FEWEST_TRIALS} trials of {name[:40]!r} hold a clean signal. "
                "Check the electrodes, and record 20 trials or more of each class."
            )
    return CleanTrials([blocks[i] for i in kept], labels[kept], classes, rows, loud, bool(motor))


def _likeliest(
    rows: list[int], motor: list[int], windows_uv: Sequence[np.ndarray], rate_hz: float
) -> list[int]:
    """The motor channels, those whose mu rhythm varies most between trials, and an even spread.

    The trials' labels play no part, so that cross-validation stays honest.
    """
    powers = [band_passed(each[rows], _MU_BAND_HZ, rate_hz, 2).var(axis=1) for each in windows_uv]
    low, high = np.percentile(np.log(np.maximum(powers, 1e-30)), [20, 80], axis=0)
    varied = np.take(rows, np.argsort(low - high)[: _MOST_UNNAMED // 2]).tolist()
    chosen = list(dict.fromkeys(motor + varied))[:_MOST_UNNAMED]
    rest = [row for row in rows if row not in chosen]
    places = np.linspace(0, len(rest) - 1, _MOST_UNNAMED - len(chosen)).astype(int)
    return sorted(chosen + [rest[place] for place in places])


def judge(courses: Sequence[Course], trials: CleanTrials) -> Quality:
    """The verdict on forced choices, which is how the dialogue asks."""
    accuracy = forced_accuracy(courses)
    seconds = float(np.mean([each.seconds[-1] for each in courses if each.target >= 0]))
    promising = accuracy >= 1 / len(trials.classes) + _LEAST_ABOVE_CHANCE
    usable = promising and beats_chance(courses)
    if usable:
        cause = "" if accuracy >= _RELIABLE else "each choice will take many trials: practise more"
    elif not trials.over_motor_cortex:
        cause = "no channel is known to lie over the motor cortex: use C3, Cz and C4, so named"
    elif promising:
        cause = "too few trials to tell this accuracy from luck: record more of each class"
    else:
        cause = (
            "the classes cannot be told apart: check the electrodes at C3 and C4, imagine the "
            "feel of the movement rather than its look, and practise with feedback"
        )
    return Quality(usable, accuracy, seconds, len(courses), cause)


def class_indices(classes: Sequence[str], targets: Sequence[str]) -> list[int]:
    for target in targets:
        if target not in classes:
            raise BciRobotError(
                f"The model knows the classes {', '.join(classes)}, and not {target[:40]!r}. "
                "Calibrate with that class."
            )
    return [classes.index(target) for target in targets]
