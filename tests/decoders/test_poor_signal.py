"""Real people on a lossy link or noisy electrodes. `benchmarks/poor_signal.py` has all of them."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.files import read_recording
from bci_robot.sim.person.faults import spoiled_recording
from benchmarks.poor_signal import noisy_every_other, tally
from tests.decoders import spoiling, synthetic
from tests.decoders.fitted import real_model, real_test
from tests.support import real_data


def lossy(recording):
    return spoiled_recording(recording, ["lossy"])


def lossy_and_humming(recording):
    return spoiled_recording(recording, ["lossy", "hum"])


def a_little_noisy(recording):
    return noisy_every_other(recording, 20.0)


def recorded(set_name, half, person="p01"):
    return read_recording(real_data("eeg", set_name, person, f"{half}_raw.fif"))


def assert_most_remain(clean, poor):
    assert poor["right"] >= 0.7 * clean["right"] > 0
    assert poor["wrong"] <= clean["wrong"]
    assert poor["false"] <= clean["false"] + 1


@pytest.mark.parametrize("spoil", [lossy, lossy_and_humming, noisy_every_other, a_little_noisy])
def test_p300_selections_remain(spoil):
    model, test = real_model("p300"), recorded("p300-panel", "test")
    assert_most_remain(tally(model, test), tally(model, spoil(test)))


def test_strong_alpha_hardly_slows_p300():
    model, test = real_model("p300"), real_test("p300")
    clean, strong = (decode(model, each) for each in (test, spoiled_recording(test, ["alpha"])))
    assert [row.choice for row in strong] == [row.choice for row in clean]
    assert sum(row.seconds for row in strong) < 1.3 * sum(row.seconds for row in clean)


def test_a_method_that_cuts_epochs_reads_through_gaps_and_noise_too():
    model = calibrate([recorded("p300-panel", "train", "p02")], "lda")
    test = recorded("p300-panel", "test", "p02")
    for spoil in (lossy, noisy_every_other):
        assert_most_remain(tally(model, test), tally(model, spoil(test)))


def test_a_lossy_calibration_is_usable():
    model = calibrate([lossy(recorded("p300-panel", "train"))])
    assert model.quality.usable
    assert tally(model, recorded("p300-panel", "test"))["right"] == 7


def test_ssvep_selections_remain_with_noise_on_every_other_channel():
    model = calibrate([recorded("ssvep-leds", "train", "p07")])
    test = spoiling.first_trials(recorded("ssvep-leds", "test", "p07"), 6, 20)
    assert_most_remain(tally(model, test), tally(model, noisy_every_other(test)))


@pytest.mark.parametrize("paradigm", ["p300", "imagery"])
def test_chunks_change_no_decision_on_a_poor_signal(paradigm):
    poor = lossy(noisy_every_other(real_test(paradigm), 30.0 if paradigm == "p300" else 0.0))
    small, large = (decode(real_model(paradigm), poor, chunk_samples=n) for n in (5, 999))
    assert any(row.choice for row in small)
    assert [vars(row) for row in small] == [pytest.approx(vars(row)) for row in large]


def test_imagery_finds_two_channels_among_256_unnamed_ones_in_little_memory():
    few = synthetic.calibration("imagery")
    data_uv = np.random.default_rng(0).normal(0, 5, (256, few.data_uv.shape[1]))
    data_uv[[101, 102, 203]] = few.data_uv
    info = StreamInfo(tuple(f"E{n}" for n in range(256)), few.info.rate_hz)
    tracemalloc.start()
    model = calibrate([replace(few, info=info, data_uv=data_uv)])
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert model.quality.accuracy > 0.9
    assert peak_bytes < 100e6  # the covariances of all 256 would take 600 MB
