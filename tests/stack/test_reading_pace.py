from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import Offer
from bci_robot.messages.eeg import Chunk
from bci_robot.runtime.loop import Loop
from bci_robot.stack.nodes import build
from tests.support import Tap


def test_the_board_is_read_more_often_only_while_a_confirmation_is_asked():
    tap = Tap(Chunk)
    reads = []
    with Loop([*build("acquisition", Settings(eeg={"board": "simulated"})), tap]) as loop:
        for purpose in ("choose", "confirm", "stop"):
            loop.publish(Offer(len(reads), purpose))
            before = len(tap.timed)
            loop.run(2)
            reads.append(len(tap.timed) - before)
    assert reads[1] > 3.5 * max(reads[0], reads[2]) and min(reads) >= 48
    assert sum(len(chunk.times_s) for chunk in tap.of(Chunk)) >= 250 * 6 - 11
