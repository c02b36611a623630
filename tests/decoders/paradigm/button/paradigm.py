from dataclasses import replace

from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.runtime.component import Component
from tests.decoders.paradigm.hum.decoder import Loudest
from tests.decoders.paradigm.hum.paradigm import Hum


class Listener(Component):
    subscribes = (Question, Chunk)
    publishes = (Decision,)

    def __init__(self):
        self.selector, self.round_id = Loudest(200.0), 0

    def handle(self, message, now_s):
        if isinstance(message, Question):
            self.selector.begin(message)
            self.round_id = message.round_id
        elif decision := self.selector.push(message):
            return (replace(decision, round_id=self.round_id),)
        return ()


class Button(Hum):
    name, calibration = "button", None

    def answerers(self, settings):
        return [Listener()]


PARADIGM = Button()
