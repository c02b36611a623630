import numpy as np

from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.loop import Loop
from bci_robot.selection.decoding import Decoding
from tests.decoders import synthetic
from tests.decoders.fitted import synthetic_model
from tests.support import Tap


def test_a_chunk_of_another_board_is_passed_over():
    model, test, tap = synthetic_model("imagery"), synthetic.later("imagery"), Tap(Decision)
    trial = test.trials[0]
    question = Question(trial.onset_s, model.targets, 3, forced=True, paradigm="imagery")
    with Loop([Decoding({"imagery": model}), tap]) as loop:
        loop.publish(test.info)
        loop.publish(Chunk(np.zeros((2, 4)), np.arange(-4, 0) / 128), Round(0), question)
        loop.publish(*test.chunks(64))
    assert [decision.choice for decision in tap.of(Decision)] == [trial.target]
