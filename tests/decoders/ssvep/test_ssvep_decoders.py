"""The SSVEP decoders on a real person, through the path that `decode` takes."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import signal

from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.evaluation.ssvep_report import write_trials_report
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError
from tests.decoders import spoiling, synthetic
from tests.support import real_data

FAULTS = ["offset", "50 Hz", "60 Hz", "blinks", "transient", "clench", "gap", "loose"]
FAULTS += ["flat", "railed", "nan", "rails midway", "half zero"]


@cache
def session(name):
    return read_recording(real_data("eeg", "ssvep-leds", "p08", f"{name}_raw.fif"))


@cache
def model(method="default"):
    train = session("train")
    return calibrate(
        [train if method == "default" else spoiling.first_trials(train, 8, 11)], method
    )


def few():
    """Two idle trials, then four cued ones."""
    return spoiling.first_trials(session("test"), 6, 12)


def tally(rows, recording):
    """How many selections were right, and how many were not."""
    pairs = [(row.choice, each.target) for row, each in zip(rows, recording.trials, strict=True)]
    right = sum(choice == target for choice, target in pairs)
    return right, sum(choice is not None for choice, _ in pairs) - right


def test_the_default_is_right_quick_and_silent_on_a_later_session():
    rows = decode(model(), session("test"))
    right, mistaken = tally(rows, session("test"))
    assert model().quality.usable
    assert right >= 20
    assert mistaken <= 1
    assert np.mean([row.seconds for row in rows[8:]]) < 2.5


def responding(recording, size):
    """White noise, and on two of the three channels a response of `size` times its RMS."""
    random = np.random.default_rng(len(recording.trials))
    times_s = np.arange(recording.data_uv.shape[1]) / recording.info.rate_hz
    data_uv = random.normal(0, 5, recording.data_uv.shape)
    for trial in (each for each in recording.trials if each.target != "idle"):
        phases = 2 * np.pi * float(trial.target[:-2]) * times_s + random.uniform(0, 6)
        during = (times_s >= trial.onset_s) & (times_s < trial.onset_s + trial.duration_s)
        data_uv[1:] += 5 * size * during * (np.sin(phases) + 0.5 * np.sin(2 * phases))
    return replace(recording, data_uv=data_uv)


@pytest.mark.parametrize(("then", "now"), [(2, 2), (6, 6), (1, 15)])
def test_a_response_that_dwarfs_the_noise_is_the_easiest_case(then, now):
    strong = calibrate([responding(synthetic.calibration("ssvep"), then)])
    assert strong.quality.usable
    assert strong.quality.accuracy == 1
    test = responding(synthetic.later("ssvep"), now)
    rows = decode(strong, test)
    assert tally(rows, test) == (3, 0)
    assert max(row.seconds for row in rows if row.choice) <= 1.25


@pytest.mark.parametrize("method", ["cca", "fbcca", "msi", "snr"])
def test_a_detector_selects_without_having_learned(method):
    assert tally(decode(model(method), few(), forced=True), few())[0] >= 3
    rows = decode(model(method), few())
    right, mistaken = tally(rows, few())
    assert right > mistaken
    assert [row.choice for row in rows[:2]] == [None, None]


@pytest.mark.parametrize("method", ["default", "cca"])
def test_a_decision_rests_on_its_own_samples_however_they_come(method):
    rows = decode(model(method), few())
    assert decode(model(method), few(), chunk_samples=7) == rows
    assert decode(model(method), spoiling.between_trials_replaced(few())) == rows
    last = [row for row in rows if row.choice][-1]
    assert decode(model(method), spoiling.cut_after(few(), last))[-1] == last


@pytest.mark.parametrize("fault", FAULTS)
def test_the_default_decodes_through_a_fault_and_selects_nothing_because_of_it(fault):
    right, mistaken = tally(decode(model(), spoiling.spoiled(few(), fault)), few())
    assert mistaken == 0
    assert right >= (1 if fault == "half zero" else 3)


@pytest.mark.parametrize("fault", ["50 Hz", "transient", "clench", "gap", "nan"])
def test_a_fault_causes_no_selection_by_a_detector(fault):
    # CCA takes one of these idle trials for a light even when it is clean.
    clean, faulty = (
        decode(model("cca"), each, caution="quick")
        for each in (few(), spoiling.spoiled(few(), fault))
    )
    for before, after, trial in zip(clean, faulty, few().trials, strict=True):
        assert after.choice in (None, trial.target, before.choice)


def test_mains_hum_is_no_response_to_a_light_whose_harmonic_it_matches():
    lights = replace(model(), targets=("20Hz", "25Hz", "30Hz"))
    for hum in ("50 Hz", "60 Hz"):
        idle = spoiling.spoiled(spoiling.first_trials(session("test"), 0, 2), hum)
        assert not any(row.choice for row in decode(lights, idle))


def test_strong_alpha_selects_no_light_that_flickers_on_it():
    idle = spoiling.first_trials(session("test"), 0, 8)
    sections = signal.butter(2, (9.8, 10.2), "bandpass", fs=idle.info.rate_hz, output="sos")
    alpha = signal.sosfilt(sections, np.random.default_rng(0).normal(size=idle.data_uv.shape[1]))
    eyes_shut = np.outer([1, 0.9, 0.9, 0.8, 0.9, 0.6, 0.6, 0.8], 30 * alpha / alpha.std())
    lights = replace(model(), targets=("9.7Hz", "10Hz", "10.3Hz"))
    rows = decode(lights, replace(idle, data_uv=idle.data_uv + eyes_shut))
    assert not any(row.choice for row in rows)


def test_lights_may_be_a_subset_a_little_off_or_new():
    subset = replace(model(), targets=("21.02Hz", "12.98Hz"))
    renamed = {"21Hz": "21.02Hz", "13Hz": "12.98Hz"}
    assert [row.choice for row in decode(subset, few())] == [
        renamed.get(each.target) for each in few().trials
    ]
    train = session("train")
    two = replace(train, trials=tuple(t for t in train.trials[8:] if t.target != "17Hz"))
    widened = replace(calibrate([two]), targets=model().targets)
    rows = decode(widened, few())
    assert tally(rows, few())[1] == 0
    assert "17Hz" in [row.choice for row in rows]


def test_a_channel_dead_in_calibration_or_an_average_reference_does_no_harm():
    def harmed(recording):
        recording = replace(recording, data_uv=recording.data_uv.copy())
        recording.data_uv[1:] -= recording.data_uv[1:].mean(axis=0)
        return spoiling.spoiled(recording, "nan")

    fitted = calibrate([harmed(spoiling.first_trials(session("train"), 8, 26))])
    right, mistaken = tally(decode(fitted, harmed(few())), few())
    assert (right >= 3, mistaken) == (True, 0)


def test_many_channels_at_a_high_rate_are_cut_down_to_the_visual_ones():
    def enlarged(recording):
        data_uv = signal.resample_poly(recording.data_uv, 4, 1, axis=1)
        others_uv = np.random.default_rng(0).normal(0, 9, (12, data_uv.shape[1]))
        info = StreamInfo((*(f"F{n}" for n in range(12)), *recording.info.channels), 1024.0)
        return replace(recording, info=info, data_uv=np.vstack([others_uv, data_uv]))

    fitted = calibrate([enlarged(spoiling.first_trials(session("train"), 8, 20))])
    assert fitted.decoder.rows_[-8:] == list(range(12, 20))
    right, mistaken = tally(decode(fitted, enlarged(few())), few())
    assert (right >= 3, mistaken) == (True, 0)


@pytest.mark.parametrize("spoil", [spoiling.shuffled, spoiling.noise_like])
def test_a_calibration_with_nothing_to_learn_is_not_usable(spoil):
    quality = calibrate([spoil(spoiling.first_trials(session("train"), 8, 26))]).quality
    assert not quality.usable
    assert "Oz" in quality.cause


def test_the_start_waits_for_a_person_whose_gaze_is_late():
    late = read_recording(real_data("eeg", "ssvep-leds", "p03", "train_raw.fif"))
    assert calibrate([spoiling.first_trials(late, 8, 26)]).decoder.start_s_ >= 0.7
    assert model().decoder.start_s_ <= 0.3


def test_a_target_that_is_no_frequency_is_refused():
    with pytest.raises(BciRobotError, match="13Hz"):
        decode(replace(model(), targets=("left", "13Hz")), few())


def test_the_report_stands_alone_and_shows_names_as_text(tmp_path):
    recording = synthetic.calibration("ssvep")
    recording = replace(recording, info=StreamInfo(("<b>O1", "Oz", "O2"), recording.info.rate_hz))
    write_trials_report(spoiling.spoiled(recording, "nan", channel=2), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The lights can be told apart" in page
    assert "&lt;b&gt;O1" in page
    assert "<td>idle</td><td>0</td><td>0</td><td>0</td><td>5</td>" in page
    assert re.findall(r'src="(.{5})', page) == ["data:"] * 2
    assert float(re.search(r"<td>13 Hz</td><td>[^<]*</td><td>([^<]*)", page)[1]) > 6
