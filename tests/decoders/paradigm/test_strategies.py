import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.decoders.imagery.strategies import OddsTest, Tree
from bci_robot.decoders.paradigm.agreement import Agreement, Suspicion
from bci_robot.decoders.paradigm.strategy import Steps
from bci_robot.messages.decoding import Decision, Evidence

LIGHTS = ["7Hz", "9Hz", "11Hz", "13Hz", "14Hz", "26Hz"]
HANDS = ["left", "right"]


def answer(strategy, target, probability=0.99):
    targets = [option.target for option in strategy.next_round().options]
    others = (1 - probability) / (len(targets) - 1)
    shares = tuple(probability if each == target else others for each in targets)
    return strategy.count(Decision(target, probability, 0.0, Evidence(shares, 0.0)))


def target_of(strategy, cell):
    options = strategy.next_round().options
    found = [each for each in options if cell in each.cells] or [o for o in options if o.back]
    return found[0].target


def pursue(strategy, cell, probability=0.99):
    for n_rounds in range(1, 100):
        if result := answer(strategy, target_of(strategy, cell), probability):
            return result.cell, n_rounds
    pytest.fail("the strategy never ended")


def menu(n_cells):
    return {f"c{number}": 1.0 for number in range(n_cells)}


@given(st.integers(1, 64), st.integers(3, 6), st.data())
def test_any_cell_of_any_menu_is_reached_on_a_few_lights(n_cells, n_lights, data):
    cell = data.draw(st.sampled_from(list(menu(n_cells))))
    chosen, n_rounds = pursue(Steps(menu(n_cells), LIGHTS[:n_lights], 0), cell)
    assert chosen == cell
    assert n_rounds <= 6


def test_a_wrong_step_can_be_taken_back():
    strategy = Steps(menu(16), LIGHTS[:3], 0)
    assert answer(strategy, target_of(strategy, "c15")) is None
    assert pursue(strategy, "c0")[0] == "c0"


def test_a_step_outlasts_four_silent_rounds_but_not_five():
    def after_silences(count):
        strategy = Steps(menu(16), LIGHTS[:3], 0)
        answer(strategy, target_of(strategy, "c15"))
        return strategy, [answer(strategy, "") for _ in range(count)][-1]

    strategy, result = after_silences(4)
    assert result is None and pursue(strategy, "c15") == ("c15", 2)
    assert after_silences(5)[1].cell == ""


def test_a_blank_or_silence_selects_nothing():
    assert answer(Steps(menu(2), list("012345"), 0), "4").cell == ""
    assert answer(Steps(menu(16), LIGHTS[:3], 0), "").cell == ""


def confirmation(suspicion=None):
    random = np.random.default_rng(0)
    return Agreement({"yes": 1, "no": 1}, LIGHTS[:3], 0, 2, suspicion or Suspicion(), random)


def test_contradictions_lengthen_the_next_agreement_until_one_succeeds():
    suspicion = Suspicion()
    for _ in range(8):
        strategy = confirmation(suspicion)
        assert (answer(strategy, LIGHTS[0]) or answer(strategy, LIGHTS[0])).cell == ""
    assert pursue(confirmation(suspicion), "yes") == ("yes", 6)
    assert pursue(confirmation(suspicion), "yes") == ("yes", 2)


def test_a_weak_response_that_misses_rounds_raises_no_suspicion():
    suspicion = Suspicion()
    for n_misses in (9, 9, 9, 4):
        strategy = confirmation(suspicion)
        answer(strategy, target_of(strategy, "yes"))
        gave_up = any(answer(strategy, "") for _ in range(n_misses))
    assert not gave_up and pursue(strategy, "yes") == ("yes", 1)


@pytest.mark.parametrize("cell", ["yes", "no", "help"])
def test_an_odds_test_reaches_each_of_three_cells(cell):
    odds_test = OddsTest({"yes": 25, "no": 25, "help": 250}, HANDS, np.random.default_rng(0))
    assert pursue(odds_test, cell)[0] == cell


@pytest.mark.parametrize("light", LIGHTS[:3])
def test_a_rhythm_stuck_on_one_light_never_confirms(light):
    strategy = confirmation()
    assert (answer(strategy, light) or answer(strategy, light)).cell == ""
    assert pursue(confirmation(), "yes") == ("yes", 2)


def test_a_tree_gathers_more_trials_where_each_is_weaker():
    def rounds(probability):
        tree = Tree(list(menu(16)), HANDS, 0.95, np.random.default_rng(0))
        return pursue(tree, "c9", probability)

    assert rounds(0.99) == ("c9", 4)
    assert rounds(0.75) == ("c9", 12)


def test_a_bias_to_one_hand_takes_no_fork():
    tree = Tree(list(menu(16)), HANDS, 0.95, np.random.default_rng(0))
    while not (result := answer(tree, "left", 0.9)):
        assert len(tree.next_round().options[0].cells) == 8
    assert result.cell == ""


@pytest.mark.parametrize("left_share", [0.5, 1.0])
def test_an_overconfident_idle_person_passes_a_odds_test_within_its_odds(left_share):
    random, passed = np.random.default_rng(0), 0
    for _ in range(2000):
        odds_test = OddsTest({"yes": 25, "no": 25}, HANDS, random)
        while not (result := answer(odds_test, HANDS[random.random() > left_share], 0.999)):
            pass
        passed += result.cell == "yes"
    assert passed / 2000 <= 1 / 25
    assert pursue(OddsTest({"yes": 25, "no": 25}, HANDS, random), "yes") == ("yes", 5)


def test_yes_and_no_are_not_neighbours():
    options = Steps({"yes": 1, "no": 1}, list("012345"), 0).next_round().options
    assert [option.cells for option in options] == [("yes",), (), (), (), (), ("no",)]
