"""The imagery decoders on real people, through the path that `decode` takes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bci_robot.decoders.imagery.default import ImageryDecoder
from bci_robot.decoders.model import calibrate, calibrate_decoder
from bci_robot.decoders.offline import decode
from bci_robot.messages.decoding import Question
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError
from tests.decoders import spoiling, synthetic
from tests.support import real_data


@cache
def session(name, folder="mi-graz"):
    return read_recording(real_data("eeg", folder, "p01", f"{name}_raw.fif"))


@cache
def model(method="default"):
    return calibrate([session("train")], method)


@cache
def forced_rows(method):
    return decode(model(method), session("test"), forced=True)


def few(n_trials=10):
    return spoiling.first_trials(session("test"), 0, n_trials)


def hits(rows, recording):
    return np.array([r.choice == t.target for r, t in zip(rows, recording.trials, strict=True)])


def chances_of_truth(rows, recording):
    stated = np.array([row.probability for row in rows])
    return np.where(hits(rows, recording), stated, 1 - stated)


@pytest.mark.parametrize("method", ["default", "csp"])
def test_forced_choices_are_mostly_right_and_as_often_as_stated(method):
    rows = forced_rows(method)
    right = hits(rows, session("test")).mean()
    assert model(method).quality.usable
    assert right >= {"default": 0.87, "csp": 0.85}[method]
    assert np.mean([row.probability for row in rows]) == pytest.approx(right, abs=0.07)


def test_the_default_gives_the_truth_more_probability_than_csp_does():
    default, csp = (
        -np.log(chances_of_truth(forced_rows(method), session("test"))).mean()
        for method in ("default", "csp")
    )
    assert default < 0.95 * csp


def test_the_default_abstains_where_it_is_unsure():
    rows = decode(model(), few(40))
    chosen = np.array([row.choice is not None for row in rows])
    assert 8 <= chosen.sum() < 40
    assert hits(rows, few(40))[chosen].mean() >= 0.9


@pytest.mark.parametrize("method", ["default", "csp"])
def test_a_decision_rests_on_the_trials_own_samples_however_they_come(method):
    rows = decode(model(method), few())
    assert decode(model(method), few(), chunk_samples=7) == rows
    assert decode(model(method), spoiling.between_trials_replaced(few())) == rows
    last = [row for row in rows if row.choice][-1]
    assert decode(model(method), spoiling.cut_after(few(), last))[-1] == last


@pytest.mark.parametrize("method", ["default", "csp"])
@pytest.mark.parametrize("fault", ["offset", "50 Hz", "60 Hz", "blinks"])
def test_what_lies_outside_the_bands_hardly_moves_a_probability(method, fault):
    before, after = (
        chances_of_truth(decode(model(method), each, forced=True), each)
        for each in (few(), spoiling.spoiled(few(), fault))
    )
    assert np.abs(after - before).max() < 0.15


@pytest.mark.parametrize("fault", ["transient", "clench", "gap", "rails midway"])
def test_a_spoiled_stretch_gives_no_evidence(fault):
    rows = decode(model(), spoiling.spoiled(few(), fault), forced=True)
    assert chances_of_truth(rows, few()).min() > 0.1


@pytest.mark.parametrize("method", ["default", "csp"])
@pytest.mark.parametrize("fault", ["flat", "railed", "nan", "loose", "half zero"])
def test_without_c3_nothing_is_selected_and_a_forced_choice_claims_nothing(method, fault):
    broken = spoiling.spoiled(few(3), fault)
    assert not any(row.choice for row in decode(model(method), broken))
    assert {row.probability for row in decode(model(method), broken, forced=True)} == {0.5}


def test_among_many_channels_a_dead_one_is_made_up_for():
    fitted = calibrate([session("train", "mi-physionet")])
    test = spoiling.first_trials(session("test", "mi-physionet"), 0, 8)
    broken = spoiling.spoiled(test, "nan", channel=test.info.channels.index("Fcz"))
    before, after = (
        [r.probability for r in decode(fitted, e, forced=True)] for e in (test, broken)
    )
    assert min(after) > 0.5
    assert np.mean(np.abs(np.subtract(after, before))) < 0.1


def test_recentring_follows_an_electrode_whose_gain_has_changed():
    drifted = replace(few(60), data_uv=few(60).data_uv * [[0.6], [1], [1]])
    still = calibrate_decoder(ImageryDecoder(drift_rate=0), [session("train")], "default")
    losses = [
        -np.log(chances_of_truth(decode(each, drifted, forced=True), drifted)[30:]).mean()
        for each in (model(), still)
    ]
    assert losses[0] < 0.8 * losses[1]


def test_evidence_grows_during_a_trial_and_follows_the_order_of_the_targets():
    recording, courses = few(1), []
    for targets in (("left", "right"), ("right", "left")):
        selector = model().selector(recording.info)
        selector.begin(Question(1.0, targets, 4.5, forced=True, paradigm="imagery"))
        bars = [selector.evidence() for each in recording.chunks(32) if not selector.push(each)]
        courses.append(np.array([each.probabilities for each in bars if each]))
    assert len(set(courses[0][:, 0])) > 10
    np.testing.assert_allclose(courses[0], courses[1][:, ::-1])


def test_with_idle_trials_in_the_calibration_resting_selects_nothing():
    train = synthetic.recording("imagery", ("left", "right", "idle") * 30, seed=1)
    test = synthetic.recording("imagery", ("left", "idle", "idle", "right"), seed=2)
    rows = decode(calibrate([train]), test, caution="quick")
    assert [row.choice for row in rows] == ["left", None, None, "right"]


def test_the_default_takes_three_classes_and_csp_says_that_it_cannot():
    train = synthetic.recording("imagery", ("left", "right", "feet") * 12, seed=1)
    assert calibrate([train]).quality.accuracy > 0.9
    with pytest.raises(BciRobotError, match="two classes"):
        calibrate([train], "csp")


@pytest.mark.parametrize("method", ["default", "csp", "online"])
def test_a_calibration_with_nothing_to_learn_is_not_usable(method):
    for recording in (
        session("train", "mi-chance"),
        spoiling.shuffled(spoiling.first_trials(session("train"), 0, 60)),
        spoiling.noise_like(spoiling.first_trials(session("train"), 0, 60)),
    ):
        quality = calibrate([recording], method).quality
        assert not quality.usable
        assert quality.cause


def test_a_class_that_was_never_calibrated_is_refused():
    with pytest.raises(BciRobotError, match="feet"):
        decode(replace(model(), targets=("left", "feet")), few(1))
