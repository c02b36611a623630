"""Another program's questions."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_robot.dialogue.open_question import PEACE_S
from bci_robot.dialogue.states import HOSTING
from bci_robot.messages.asking import AskCancel, AskProgress, AskResult
from bci_robot.messages.dialogue import Cell, Speech
from bci_robot.messages.errands import Stop, TaskRequest
from bci_robot.messages.setup import SetupStatus
from tests.dialogue.conversation import Conversation


def awake(**options):
    return Conversation(**options).select("wake")


def offered(talk):
    return [cell.id for cell in talk.dialogue.offer.cells]


def outcomes(talk):
    return [each.outcome for each in talk.tap.of(AskResult)]


def test_an_answer_is_given_only_once_the_person_has_confirmed_it():
    talk = awake().ask()
    assert offered(talk) == ["answer.tea", "answer.help", "decline", "stop", "help"]
    assert talk.dialogue.status.words == "What to drink?" == talk.tap.of(Speech)[-1].text
    talk.select("answer.help", "no").select("answer.tea", probability=0.97)
    assert offered(talk) == ["yes", "no", "stop", "help"]
    assert talk.dialogue.status.prompt == "Tea: is that your answer?"
    assert not outcomes(talk) and not talk.causes
    talk.select("yes")
    assert talk.tap.of(AskResult) == [AskResult("q", "answered", "tea", 0.97)]
    assert [each.phase for each in talk.tap.of(AskProgress)] == ["asking", "confirming"] * 2
    assert talk.state == "choosing"


def test_a_program_may_do_without_the_confirmation():
    talk = awake().ask(skip_confirmation=True).select("answer.tea", probability=0.9)
    assert talk.tap.of(AskResult) == [AskResult("q", "answered", "tea", 0.9)]


@pytest.mark.parametrize("before", [(), ("answer.tea",)])
def test_help_and_stop_work_throughout_a_question(before):
    talk = awake().ask().select(*before, "help")
    assert (outcomes(talk), talk.causes) == (["help"], ("help",))
    talk = awake().ask().select(*before, "stop")
    assert (outcomes(talk), talk.tap.of(Stop)) == (["stopped"], [Stop("eeg")])
    talk = awake().ask().select(*before)
    talk.loop.publish(Stop("page"))
    assert (outcomes(talk), talk.state) == (["stopped"], "choosing")


def test_a_person_who_declines_gets_their_own_menu_for_a_while():
    talk = awake().ask().select("decline").ask("again")
    talk.loop.run(PEACE_S - 1)
    assert outcomes(talk) == ["declined"] and "say" in offered(talk)
    talk.loop.run(2)
    assert talk.state == "answering"


@pytest.mark.parametrize(
    ("busy_with", "way_back"),
    [
        ((), ("wake",)),
        (("wake", "kitchen"), ("no",)),
        (("wake", "say"), ("back",)),
        (("wake", "answers"), ("back",)),
    ],
)
def test_a_question_waits_until_the_person_is_at_their_main_menu(busy_with, way_back):
    talk = Conversation().select(*busy_with)
    menu = talk.dialogue.offer
    assert talk.ask().dialogue.offer == menu
    assert talk.tap.of(AskProgress) == [AskProgress("q", "waiting")]
    assert talk.select(*way_back).state == "answering"


def test_a_question_never_takes_the_place_of_an_errands_stop():
    talk = awake().select("kitchen", "yes").ask().work(3)
    assert offered(talk) == ["stop", "help"] and talk.heartbeat.task_id


def test_a_silent_person_falls_asleep_and_finds_the_question_on_waking():
    talk = awake().ask().select("", "", "")
    assert (talk.state, outcomes(talk)) == ("asleep", [])
    assert talk.select("wake").state == "answering"


def test_a_question_ends_at_its_deadline_on_cancel_and_with_the_program():
    talk = awake().ask(timeout_s=5).ask("second")
    talk.loop.run(6)
    talk.ask("third").select("answer.tea")
    talk.loop.publish(AskCancel("second"))
    assert talk.state == "confirming_answer"
    talk.loop.publish(AskCancel("third"))
    assert talk.state == "choosing"
    talk.ask("fourth").loop.__exit__()
    assert outcomes(talk) == ["busy", "timed_out", "canceled", "ended"]


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"prompt": " "}, "prompt"),
        ({"prompt": "x" * 201}, "prompt"),
        ({"choices": ()}, "0 choices"),
        ({"choices": tuple(Cell(str(n), "") for n in range(25))}, "25 choices"),
        ({"choices": (Cell("", "Tea"),)}, "cannot be an id"),
        ({"choices": (Cell("a", "A"), Cell("a", "B"))}, "Two choices"),
        ({"choices": (Cell("a", "\x1b[2J"),)}, "label"),
        ({"choices": (Cell("a", "A", "photos/a.png"),)}, "icon"),
        ({"timeout_s": math.nan}, "timeout_s"),
        ({"timeout_s": -1.0}, "timeout_s"),
    ],
)
def test_a_wrong_question_is_refused_with_its_cause(wrong, named):
    talk = awake().ask(**wrong)
    (result,) = talk.tap.of(AskResult)
    assert (result.outcome, talk.state) == ("invalid", "choosing") and named in result.message


def test_with_no_robot_there_are_no_errands_and_stop_is_on_offer():
    talk = Conversation(has_robot=False, offer_quit=False)
    assert offered(talk) == ["wake", "stop", "help"]
    for cells in (["stop"], ["wake", "stop"]):
        before = talk.dialogue.offer.id
        assert talk.select(*cells).dialogue.offer.id == before + len(cells)
    assert offered(talk) == ["answers", "sleep", "say", "recalibrate", "stop", "help"]
    assert len(talk.tap.of(Stop)) == 2
    talk.select("help", "yes")
    assert talk.causes == ("help",) and not talk.tap.of(TaskRequest)
    assert not any("fetch" in each.text for each in talk.tap.of(Speech))


STEPS = st.one_of(
    st.integers(0, 20), st.sampled_from(["ask", "ask", "cancel", "wait", "stop", "", "set-up"])
)


@settings(max_examples=60)
@given(st.booleans(), st.lists(STEPS, min_size=5, max_size=30))
def test_every_question_gets_one_result_and_help_never_leaves_the_screen(has_robot, steps):
    talk, asked = awake(has_robot=has_robot), []
    for step in ["ask", *steps]:
        cells, n_before = offered(talk), len(outcomes(talk))
        cell = cells[step % len(cells)] if isinstance(step, int) and cells else ""
        if step == "ask":
            asked.append(str(len(asked)))
            talk.ask(asked[-1], timeout_s=8)
        elif step == "cancel":
            talk.loop.publish(AskCancel(asked[-1]))
        elif step == "wait":
            talk.loop.run(4)
        elif step == "stop":
            talk.loop.publish(Stop("page"))
        elif step == "set-up":
            talk.loop.publish(SetupStatus("calibrating"), SetupStatus("use"))
        else:
            talk.select(cell)
        assert "answered" not in outcomes(talk)[n_before:] or cell == "yes"
        if talk.state in HOSTING:
            assert offered(talk)[-2:] == ["stop", "help"] and talk.dialogue.question.request
            assert not talk.heartbeat.task_id
    talk.loop.__exit__()
    assert sorted(each.id for each in talk.tap.of(AskResult)) == sorted(asked)
