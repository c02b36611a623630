"""The growing-window selector, with evidence that the test controls."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.decoders.windows import StoppingRule, WindowSelector, live_part
from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import Chunk
from bci_robot.runtime.errors import BciRobotError

RATE_HZ = 100.0
QUESTION = Question(1.0, ("a", "b"), 5.0, paradigm="ssvep", round_id=7)


class Summing(WindowSelector):
    """Channel 0 holds the evidence for "a", in nats a second."""

    def __init__(self, last_certainty=None):
        super().__init__(RATE_HZ, StoppingRule(0.9, 0.5, last_certainty))
        self.windows = []

    def log_ratios(self, window_uv, question):
        self.windows.append(window_uv)
        return np.array([np.nansum(window_uv[0]) / RATE_HZ, 0.0])


def chunk(start_s, end_s, level=2.0):
    times_s = np.arange(round(start_s * RATE_HZ), round(end_s * RATE_HZ)) / RATE_HZ
    return Chunk(np.full((1, len(times_s)), level), times_s)


def answers(chunks, last_certainty=None, **changes):
    selector = Summing(last_certainty)
    selector.begin(replace(QUESTION, **changes))
    return [each for each in (*map(selector.push, chunks), selector.finish()) if each]


def test_it_stops_at_the_first_look_that_is_sure_and_answers_once():
    (decision,) = answers([chunk(0, 4), chunk(4, 8)])
    assert (decision.choice, decision.time_s, decision.round_id) == ("a", 2.74, 7)
    assert decision.probability == pytest.approx(np.exp(3.5) / (np.exp(3.5) + 3))
    assert sum(decision.evidence.probabilities) + decision.evidence.idle == pytest.approx(1)


@given(st.sets(st.integers(1, 799), max_size=12))
def test_how_the_stream_is_cut_changes_nothing(cuts):
    edges_s = np.array([0, *sorted(cuts), 800]) / RATE_HZ
    assert answers(map(chunk, edges_s[:-1], edges_s[1:])) == answers([chunk(0, 8)])


def test_a_falling_bar_takes_fair_evidence_late_unless_the_question_names_a_certainty():
    fair = [chunk(0, 8, level=0.45)]  # a probability of 0.76 at the end
    assert answers(fair)[0].choice == ""
    (late,) = answers(fair, last_certainty=0.6)
    assert late.choice == "a" and 5 < late.time_s < 5.9 and 0.6 < late.probability < 0.76
    assert answers(fair, last_certainty=0.6, certainty=0.8)[0].choice == ""
    assert answers([chunk(0, 8, level=0.2)], last_certainty=0.6)[0].choice == ""


def test_more_certainty_or_a_low_prior_takes_longer():
    (usual,) = answers([chunk(0, 8)])
    for changes in ({"certainty": 0.99}, {"prior": (1.0, 9.0)}):
        assert answers([chunk(0, 8)], **changes)[0].time_s > usual.time_s + 0.5
    assert answers([chunk(0, 8)], prior=(0.0, 1.0))[0].choice == ""


def test_without_evidence_it_abstains_at_the_deadline_unless_forced():
    assert [(d.choice, d.time_s) for d in answers([chunk(0, 8, 0.1)])] == [("", 5.99)]
    for level in (0.1, 9.0):
        (forced,) = answers([chunk(0, 8, level)], forced=True)
        assert (forced.choice, forced.time_s) == ("a", 5.99)


def test_news_of_a_question_may_come_a_second_late():
    selector = Summing()
    for start in range(20):
        selector.push(chunk(start / 10, (start + 1) / 10))
    selector.begin(QUESTION)
    assert [selector.push(chunk(2, 8))] == answers([chunk(0, 8)])


def test_lost_samples_keep_their_place_in_the_window():
    selector = Summing()
    selector.begin(QUESTION)
    selector.push(chunk(0, 1.3))
    selector.push(replace(chunk(1.33, 1.5), lost_before=3))
    assert np.flatnonzero(np.isnan(selector.windows[-1][0])).tolist() == [30, 31, 32]


def test_what_came_before_a_long_silence_selects_nothing():
    (decision,) = answers([chunk(0, 1.25, 0.0), chunk(1.25, 1.45, 99.0), chunk(9, 10)])
    assert decision.choice == ""


def test_a_clock_that_steps_back_drops_the_selection():
    assert [each.choice for each in answers([chunk(0, 2.5), chunk(0.5, 8)])] == [""]


def test_samples_are_judged_only_at_looks_and_old_ones_are_let_go():
    selector = Summing()
    selector.begin(QUESTION)
    for start in range(3000):
        selector.push(chunk(start / 25, (start + 1) / 25, 0.0))
    assert len(selector.windows) == 20
    assert len(selector._chunks) < 60


def test_a_forced_question_costs_one_look_unless_its_evidence_is_asked_for():
    selector = Summing()
    selector.begin(replace(QUESTION, forced=True))
    selector.push(chunk(0, 2.1))
    assert selector.evidence().probabilities[0] == pytest.approx(np.exp(2) / (np.exp(2) + 3))
    assert selector.push(chunk(2.1, 8)).choice == "a"
    assert [each.shape[1] for each in selector.windows] == [100, 500]


def test_evidence_follows_the_open_question_only():
    selector = Summing()
    selector.begin(QUESTION)
    assert selector.evidence().probabilities == pytest.approx((0.25, 0.25))
    selector.push(chunk(0, 2))
    assert selector.evidence().probabilities[0] > 0.7
    selector.cancel()
    assert selector.evidence() is selector.push(chunk(2, 8)) is selector.finish() is None


@pytest.mark.parametrize("changes", [{"targets": ()}, {"prior": (1.0,)}, {"prior": (0.0, 0.0)}])
def test_a_malformed_question_is_refused(changes):
    with pytest.raises(BciRobotError, match="prior"):
        Summing().begin(replace(QUESTION, **changes))


def test_dead_channels_and_stuck_stretches_are_left_out():
    window_uv = np.random.default_rng(0).normal(size=(5, 400))
    window_uv[0], window_uv[1], window_uv[2, 100:] = 0.0, np.nan, 187_500.0
    window_uv[3, 50:70] = 187_500.0
    channels, samples = live_part(window_uv, RATE_HZ)
    assert channels.tolist() == [False, False, False, True, True]
    assert np.flatnonzero(~samples).tolist() == list(range(50, 70))
