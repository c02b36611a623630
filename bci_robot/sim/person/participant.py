"""A simulated or recorded person who takes part in a study, and so wants what they are told to."""

import math
from typing import Any

import numpy as np

from bci_robot.messages.dialogue import Alarm, DialogueStatus, Offer
from bci_robot.messages.study import CueReply, StudyCue
from bci_robot.runtime.component import Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.person.scripted_user import ScriptedUser
from bci_robot.study.truth import right_cells

CARER_COMES_S = 30.0
LONGEST_STEP_S = 3600.0


class Participant(ScriptedUser):
    """Answers questions at random, and stands in for the carer who ends an alarm."""

    subscribes = (StudyCue, Offer, DialogueStatus, Alarm)
    publishes = (CueReply, Alarm)

    def __init__(self, seed: int = 0) -> None:
        super().__init__(())
        self._random = np.random.default_rng(seed)
        self._cue = StudyCue()
        self._cued_s = self._alarm_s = math.inf

    def start(self, now_s: float) -> Messages:
        self._cued_s = now_s
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Offer():
                self._offer = message
            case DialogueStatus():
                self._status = message
            case Alarm(active):
                self._alarm_s = min(self._alarm_s, now_s) if active else math.inf
            case StudyCue():
                self._cue, self._cued_s = message, now_s
                if message.answers:
                    return (CueReply(message.step, str(self._random.choice(message.answers))),)
        return ()

    def tick(self, now_s: float) -> Messages:
        if now_s - self._cued_s > LONGEST_STEP_S:
            raise BciRobotError("This person could not select for an hour. Check their recording.")
        return (Alarm(False),) if now_s - self._alarm_s >= CARER_COMES_S else ()

    def _wanted_cell(self) -> str:
        wanted = right_cells(self._cue, self._offer, self._status)
        return wanted[0] if wanted else ""
