import numpy as np

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.selector import Selector
from bci_robot.messages.decoding import Decision, Evidence, Quality


class Loudest(Selector):
    def __init__(self, threshold_uv):
        self.threshold_uv, self.question = threshold_uv, None

    def begin(self, question):
        self.question = question

    def cancel(self):
        self.question = None

    def push(self, chunk):
        question, now_s = self.question, chunk.times_s[-1]
        if not question or now_s < question.onset_s + 0.6:
            return None
        self.question, n_targets = None, len(question.targets)
        sizes_uv = np.abs(chunk.data_uv[:n_targets]).max(axis=1)
        choice = question.targets[sizes_uv.argmax()] if sizes_uv.max() > self.threshold_uv else ""
        return Decision(choice, 1.0, now_s, Evidence((0.0,) * n_targets, 1.0))

    def finish(self):
        return None

    def evidence(self):
        return None


class HumDecoder(Decoder):
    paradigm = "hum"

    def calibrate(self, recordings):
        self.threshold_uv_ = float(np.nanmax(recordings[0].data_uv)) / 2
        return Quality(True, 1.0, 0.6, len(recordings[0].trials))

    def selector(self):
        return Loudest(self.threshold_uv_)
