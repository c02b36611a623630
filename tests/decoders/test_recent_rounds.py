import pytest

from bci_robot.decoders.recent_rounds import RecentRounds, Ways
from bci_robot.messages.decoding import Question

MENU = Question(0.0, ("0", "1"), 5.0)
STOP = Question(0.0, ("0", "1"), 5.0, certainty=0.99)
CHOICE, CALM, STRAY = Ways(1, 1e-3, 1e-3), Ways(1e-3, 1, 1e-3), Ways(1e-3, 1e-3, 1)


def after(*rounds, question=MENU):
    recent = RecentRounds(0.25)
    for each in rounds:
        recent.note(question, each == CHOICE, each)
    return recent


def test_a_spell_of_rest_makes_idleness_likely_and_one_choice_undoes_most_of_it():
    assert after(*[CALM] * 6).prior(MENU).attending < 0.2
    assert after(*[CALM] * 600, CHOICE, CHOICE).prior(MENU).attending > 0.5
    assert after(*[CHOICE] * 600).prior(MENU).calm > 0.14
    assert sum(after(CALM, STRAY, CHOICE).prior(MENU)) == pytest.approx(1)


def test_no_run_of_silences_makes_stop_harder():
    usual = after(CHOICE).prior(STOP).attending
    assert after(CHOICE, *[CALM] * 50).prior(STOP).attending >= 0.99 * usual
    assert after(*[STRAY] * 50, question=STOP).prior(STOP) == after().prior(STOP)


def test_only_responses_that_fit_no_target_show_a_misfit():
    assert after(STRAY, STRAY).misread
    assert not after(*[CALM] * 50).misread
    assert not after(STRAY, STRAY, CHOICE, CHOICE, CHOICE).misread
