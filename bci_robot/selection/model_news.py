"""Tells the other nodes which models decode."""

from bci_robot.messages.study import ModelInUse
from bci_robot.runtime.component import Component, Messages
from bci_robot.selection.decoding import FreshStart


class ModelNews(Component):
    subscribes = (FreshStart,)
    publishes = (ModelInUse,)

    def handle(self, message: FreshStart, now_s: float) -> Messages:
        return [
            ModelInUse(
                *(model.paradigm, model.method, model.info.channels, model.info.rate_hz),
                *(model.quality.n_trials, model.quality.accuracy),
            )
            for model in message.models
        ]
