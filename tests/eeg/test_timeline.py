import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.eeg.timeline import find_timeline, onsets_s


def arrivals_s(index, rate_hz, burst, seed):
    last = np.minimum(np.arange(len(index)) // burst * burst + burst - 1, len(index) - 1)
    delays_s = np.random.default_rng(seed).exponential(0.003, len(index))[last]
    return 1.7e9 + np.maximum.accumulate(index[last] / rate_hz + delays_s)


@given(st.integers(0, 999), st.sampled_from([1, 4, 12, 120]), st.sampled_from([125, 250, 256, 500]))
def test_bursts_and_jitter_are_neither_gaps_nor_another_rate(seed, burst, rate_hz):
    index = np.arange(20 * rate_hz)
    burst = min(burst, rate_hz // 2)
    timeline = find_timeline(len(index), arrivals_s(index, rate_hz, burst, seed), None, rate_hz)
    assert (timeline.rate_hz, timeline.note) == (rate_hz, "")
    assert np.array_equal(timeline.index, index)


@given(st.integers(0, 999), st.sampled_from([100, 128, 129, 256, 1 << 16]), st.integers(1, 90))
def test_a_counter_of_any_length_gives_the_losses_and_the_true_rate(seed, modulus, n_lost):
    index = np.delete(np.arange(5000), [*range(700, 700 + n_lost), *range(1500, 4000, 23)])
    timeline = find_timeline(len(index), arrivals_s(index, 250, 4, seed), index % modulus * 1.0)
    assert timeline.rate_hz == 250 and np.array_equal(timeline.index, index)


def test_long_pauses_do_not_slow_the_rate_or_move_events():
    index = np.r_[0:1000, 6000:7000, 9000:10_000]
    stamps_s = arrivals_s(index, 250, 1, 0)
    timeline = find_timeline(len(index), stamps_s, None)
    assert timeline.rate_hz == 250 and abs(timeline.index - index).max() <= 2
    times_s = 1.7e9 + np.array([1.0, 25, 38])
    their_samples_s = timeline.index[np.searchsorted(index, [250, 6250, 9500])] / 250
    assert onsets_s(times_s, stamps_s, timeline) == pytest.approx(their_samples_s, abs=0.006)
