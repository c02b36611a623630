"""What tasks can use besides the base: a voice, a tray, a camera and a lab's own servers."""

from functools import cached_property
from typing import Any

from bci_robot.config.sections.camera import CameraSettings
from bci_robot.config.sections.robot import RobotSettings
from bci_robot.home.home import Home
from bci_robot.home.words import Words
from bci_robot.messages import calls, pictures, skills
from bci_robot.messages.sensors import CameraFrame
from bci_robot.robot.album import Album
from bci_robot.robot.calls import LabCalls
from bci_robot.robot.cargo import Cargo
from bci_robot.robot.senses import Senses

HEARD = (
    *(calls.CallFeedback, calls.CallResult, skills.Loaded, skills.Carrying),
    *(CameraFrame, pictures.CameraAudience),
)
SENT = (
    *(calls.Call, calls.CallCancel, skills.CancelIgnored, skills.RobotSpeech, skills.LoadWanted),
    *(pictures.CameraWanted, pictures.CameraView, pictures.FoundPicture, pictures.SeenObjects),
)


class Equipment:
    """What it wants sent collects in `outbox`. `speed` is the stack's seconds per real second."""

    def __init__(
        self,
        home: Home,
        senses: Senses,
        outbox: list[Any],
        robot: RobotSettings,
        camera: CameraSettings,
        speed: float,
    ) -> None:
        self.now_s = 0.0
        self.helper_wait_s = robot.helper_wait_s
        self.calls = LabCalls(outbox, speed)
        self.cargo = Cargo()
        self.album = Album(home, senses, camera, outbox, speed)
        self._home = home
        self._outbox = outbox
        self._keeps_pictures = camera.keep_pictures

    @cached_property
    def words(self) -> Words:
        return Words(self._home.language, self._home.words)

    def start(self) -> None:
        self.want_load("")
        self.album.start()

    def hear(self, message: Any, now_s: float) -> None:
        self.now_s = now_s
        match message:
            case calls.CallFeedback() | calls.CallResult():
                self.calls.hear(message, now_s)
            case skills.Loaded() | skills.Carrying():
                self.cargo.hear(message, now_s)
            case CameraFrame():
                self.album.take(message, now_s)
            case pictures.CameraAudience(present):
                self.album.has_audience = present or self._keeps_pictures

    def tick(self, now_s: float, on_errand: bool) -> None:
        self.now_s = now_s
        self.calls.tick(now_s)
        self.album.tick(now_s, on_errand)

    def say(self, text: str) -> None:
        self._outbox.append(skills.RobotSpeech(text))

    def want_load(self, object_id: str) -> None:
        self._outbox.append(skills.LoadWanted(object_id, self._home.label(object_id)))
