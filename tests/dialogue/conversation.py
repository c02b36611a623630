"""Drives a dialogue by hand."""

from bci_robot.config.sections.safety import AlarmSettings, SafetySettings
from bci_robot.dialogue.alarm import AlarmKeeper
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.home.home import load_home
from bci_robot.messages.dialogue import AlarmStatus, Selection
from bci_robot.messages.errands import Heartbeat, TaskProgress
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.runtime.loop import Loop
from tests.support import Tap

HOME = load_home()


class Conversation:
    def __init__(self, *others, watched=(), home=HOME, **safety):
        self.dialogue = Dialogue(home, safety=SafetySettings(**{"offer_quit": True, **safety}))
        self.component = DialogueComponent(self.dialogue, watched)
        keeper = AlarmKeeper(AlarmSettings(), self.dialogue.words, watched)
        self.tap = Tap(*{*DialogueComponent.publishes, *AlarmKeeper.publishes})
        self.loop = Loop([self.tap, self.component, keeper, *others]).__enter__()
        self.loop.publish(InputStatus(True), SetupStatus("use"), Odometry(Pose(0.0, 0.0)))
        self._x_m = 0.0

    @property
    def state(self):
        return self.dialogue.state

    @property
    def heartbeat(self):
        return self.tap.of(Heartbeat)[-1]

    @property
    def causes(self):
        return (self.tap.of(AlarmStatus) or [AlarmStatus()])[-1].causes

    def work(self, seconds, metres=0.0):
        """The robot reports on its errand, and drives along a line."""
        for _ in range(seconds):
            self._x_m += metres / seconds
            progress = TaskProgress(self.dialogue.awaited_id, "going", "kitchen")
            self.loop.publish(progress, Odometry(Pose(self._x_m, 0.0)))
            self.loop.run(1)
        return self

    def select(self, *cells, probability=1.0):
        for cell in cells:
            self.loop.publish(Selection(self.dialogue.offer.id, cell, probability))
        return self
