import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.messages.stimulus import Option, Round
from bci_robot.sim.person.trainee import Trainee
from bci_robot.training.letters import ENGLISH_FREQUENCIES, letter_codes
from bci_robot.training.paddle import SIDES, Ball, Court, Paddle, PaddleGame
from bci_robot.training.speller import UNDO, TreeSpeller

SPANISH = (
    "a LLL,e LLR,i LRLL,o LRLR,u LRRL,  LRRR,n RLLL,r RLLR,s RLRL,c RLRRL,d RLRRR,l RRLLL,"
    "m RRLLR,p RRLRL,t RRLRR,b RRRLLL,g RRRLLR,v RRRLRL,y RRRLRR,f RRRRLLL,h RRRRLLR,j RRRRLRL,"
    "ñ RRRRLRR,q RRRRRLL,x RRRRRLR,z RRRRRRL,k RRRRRRRL,w RRRRRRRR"
)
TRIAL = Round(1, "imagery", tuple(map(Option, SIDES)), lead_s=2, max_s=4)


def press(speller, key):
    """Takes the forks to `key`, and counts them."""
    before, n_forks = speller.text, 0
    while speller.text == before:
        speller.choose("left" if key in speller.scene.left else "right")
        n_forks += 1
    return n_forks


def test_the_spanish_tree_has_the_published_depths():
    assert letter_codes("es-MX") == {entry[0]: entry[2:] for entry in SPANISH.split(",")}


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_tree_is_complete_with_vowels_and_space_on_the_left(language):
    codes = letter_codes(language)
    assert sum(2.0 ** -len(code) for code in codes.values()) == 1
    assert all(sum(b.startswith(a) for b in codes.values()) == 1 for a in codes.values())
    assert {symbol for symbol, code in codes.items() if code[0] == "L"} == set("aeiou ")


def test_english_costs_little_more_than_its_entropy():
    from scipy.stats import entropy

    codes, total = letter_codes("en"), sum(ENGLISH_FREQUENCIES.values())
    mean_depth = sum(len(codes[s]) * each / total for s, each in ENGLISH_FREQUENCIES.items())
    assert mean_depth < entropy(list(ENGLISH_FREQUENCIES.values()), base=2) + 0.1
    assert letter_codes("pt") == codes


@given(st.text("añw <", max_size=12))
def test_any_keys_can_be_typed_and_undo_takes_one_decision(keys):
    codes = letter_codes("es")
    speller = TreeSpeller(codes)
    for key in keys:
        before = speller.text
        if key != UNDO:
            assert press(speller, key) == len(codes[key]) + bool(before)
            assert speller.text == before + key
        elif before:
            assert press(speller, key) == 1 and speller.text == before[:-1]
        else:
            assert UNDO not in speller.scene.left + speller.scene.right


@given(st.lists(st.sampled_from(SIDES), max_size=30))
def test_after_any_wrong_turns_the_word_can_still_be_spelled(slips):
    speller, trainee = TreeSpeller(letter_codes("en")), Trainee("hi")
    for side in slips:
        speller.choose(side)
        boards = speller.scene
        assert boards.left and boards.right and not set(boards.left) & set(boards.right)
    for _ in range(60):
        if trainee.handle(speller.scene, 0.0):
            break
        speller.choose(trainee.intent(TRIAL))
    assert speller.text == "hi"


def test_a_fork_gathers_weak_trials_and_ignores_empty_ones():
    speller = TreeSpeller(letter_codes("en"), certainty=0.85)
    top = speller.scene.left
    for probability in (0.5, 0.75, 0.25, 0.75):
        speller.weigh(probability)
        assert speller.scene.left == top
    speller.weigh(0.75)
    assert speller.scene.left + speller.scene.right != top
    assert set(speller.scene.left + speller.scene.right) == set(top)


def test_a_repeat_doubles_the_paddles_speed_and_a_change_slows_it():
    slow = Paddle().steered("right")
    fast = slow.steered("right")
    step = slow.after(1).x - 0.5
    assert step > 0 and fast.after(1).x - 0.5 == pytest.approx(2 * step)
    assert fast.steered("left").after(1).x - 0.5 == pytest.approx(-step)
    assert fast.after(100).x == 1 - fast.width / 2


@given(st.floats(0, 1), st.floats(-0.3, 0.3), st.lists(st.floats(0, 3), max_size=12))
def test_the_ball_stays_in_the_court_however_time_is_cut(x, sideways, steps):
    court = start = Court(Ball(x, 1.0, sideways), Paddle(side="left", width=1.0))
    for turns in steps:
        court = court.after(turns)
        assert 0 <= court.ball.x <= 1 and 0 <= court.ball.y <= 1 and not court.over
    at_once = start.after(sum(steps)).ball
    assert (court.ball.x, court.ball.y) == pytest.approx((at_once.x, at_once.y), abs=1e-6)


def test_a_return_counts_and_a_miss_ends_the_game_until_the_next():
    game = PaddleGame(seed=0)
    game.scene = waiting = Court(Ball(0.1, 1.0, 0.0))
    game.weigh(0.5)
    game.advance(10)
    assert game.scene == waiting
    game.weigh(0.9)
    game.advance(5)
    assert (game.scene.returns, game.scene.ball.falling) == (1, False)
    game.weigh(0.1)
    for _ in range(15):
        game.advance(0.5)
    assert game.scene.over
    game.advance(1)
    court = game.scene
    assert (court.over, court.returns, court.last_score, court.best_score) == (False, 0, 1, 1)
    assert game.summary() == "Returns in each game: 1, 0."


@pytest.mark.parametrize("seed", range(10))
def test_a_player_whose_every_decision_is_right_keeps_the_ball_in_play(seed):
    game, trainee = PaddleGame(seed), Trainee()
    for _ in range(80):
        game.advance(1 / 3)
        trainee.handle(game.scene, 0.0)
        side = trainee.intent(TRIAL)
        game.advance(2 / 3)
        game.weigh(float(side == "left"))
    assert game.scene.returns == 10
