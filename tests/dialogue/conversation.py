"""Drives a dialogue by hand."""

from bci_robot.config.sections.safety import AlarmSettings, SafetySettings
from bci_robot.dialogue.alarm import AlarmKeeper
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.hosting import HostingDialogue, QuestionDesk
from bci_robot.home.home import load_home
from bci_robot.messages.asking import AskRequest
from bci_robot.messages.dialogue import AlarmStatus, Cell, Selection
from bci_robot.messages.errands import Heartbeat, TaskProgress
from bci_robot.messages.navigation import Odometry, Pose
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.runtime.loop import Loop
from tests.support import Tap

HOME = load_home()
DRINKS = (Cell("tea", "Tea", "drink"), Cell("help", ""))


class Conversation:
    def __init__(self, *others, watched=(), home=HOME, has_robot=True, **safety):
        safety = SafetySettings(**{"offer_quit": True, **safety})
        self.dialogue = HostingDialogue(home, safety=safety, has_robot=has_robot)
        self.component = DialogueComponent(self.dialogue, watched)
        keeper = AlarmKeeper(AlarmSettings(), self.dialogue.words, watched)
        self.tap = Tap(
            *{*DialogueComponent.publishes, *AlarmKeeper.publishes}, *QuestionDesk.publishes
        )
        desk = QuestionDesk(self.dialogue)
        self.loop = Loop([self.tap, self.component, desk, keeper, *others]).__enter__()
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

    def ask(self, id="q", prompt="What to drink?", choices=DRINKS, **options):
        self.loop.publish(AskRequest(id, prompt, choices, **options))
        self.loop.run(0.1)
        return self

    def select(self, *cells, probability=1.0):
        for cell in cells:
            self.loop.publish(Selection(self.dialogue.offer.id, cell, probability))
        return self
