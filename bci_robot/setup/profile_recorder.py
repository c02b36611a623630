"""Records into the folder of whoever is wearing the headset."""

from typing import Any

from bci_robot.decoders.model import Model
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.setup import SetupStatus
from bci_robot.messages.stimulus import Round
from bci_robot.recordings.recorder import Recorder
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.jobs import Jobs
from bci_robot.selection.decoding import FreshStart
from bci_robot.setup.profiles import Profile


class ProfileRecorder(Component):
    """One recording for each fresh start, with the models that decoded it saved beside it."""

    subscribes = (*Recorder.subscribes, SetupStatus, FreshStart)
    publishes = Recorder.publishes
    period_s = Recorder.period_s

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._user = ""
        self._round = Round(0)
        self._recorder: Recorder | None = None
        self._unsaved: tuple[Model, ...] = ()

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case FreshStart():
                ended = self._recorder.end_file() if self._recorder else ()
                self._recorder = Recorder(Profile.of(self._user).recordings, self._jobs.at_once)
                self._recorder.handle(message.info, now_s)
                self._recorder.handle(self._round, now_s)
                self._unsaved = message.models
                return ended
            case SetupStatus():
                self._user = message.user
                return ()
            case StreamInfo():
                return ()
            case Round():
                self._round = message
        return self._recorder.handle(message, now_s) if self._recorder else ()

    def tick(self, now_s: float) -> Messages:
        if self._recorder is None:
            return ()
        news = self._recorder.tick(now_s)
        if path := self._recorder.path:
            for model in self._unsaved:  # the recorder is the one to report a full disk
                self._jobs.start(model.save, path.with_suffix(f".{model.paradigm}.model"))
            self._unsaved = ()
        return news

    def close(self, now_s: float) -> Messages:
        return self._recorder.close(now_s) if self._recorder else ()
