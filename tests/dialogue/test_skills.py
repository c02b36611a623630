import pytest

from bci_robot.home.home import load_home
from bci_robot.messages.dialogue import Speech
from bci_robot.messages.errands import TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.pictures import SeenObject, SeenObjects
from bci_robot.messages.skills import CancelIgnored
from tests.dialogue.conversation import Conversation
from tests.robot.skilled_home import skilled_home


@pytest.fixture
def talk(tmp_path):
    return Conversation(home=load_home(skilled_home(tmp_path))).select("wake")


def offered(talk):
    return [cell.id for cell in talk.dialogue.offer.cells]


def test_a_skill_is_confirmed_and_tells_its_steps(talk):
    assert talk.select("door").state == "confirming"
    assert not talk.tap.of(TaskRequest)
    assert not talk.select("yes").heartbeat.unconfirmed
    id = talk.dialogue.task_id
    talk.loop.publish(TaskProgress(id, "working", step="Opening the door", share=0.3))
    assert (talk.dialogue.status.words, talk.dialogue.status.share) == ("Opening the door", 0.3)
    talk.loop.publish(TaskResult(id, "failed", "skill_failed", "It is locked."))
    assert talk.dialogue.status.words.endswith("It did not work. It is locked.")


def test_a_harmless_skill_takes_one_selection_and_lets_nothing_move(talk):
    assert talk.select("lamp").state == "executing"
    (request,) = talk.tap.of(TaskRequest)
    assert (request.kind, request.target) == ("skill", "lamp")
    assert talk.heartbeat.unconfirmed
    talk.loop.publish(TaskResult(request.id, "succeeded"))
    talk.loop.run(4)
    assert not talk.select("kitchen", "yes").heartbeat.unconfirmed


def test_a_step_that_ignores_a_cancel_raises_the_alarm(talk):
    talk.loop.publish(CancelIgnored("wave"))
    assert talk.causes == ("skill",)
    assert "may still be moving" in talk.tap.of(Speech)[-1].text


@pytest.mark.parametrize(
    ("reason", "words"),
    [("nobody_came", "Nobody came"), ("dropped", "dropped it"), ("pick_failed", "pick it up")],
)
def test_a_failed_bring_says_why_and_where_the_object_is(talk, reason, words):
    talk.select("bring", "bring_drink", "yes")
    talk.loop.publish(TaskResult(talk.dialogue.task_id, "failed", reason, place="kitchen"))
    assert words in talk.dialogue.status.words
    assert "Kitchen" in talk.dialogue.status.words


def test_seen_objects_join_the_next_menu_and_displace_nothing(talk):
    before = offered(talk)
    cup, drink = SeenObject("unlisted.cup", "Cup", "jpeg"), SeenObject("drink", "Drink")
    talk.loop.publish(SeenObjects((cup, drink)))
    assert offered(talk) == before
    assert offered(talk.select("")) == [*before[:-1], "lately.seen", "help"]
    cells = talk.select("lately.seen").dialogue.offer.cells
    assert [cell.icon for cell in cells] == ["seen/unlisted.cup", "drink", "back", "help"]
    talk.loop.publish(SeenObjects(()))
    assert talk.select("").dialogue.offer.cells == cells
    (request,) = talk.select("seen.unlisted.cup", "yes").tap.of(TaskRequest)
    assert (request.kind, request.target) == ("bring", "unlisted.cup")
    talk.loop.publish(TaskResult(request.id, "succeeded"))
    talk.loop.run(4)
    assert offered(talk) == before
