from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from bci_robot.decoders.adapting import StreamAdapter, adapt_recording
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError
from tests.decoders import synthetic
from tests.decoders.fitted import PARADIGMS, cut, real_model, real_test, synthetic_model

every_paradigm = pytest.mark.parametrize("paradigm", PARADIGMS)


def decisions(paradigm, recording):
    return [(row.choice, row.seconds) for row in decode(real_model(paradigm), recording)]


@cache
def usual(paradigm):
    return decisions(paradigm, real_test(paradigm))


def with_signal(recording, data_uv, **info):
    return replace(recording, data_uv=data_uv, info=replace(recording.info, **info))


def resampled(recording, rate_hz):
    up, down = round(rate_hz), round(recording.info.rate_hz)
    data_uv = signal.resample_poly(recording.data_uv, up, down, axis=1, padtype="line")
    return with_signal(recording, data_uv, rate_hz=rate_hz)


@every_paradigm
def test_volts_give_the_same_decisions(paradigm):
    test = real_test(paradigm)
    assert decisions(paradigm, with_signal(test, test.data_uv * 1e-6)) == usual(paradigm)


@every_paradigm
def test_channels_reordered_recased_or_added_give_the_same_decisions(paradigm):
    test = real_test(paradigm)
    channels = ("AUX", *(name.swapcase() for name in reversed(test.info.channels)))
    data_uv = np.vstack([np.zeros(test.data_uv.shape[1]), test.data_uv[::-1]])
    assert decisions(paradigm, with_signal(test, data_uv, channels=channels)) == usual(paradigm)


@every_paradigm
@pytest.mark.parametrize("rate_hz", [200.0, 500.0])
def test_another_rate_gives_the_same_choices(paradigm, rate_hz):
    found = decisions(paradigm, resampled(real_test(paradigm), rate_hz))
    assert [choice for choice, _ in found] == [choice for choice, _ in usual(paradigm)]


@every_paradigm
def test_a_resampled_decision_counts_the_samples_it_waited_for(paradigm):
    test = resampled(synthetic.later(paradigm), 250.0)
    first = decode(synthetic_model(paradigm), test)[0]
    assert first.choice
    assert decode(synthetic_model(paradigm), cut(test, first.onset + first.seconds)) == [first]


def test_a_missing_channel_is_given_as_nan():
    test = real_test("p300")
    blanked = test.data_uv.copy()
    blanked[0] = np.nan
    lacking = with_signal(test, test.data_uv[1:], channels=test.info.channels[1:])
    assert decisions("p300", lacking) == decisions("p300", with_signal(test, blanked))


@pytest.mark.parametrize(
    ("given_info", "message"),
    [
        (StreamInfo(("O1", "O2", "Pz"), 128.0), "needs the channels C3, C4.*has O1, O2, Pz"),
        (StreamInfo(("c3", "EEG C3", "Pz", "C4"), 128.0), "c3, EEG C3 could each be"),
        (StreamInfo(("C3", "Pz", "C4"), 64.0), "64 samples a second and the model 128"),
    ],
)
def test_what_cannot_be_adapted_is_named(given_info, message):
    with pytest.raises(BciRobotError, match=message):
        synthetic_model("ssvep").selector(given_info)


def test_recordings_in_other_units_orders_and_rates_calibrate_together():
    first = synthetic.calibration("imagery")
    second = resampled(synthetic.recording("imagery", ("left", "right") * 4, seed=7), 250.0)
    second = with_signal(second, second.data_uv[::-1] * 1e-6, channels=("c4", "PZ", "c3"))
    model = calibrate([first, second])
    assert (model.info, model.quality.n_trials) == (first.info, 40)
    assert model.quality.accuracy > 0.85


@pytest.mark.parametrize(("from_hz", "to_hz"), [(250, 256), (1000, 128), (125, 250)])
def test_resampling_keeps_a_tone_on_time_and_removes_what_would_alias(from_hz, to_hz):
    times_s = np.arange(2 * from_hz) / from_hz
    tones = 60_000 + 20 * np.sin(2 * np.pi * 17 * times_s)
    if from_hz > 2 * to_hz:
        tones += 20 * np.sin(2 * np.pi * (to_hz - 17) * times_s)
    given_recording = Recording(StreamInfo(("Oz",), from_hz), tones[None])
    made = adapt_recording(given_recording, StreamInfo(("Oz",), to_hz), "ssvep").data_uv[0]
    ideal = 60_000 + 20 * np.sin(2 * np.pi * 17 * np.arange(2 * to_hz) / to_hz)
    np.testing.assert_allclose(made[30:-30], ideal[30:-30], atol=0.2, rtol=0)


@given(
    chunk_samples=st.integers(1, 90),
    from_hz=st.sampled_from([128.0, 125.0, 500.0]),
    n_flat=st.integers(0, 100),
    gap=st.tuples(st.integers(1, 250), st.integers(0, 60)),
)
def test_chunk_size_never_changes_the_adapted_stream(chunk_samples, from_hz, n_flat, gap):
    volts = np.random.default_rng(0).normal(0, 1e-5, (1, 400))
    volts[:, :n_flat] = 0
    volts[:, gap[0] : sum(gap)] = np.nan
    recording = Recording(StreamInfo(("Oz",), from_hz), volts)

    def stream(size):
        adapter = StreamAdapter(StreamInfo(("Oz",), 128.0), recording.info, "p300")
        chunks = [made for chunk in recording.chunks(size) for made in adapter(chunk)]
        samples = np.hstack([np.vstack([each.times_s, each.data_uv]) for each in chunks])
        return samples, sum(each.lost_before for each in chunks)

    (samples, n_lost), (at_once, n_lost_at_once) = stream(chunk_samples), stream(400)
    np.testing.assert_array_equal(samples, at_once)
    assert n_lost == n_lost_at_once == round(samples[0, -1] * 128) + 1 - samples.shape[1]
    assert 1 < samples[1, -20:].std() < 20
