"""Making recordings ready for a decoder to learn from."""

from collections.abc import Sequence
from dataclasses import replace

from bci_robot.decoders.adapting import adapt_recording
from bci_robot.decoders.labels import paradigm_of_trial
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import UNKNOWN, Recording
from bci_robot.runtime.errors import BciRobotError


def prepare(
    recordings: Sequence[Recording], info: StreamInfo, paradigm: str, unlabelled: bool = False
) -> list[Recording]:
    """The recordings in µV with the channels and rate of `info`, and their labelled trials.

    With `unlabelled`, the others are kept too.
    """
    prepared = []
    for recording in recordings:
        trials = tuple(
            trial
            for trial in recording.trials
            if (unlabelled or trial.target != UNKNOWN)
            and paradigm_of_trial(recording, trial) in (paradigm, None)
        )
        if trials:
            prepared.append(adapt_recording(replace(recording, trials=trials), info, paradigm))
    if not prepared:
        raise BciRobotError(f"No {paradigm} trial has a known target. Check the recordings.")
    return prepared
