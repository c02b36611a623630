import numpy as np
import pytest

from bci_robot.eeg.bridging import GapBridge
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.recordings.recording import Recording

RATE_HZ = 250.0
TIMES_S = np.arange(1500) / RATE_HZ


def humming(seed=0):
    """An offset, strong hum and alpha, and 1 µV that nothing could predict."""
    waves = 300 * np.sin(2 * np.pi * 50.02 * TIMES_S) + 30 * np.sin(2 * np.pi * 10 * TIMES_S)
    noise = np.random.default_rng(seed).normal(0, 1, (3, len(TIMES_S)))
    return 60_000 + np.outer([1, -0.5, 0.2], waves) + noise


def bridged(data_uv, size, as_lost=True):
    """What comes out, with NaN for the samples that are still lost."""
    recording = Recording(StreamInfo(("a", "b", "c"), RATE_HZ), data_uv)
    whole = [
        Chunk(data_uv[:, first : first + size], TIMES_S[first : first + size])
        for first in range(0, len(TIMES_S), size)
    ]
    out_uv, expected = np.full_like(data_uv, np.nan), 0
    for chunk in map(GapBridge(RATE_HZ), recording.chunks(size) if as_lost else whole):
        places = np.rint(chunk.times_s * RATE_HZ).astype(int)
        assert places[0] - chunk.lost_before == expected
        out_uv[:, places], expected = chunk.data_uv, places[-1] + 1
    return out_uv


@pytest.mark.parametrize("as_lost", [True, False])
@pytest.mark.parametrize("n_missing", [1, 3, 12])
def test_hum_and_rhythms_carry_on_through_a_short_gap(n_missing, as_lost):
    true_uv = humming()
    holed_uv = np.where((np.arange(1500) + 50) % 175 < n_missing, np.nan, true_uv)
    out_uv = bridged(holed_uv, 7, as_lost)
    assert np.abs(out_uv - true_uv).max() < 8
    assert np.array_equal(out_uv[~np.isnan(holed_uv)], true_uv[~np.isnan(holed_uv)])


def test_a_long_gap_and_a_dead_channel_stay_missing():
    data_uv = humming()
    data_uv[:, 500:530] = data_uv[1, 800:] = np.nan
    out_uv = bridged(data_uv, 50)
    assert np.isnan(out_uv[:, 500:530]).all() and np.isnan(out_uv[1, 825:]).all()


def test_a_signal_that_is_mostly_lost_is_not_made_up():
    data_uv = np.where((np.arange(1500) > 300) & (np.arange(1500) % 20 < 15), np.nan, humming())
    made_up = np.isnan(data_uv) & ~np.isnan(bridged(data_uv, 50))
    assert made_up.mean() < 0.3


@pytest.mark.parametrize("as_lost", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_chunks_leave_no_trace_whatever_is_missing(seed, as_lost):
    random, data_uv = np.random.default_rng(seed), humming(seed)
    for first in random.integers(0, 1500, 30):
        rows = random.choice([slice(None), slice(0, 1), slice(1, 3)])
        data_uv[rows, first : first + random.choice([1, 3, 20, 40])] = np.nan
    whole_uv = bridged(data_uv, 1500, as_lost)
    assert np.isnan(whole_uv).sum() < np.isnan(data_uv).sum()
    for size in (1, 37):
        np.testing.assert_allclose(bridged(data_uv, size, as_lost), whole_uv, rtol=0, atol=1e-6)
