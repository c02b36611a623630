"""How a real person's recorded trials stand in for their answer to a live round."""

from bci_robot.messages.stimulus import Flash, Round
from bci_robot.recordings.recording import IDLE, Recording, Trial


class Replay:
    """Plays a trial with the wanted target. For no target: an idle trial, or failing that any."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording

    def candidates(self, round_: Round, target: str) -> list[Trial]:
        """The trials that could be played. With none and no target, the tape just plays on."""
        found = [trial for trial in self.recording.trials if trial.target == (target or IDLE)]
        return found if found or target else list(self.recording.trials)

    def flashes(self, round_: Round, target: str, trial: Trial | None) -> list[Flash]:
        """What to report as shown: in the recording's time, or from 0 if there is no trial."""
        return []
