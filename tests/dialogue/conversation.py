"""Drives a dialogue by hand."""

from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.dialogue.messages import Selection
from bci_robot.dialogue.part import DialoguePart
from bci_robot.loop import Loop
from bci_robot.robot.home import load_home
from bci_robot.robot.messages import Heartbeat
from bci_robot.session.messages import InputStatus, SetupStatus
from tests.support import Tap

HOME = load_home()


class Conversation:
    def __init__(self, *others, watched=(), home=HOME):
        self.dialogue = Dialogue(home)
        self.part = DialoguePart(self.dialogue, watched)
        self.tap = Tap(*DialoguePart.publishes)
        self.loop = Loop([self.tap, self.part, *others]).__enter__()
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
