"""Submenus and quick answers."""

import pytest

from bci_robot.decoders.paradigm.strategy import Steps
from bci_robot.home.home import load_home
from bci_robot.messages.dialogue import MenuEdited, Speech
from bci_robot.messages.errands import Stop, TaskRequest
from tests.dialogue.conversation import Conversation

TEXT = """
version: 2
walls_m: [[[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]]
places: {den: {at_m: [1, 1]}, hall: {at_m: [4, 1]}}
menu:
  - den
  - {id: more, menu: [{id: ouch, say: I am in pain}, {id: deeper, menu: [hall, den]}]}
"""


@pytest.fixture
def talk(tmp_path):
    (tmp_path / "home.yaml").write_text(TEXT)
    return Conversation(home=load_home(tmp_path / "home.yaml")).select("wake")


def offered(talk):
    return [cell.id for cell in talk.dialogue.offer.cells]


def test_an_errand_is_reached_at_any_depth_and_the_main_menu_returns_after_it(talk):
    assert offered(talk.select("more", "deeper")) == ["hall", "den", "back", "help"]
    assert offered(talk.select("hall", "no", "back")) == ["ouch", "deeper", "back", "help"]
    assert talk.select("deeper", "hall", "yes").tap.of(TaskRequest)[-1].target == "hall"
    talk.loop.publish(Stop("page"))
    talk.loop.run(10)
    assert offered(talk)[:2] == ["den", "more"]


def test_a_quick_answer_takes_one_selection_and_leaves_the_menu_open(talk):
    talk.select("more", "ouch", "", "", "ouch", "", "")
    assert [each.text for each in talk.tap.of(Speech)][-2:] == ["I am in pain"] * 2
    assert "ouch" in offered(talk) and not talk.tap.of(TaskRequest)


@pytest.mark.parametrize("way", [("more",), ("more", "deeper"), ("say",), ("say", "letter:Z")])
def test_back_and_help_take_the_last_two_places_of_any_grid(talk, way):
    weights = dict.fromkeys(offered(talk.select(*way)), 1.0)
    options = Steps(weights, [str(item) for item in range(36)], 0).next_round().options
    assert [option.cells for option in options[-2:]] == [("back",), ("help",)]


def test_an_edited_menu_waits_for_the_errand_in_hand(talk):
    talk.select("den")
    talk.dialogue.home_path.write_text(
        TEXT.replace("  - den\n", "  - {id: den, target: hall}\n", 1).replace("hall, den", "hall")
    )
    talk.loop.publish(MenuEdited(0.0))
    assert talk.select("yes").tap.of(TaskRequest)[-1].target == "den"
    talk.loop.publish(Stop("page"))
    talk.loop.run(10)
    assert talk.select("den", "yes").tap.of(TaskRequest)[-1].target == "hall"
