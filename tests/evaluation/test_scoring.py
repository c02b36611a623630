import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bci_robot.decoders.offline import Row
from bci_robot.evaluation.scoring import Outcome, bit_rate, outcomes, score, wilson
from tests.decoders import synthetic
from tests.decoders.fitted import synthetic_model


def test_the_figures_follow_their_definitions():
    attended = [("1", 2.0), ("1", 4.0), ("0", 1.0), (None, 9.0)]
    idle = [Outcome("idle", choice, 100.0, 4) for choice in (None, None, None, "2")]
    total = score([*(Outcome("1", choice, seconds, 4) for choice, seconds in attended), *idle])
    assert (total.n_attended, total.n_idle, total.n_false) == (4, 4, 1)
    assert (total.right.value, total.wrong.value, total.false.value) == (50, 25, 25)
    assert total.seconds.value == 4
    bits = 2 + 0.5 * math.log2(0.5) + 0.5 * math.log2(0.5 / 3)
    assert total.bits_per_min.value == pytest.approx(bits * 60 / (4 + 2))


def test_the_bit_rate_is_zero_up_to_chance_and_full_when_perfect():
    assert bit_rate(0.0, 4, 1.0) == bit_rate(0.25, 4, 1.0) == 0
    assert bit_rate(1.0, 8, 4.0) == pytest.approx(30)


@given(st.integers(1, 500), st.floats(0, 1))
def test_wilsons_interval_agrees_with_scipy(total, share):
    count = round(share * total)
    low, high = stats.binomtest(count, total).proportion_ci(method="wilson")
    found = wilson(count, total)
    assert (found.low, found.high) == pytest.approx((100 * low, 100 * high), abs=1e-6)


def test_people_who_differ_widen_the_interval():
    def right(person_of):
        return score(Outcome("1", "01"[n < 40], 1.0, 2, person_of(n)) for n in range(80)).right

    alike, unlike = right(lambda n: str(n % 8)), right(lambda n: str(n // 10))
    assert alike.value == unlike.value == 50
    assert unlike.high - unlike.low > 2 * (alike.high - alike.low)


def test_a_perfect_score_on_few_trials_keeps_its_doubt():
    total = score([Outcome("1", "1", 2.0, 36)] * 5)
    assert total.right.low < 60
    assert total.bits_per_min.low < total.bits_per_min.value / 2


def test_figures_with_no_trials_are_nan():
    total = score([Outcome("idle", None, 1.0, 2)])
    assert math.isnan(total.right.value)
    assert math.isnan(score([]).false.value)


def test_trials_with_unknown_targets_are_not_scored():
    recording = synthetic.relabelled(synthetic.later("p300"), ["4", "?", "idle", "?"])
    rows = [Row(trial.onset_s, "4", 1.0, 1.0) for trial in recording.trials]
    found = outcomes(synthetic_model("p300"), recording, rows)
    assert found == [Outcome("4", "4", 1.0, 6), Outcome("idle", "4", 1.0, 6)]
