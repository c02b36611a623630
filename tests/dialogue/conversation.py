"""Drives a dialogue by hand."""

from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.home.home import load_home
from bci_robot.messages.dialogue import Selection
from bci_robot.messages.errands import Heartbeat
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.runtime.loop import Loop
from tests.support import Tap

HOME = load_home()


class Conversation:
    def __init__(self, *others, watched=(), home=HOME):
        self.dialogue = Dialogue(home)
        self.component = DialogueComponent(self.dialogue, watched)
        self.tap = Tap(*DialogueComponent.publishes)
        self.loop = Loop([self.tap, self.component, *others]).__enter__()
        self.loop.publish(InputStatus(True), SetupStatus("use"))

    @property
    def state(self):
        return self.dialogue.state

    @property
    def heartbeat(self):
        return self.tap.of(Heartbeat)[-1]

    def select(self, *cells, probability=1.0):
        for cell in cells:
            self.loop.publish(Selection(self.dialogue.offer.id, cell, probability))
        return self
