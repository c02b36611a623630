"""What a recording's annotations say of its paradigm."""

from collections.abc import Sequence

from bci_robot.decoders.paradigm.base import Fit
from bci_robot.decoders.paradigm.lookup import all_paradigms
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording, Trial
from bci_robot.runtime.errors import BciRobotError


def paradigm_of_trial(
    recording: Recording, trial: Trial, at_least: Fit = Fit.FOR_WANT_OF_ANOTHER
) -> str | None:
    """None where nothing tells, as for an idle trial with no flashes."""
    if trial.question:
        return trial.question.paradigm
    fit, name = max((each.fit_of(recording, trial), each.name) for each in all_paradigms())
    return name if fit >= at_least else None


def paradigm_of(recordings: Sequence[Recording], unlabelled: bool = False) -> str:
    """The one paradigm of the labelled trials; or of `unlabelled` ones, if there are no others."""
    found = {
        paradigm
        for recording in recordings
        for trial in recording.trials
        if trial.target not in (IDLE, UNKNOWN) and (paradigm := paradigm_of_trial(recording, trial))
    }
    if unlabelled and not found:
        shown = ((each, trial) for each in recordings for trial in each.trials)
        found = {name for pair in shown if (name := paradigm_of_trial(*pair, Fit.BY_ITS_EVENTS))}
    if not found:
        raise BciRobotError(
            "No trial has a known target, so there is nothing to learn from. Calibration needs "
            "annotations such as trial/7, trial/13Hz or trial/left. For flashes and codes, "
            "--method unsupervised needs none."
        )
    if len(found) > 1:
        raise BciRobotError(
            f"The trials mix {' and '.join(sorted(found))}. Calibrate one paradigm at a time."
        )
    return found.pop()


def check_paradigm(recording: Recording, paradigm: str) -> None:
    """Refuse a recording that is plainly for another kind of model."""
    trials = [trial for trial in recording.trials if trial.question] or recording.trials
    found = {name for t in trials if (name := paradigm_of_trial(recording, t, Fit.BY_A_WORD))}
    if found and paradigm not in found:
        raise BciRobotError(
            f"The model is for {paradigm}, but the recording's trials are "
            f"{' and '.join(sorted(found))}. Use a model of the recording's paradigm."
        )
