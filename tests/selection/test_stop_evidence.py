"""Which way the rounds for Stop lean."""

import pytest

from bci_robot.messages.decoding import Evidence, Question
from bci_robot.messages.dialogue import Cell, Offer, StopEvidence
from bci_robot.messages.stimulus import Option, Round
from bci_robot.selection.stop_evidence import StopEvidenceMonitor

OPTIONS = (Option("0", ("stop",)), Option("1"), Option("2", ("help",)))
PRIOR, REST = (0.6, 0.1, 0.05, 0.25), (0.02, 0.01, 0.02, 0.95)
STOP, HELP, BLANK = (0.85, 0, 0, 0.15), (0, 0, 0.9, 0.1), (0, 0.99, 0, 0.01)


def leanings(*rounds, purpose="stop", forced=False, monitor=None):
    monitor, heard = monitor or StopEvidenceMonitor(), []
    for number, readings in enumerate(rounds, start=1):
        for message in (
            Offer(number, purpose, (Cell("stop", "Stop"), Cell("help", "Help"))),
            Round(number, options=OPTIONS),
            Question(0.0, ("0", "1", "2"), 10.0, forced=forced, round_id=number),
            *(Evidence(each[:3], each[3], number) for each in readings),
            Evidence(STOP[:3], STOP[3], number - 1),  # late news of the round before
        ):
            heard += monitor.handle(message, 0.0)
    return [each.leaning for each in heard]


@pytest.mark.parametrize(
    ("rounds", "expected"),
    [
        ([[PRIOR, REST], [PRIOR, PRIOR]], ["unclear", "rest"]),
        ([[PRIOR, REST, STOP], [PRIOR]], ["unclear", "rest", "stop"]),
        ([[PRIOR, STOP, (0.3, 0, 0, 0.7), REST]], ["unclear", "stop", "unclear", "rest"]),
        ([[PRIOR, REST, HELP]], ["unclear", "rest", "stop"]),
        (
            [[PRIOR, (1e-9, 0, 0, 1), (1e-8, 0, 0, 1), (1e-6, 0, 0, 1), (1e-12, 0, 0, 1)]],
            ["unclear", "rest", "unclear", "rest"],
        ),
        ([[PRIOR, (1e-9, 0, 0, 1)], [PRIOR]], ["unclear", "rest"]),
        ([[PRIOR, BLANK], [PRIOR]], ["unclear"]),
    ],
)
def test_a_leaning_outlasts_its_round_until_the_evidence_contradicts_it(rounds, expected):
    assert leanings(*rounds) == expected


def test_rounds_that_cannot_show_rest_say_nothing():
    assert not leanings([PRIOR, STOP], forced=True)
    assert not leanings([(0.5, 0.3, 0.2, 0.0), (0.9, 0.1, 0.0, 0.0)])
    assert not leanings([PRIOR, STOP], purpose="confirm")


def test_rest_in_one_errand_proves_nothing_of_the_next():
    monitor = StopEvidenceMonitor()
    leanings([PRIOR, REST], monitor=monitor)
    assert monitor.handle(Offer(9), 0.0) == (StopEvidence("unknown"),)
    assert leanings([PRIOR], monitor=monitor) == ["unclear"]
