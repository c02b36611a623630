"""Properties of the filters, the sample clock and the quality measure."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bci_robot.eeg.clock import ClockBridge, SampleClock
from bci_robot.eeg.filters import StreamFilter, band_pass
from bci_robot.eeg.quality import judge_channels
from bci_robot.messages.eeg import StreamInfo

seeds = st.integers(0, 2**32 - 1)
SECTIONS = band_pass(1, 20, 250)


def noise(seed, n_samples=300):
    return np.random.default_rng(seed).normal(0, 10, (3, n_samples))


@given(seeds, st.lists(st.integers(0, 300)), st.lists(st.integers(0, 299)))
def test_how_a_stream_is_cut_never_changes_the_filtered_signal(seed, cuts, holes):
    data = noise(seed)
    data[1, holes] = np.nan
    running = StreamFilter(SECTIONS)
    pieces = [running(piece) for piece in np.split(data, sorted(cuts), axis=1)]
    assert np.array_equal(np.hstack(pieces), StreamFilter(SECTIONS)(data))


@given(seeds, st.floats(-2e5, 2e5))
def test_an_offset_causes_no_transient(seed, offset_uv):
    data = noise(seed)
    shifted = StreamFilter(SECTIONS)(data + offset_uv)
    assert np.allclose(shifted, StreamFilter(SECTIONS)(data), atol=1e-4)


@given(seeds, st.integers(1, 299))
def test_the_future_never_changes_the_past(seed, now):
    data, other = noise(seed), noise(seed)
    other[:, now:] = 1e4
    assert np.array_equal(*(StreamFilter(SECTIONS)(each)[:, :now] for each in (data, other)))


@pytest.mark.parametrize(("hz", "low", "high"), [(0.1, 0, 0.02), (6, 0.95, 1.01), (60, 0, 0.1)])
def test_the_band_passes_and_the_rest_does_not(hz, low, high):
    wave = np.sin(2 * np.pi * hz * np.arange(7500) / 250)[None]
    assert low <= abs(StreamFilter(SECTIONS)(wave)[0, 2500:]).max() <= high


def clocked(index, arrivals_s, counts, read_s=0.15):
    """Each sample carries its index as its value."""
    clock = SampleClock(250)
    reads = np.flatnonzero(np.diff(arrivals_s // read_s)) + 1
    return [
        chunk
        for a, b in pairwise([0, *reads, len(index)])
        for chunk in clock.add(index[None, a:b].astype(float), arrivals_s[a:b], counts[a:b])
    ]


@given(
    seeds,
    st.sampled_from([1, 4, 10, 30]),
    st.floats(-0.003, 0.003),
    st.lists(st.integers(1, 700), max_size=2),
)
@example(seed=0, burst=1, drift=0.0, losses=[255, 511])  # the counter seems to stand still
def test_times_are_true_and_losses_exact_on_any_sound_link(seed, burst, drift, losses):
    index = np.arange(4000)
    for place, n_lost in enumerate(losses, 1):
        index[1200 * place :] += n_lost
    taken_s = 500 + index / 250 * (1 + drift)
    last = np.minimum(np.arange(4000) // burst * burst + burst - 1, 3999)
    jitter_s = np.random.default_rng(seed).exponential(0.001, 4000)[last]
    chunks = clocked(index, np.maximum.accumulate(taken_s[last] + jitter_s), index % 256)
    values = np.concatenate([chunk.data_uv[0] for chunk in chunks])
    assert np.array_equal(values, index)
    assert [chunk.lost_before for chunk in chunks if chunk.lost_before] == losses
    errors_s = np.concatenate([chunk.times_s for chunk in chunks]) - taken_s
    assert abs(errors_s).max() < 0.02
    assert abs(errors_s[-250:]).max() < 0.004


@given(seeds, st.floats(0.2, 5), st.sampled_from([0, 1, 2, 37]))
def test_whatever_arrives_times_increase_and_every_gap_is_declared(seed, pace, step):
    random = np.random.default_rng(seed)
    pauses_s = random.exponential(0.004 * pace, 2000) + (random.random(2000) < 0.004) * 1.1
    counts = np.cumsum(step + (random.random(2000) < 0.01) * random.integers(-300, 300, 2000))
    chunks = clocked(np.arange(2000), np.cumsum(pauses_s), counts % 256)
    assert chunks
    for chunk in chunks:
        assert np.allclose(np.diff(chunk.times_s), 0.004, rtol=0.025)
    for before, after in pairwise(chunks):
        assert after.times_s[0] > before.times_s[-1]
        assert after.lost_before > 0 or after.times_s[0] - before.times_s[-1] < 0.006
        assert after.lost_before > 0 or after.data_uv[0, 0] == before.data_uv[0, -1] + 1


def test_stamps_on_a_foreign_clock_give_way_to_the_time_of_reading():
    bridge = ClockBridge(max_age_s=0.05)
    bridge(np.empty(0), 1000.0, 10.0)
    assert bridge(np.array([1000.01, 3.0, 1005.0]), 1000.02, 10.02) == pytest.approx(
        [10.01, 10.02, 10.02]
    )


def test_being_held_up_between_two_clock_readings_makes_no_sample_early():
    bridge = ClockBridge(max_age_s=0.05)
    bridge(np.empty(0), 1000.0, 10.0)
    assert bridge(np.array([1000.05]), 1000.06, 10.02) == pytest.approx([10.05])


@given(st.floats(1, 300), st.floats(3, 35), st.floats(-1e5, 1e5))
def test_quality_measures_the_rms_in_the_band(amplitude_uv, hz, offset_uv):
    wave = offset_uv + amplitude_uv * np.sin(2 * np.pi * hz * np.arange(500) / 250)
    (channel,) = judge_channels(wave[None], StreamInfo(("Cz",), 250))
    assert channel.rms_uv == pytest.approx(amplitude_uv / 2**0.5, rel=0.02)
    assert channel.state == ("noisy" if channel.rms_uv > 75 else "good")
