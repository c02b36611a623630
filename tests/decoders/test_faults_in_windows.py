"""What each guard of the SSVEP and imagery decoders is there for, on real people."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import signal

from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.recordings.files import read_recording
from tests.decoders import spoiling
from tests.decoders.fitted import real_model, real_test
from tests.support import real_data


@cache
def session(name):
    return read_recording(real_data("eeg", "ssvep-leds", "p08", f"{name}_raw.fif"))


@cache
def ssvep_model(method):
    train = session("train")
    return calibrate(
        [train if method == "default" else spoiling.first_trials(train, 8, 11)], method
    )


def looking():
    return spoiling.first_trials(session("test"), 8, 12)


def choices(method, recording):
    return [row.choice for row in decode(ssvep_model(method), recording)]


def times_s(recording):
    return np.arange(recording.data_uv.shape[1]) / recording.info.rate_hz


def losing_samples(recording, times_a_second):
    lost = times_s(recording) * times_a_second % 1 < 0.1
    return replace(recording, data_uv=np.where(lost, np.nan, recording.data_uv))


def added(recording, wave_uv):
    return replace(recording, data_uv=recording.data_uv + wave_uv)


def imagery_claims(recording):
    return {row.probability for row in decode(real_model("imagery"), recording, forced=True)}


@pytest.mark.parametrize("method", ["default", "cca"])
def test_losses_in_the_rhythm_of_a_light_do_not_select_it(method):
    # A gap that was filled with zeros would be a pulse as high as the offset.
    idle = spoiling.spoiled(spoiling.first_trials(session("test"), 0, 3), "offset")
    assert choices(method, losing_samples(idle, 13)) == [None] * 3


def test_ssvep_takes_no_evidence_from_samples_next_to_a_gap():
    rows = decode(ssvep_model("default"), losing_samples(looking(), 13), forced=True)
    assert [row.probability for row in rows] == pytest.approx([1 / 3] * 4)


@pytest.mark.parametrize("hum", ["50 Hz", "60 Hz"])
def test_hum_does_not_slow_a_light_down(hum):
    clean, humming = (
        [row.seconds for row in decode(ssvep_model("default"), each)]
        for each in (looking(), spoiling.spoiled(looking(), hum))
    )
    assert humming == pytest.approx(clean, abs=0.3)


@pytest.mark.parametrize(
    ("method", "fault"), [("default", "transient"), ("default", "clench"), ("cca", "clench")]
)
def test_a_light_is_read_from_what_a_burst_leaves(method, fault):
    clean = choices(method, looking())
    assert any(clean)
    assert choices(method, spoiling.spoiled(looking(), fault)) == clean


def test_imagery_takes_no_evidence_from_blocks_with_a_gap_too_long_to_bridge():
    test = real_test("imagery")
    lost = times_s(test) % 0.5 < 0.15
    assert imagery_claims(replace(test, data_uv=np.where(lost, np.nan, test.data_uv))) == {0.5}


def test_imagery_reads_across_short_gaps():
    test, model = real_test("imagery"), real_model("imagery")
    clean, lossy = (decode(model, each, forced=True) for each in (test, losing_samples(test, 4)))
    assert [row.probability for row in lossy] == pytest.approx(
        [row.probability for row in clean], abs=0.1
    )


def test_an_offset_costs_imagery_no_evidence():
    test = real_test("imagery")
    assert sorted(imagery_claims(added(test, 60_000))) == pytest.approx(
        sorted(imagery_claims(test)), abs=1e-6
    )


def test_a_large_swing_in_the_mu_band_is_not_taken_for_imagery():
    test = real_test("imagery")
    swing_uv = np.outer([1, 0, 0], 100 * np.sin(2 * np.pi * 10 * times_s(test)))
    assert imagery_claims(added(test, swing_uv)) == {0.5}


def test_a_lightly_tensed_jaw_is_not_taken_for_imagery():
    test = real_test("imagery")
    sections = signal.butter(2, 20, "highpass", fs=test.info.rate_hz, output="sos")
    muscle_uv = signal.sosfilt(sections, np.random.default_rng(0).normal(0, 8, len(times_s(test))))
    assert imagery_claims(added(test, np.outer([1, 0, 0], muscle_uv))) == {0.5}
