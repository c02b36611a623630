"""Records into the folder of whoever is wearing the headset."""

from typing import Any

from bci_robot.eeg.messages import StreamInfo
from bci_robot.eeg.recorder import Recorder
from bci_robot.parts import Messages, Part
from bci_robot.session.messages import SetupStatus
from bci_robot.session.profiles import Profile


class ProfileRecorder(Part):
    """Starts a new recording for each user, so that nobody's EEG lands in another's profile."""

    subscribes = (*Recorder.subscribes, SetupStatus)
    publishes = Recorder.publishes
    period_s = Recorder.period_s

    def __init__(self) -> None:
        self._user = ""
        self._info: StreamInfo | None = None
        self._recorder = Part()

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, StreamInfo):
            self._info = message
        if not isinstance(message, SetupStatus):
            return self._recorder.handle(message, now_s)
        user = "" if message.step == "board" else message.user
        if user == self._user:
            return ()
        replies = list(self._recorder.close(now_s))
        self._user = user
        self._recorder = Recorder(Profile.of(user).recordings) if user else Part()
        replies += self._recorder.start(now_s)
        return [*replies, *(self._recorder.handle(self._info, now_s) if self._info else ())]

    def tick(self, now_s: float) -> Messages:
        return self._recorder.tick(now_s)

    def close(self, now_s: float) -> Messages:
        return self._recorder.close(now_s)
