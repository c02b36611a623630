"""What a recording's annotations say of its paradigm and targets."""

import re
from collections.abc import Iterable, Sequence

from bci_robot.eeg.frequency_targets import by_frequency
from bci_robot.messages.stimulus import Paradigm
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.runtime.errors import BciRobotError

_FREQUENCY = re.compile(r"\d+(\.\d*)?Hz")


def paradigm_of_trial(recording: Recording, trial: Trial) -> Paradigm | None:
    """None where nothing tells, as for an idle trial with no flashes."""
    if trial.question:
        return trial.question.paradigm
    if recording.flashes_in(trial):
        return "p300"
    if trial.target in (IDLE, UNKNOWN):
        return None
    return "ssvep" if _FREQUENCY.fullmatch(trial.target) else "imagery"


def paradigm_of(recordings: Sequence[Recording]) -> Paradigm:
    """The one paradigm of the labelled trials."""
    found = {
        paradigm
        for recording in recordings
        for trial in recording.trials
        if trial.target not in (IDLE, UNKNOWN) and (paradigm := paradigm_of_trial(recording, trial))
    }
    if not found:
        raise BciRobotError(
            "No trial has a known target, so there is nothing to learn from. Calibration needs "
            "annotations such as trial/7, trial/13Hz or trial/left."
        )
    if len(found) > 1:
        raise BciRobotError(
            f"The trials mix {' and '.join(sorted(found))}. Calibrate one paradigm at a time."
        )
    return found.pop()


def targets_of(recordings: Sequence[Recording], paradigm: Paradigm) -> tuple[str, ...]:
    """What could be selected: the items flashed, or the frequencies or classes cued."""
    if paradigm == "p300":
        return item_names(i for each in recordings for flash in each.flashes for i in flash.items)
    targets = {trial.target for each in recordings for trial in each.trials} - {IDLE, UNKNOWN}
    return by_frequency(targets) if paradigm == "ssvep" else tuple(sorted(targets))


def item_names(items: Iterable[int]) -> tuple[str, ...]:
    return tuple(str(item) for item in sorted(set(items)))


def check_paradigm(recording: Recording, paradigm: Paradigm) -> None:
    """Refuse a recording that is plainly for another kind of model."""
    if any(trial.question for trial in recording.trials):
        found = {trial.question.paradigm for trial in recording.trials if trial.question}
    else:
        # Item numbers with no flashes, or an unknown target, say nothing of the paradigm.
        found = {
            kind
            for trial in recording.trials
            if (kind := paradigm_of_trial(recording, trial))
            and (kind != "imagery" or trial.target[:1].isalpha())
        }
    if found and paradigm not in found:
        raise BciRobotError(
            f"The model is for {paradigm}, but the recording's trials are "
            f"{' and '.join(sorted(found))}. Use a model of the recording's paradigm."
        )
