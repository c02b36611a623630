from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score

from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.p300.epochs import cued_trials, cut_epochs
from bci_robot.decoders.p300.shape_classifier import ShapeClassifier, _Draws
from bci_robot.decoders.p300.shape_code import (
    auroc,
    chain_code,
    chain_distance,
    sample_points,
    shape_vector,
    tortuosity,
)
from bci_robot.decoders.p300.stepwise import speller_filter, speller_offsets
from bci_robot.recordings.files import read_recording
from tests.decoders import synthetic
from tests.decoders.fitted import real_model, real_test, synthetic_model
from tests.support import real_data

# The chains printed in the thesis, in hundredths.
EXAMPLE = np.array([6, -2, -6, 6, 5, 2, 1, -4, 4, -3, -9, 4, 5, -1, -2, 4])
TEMPLATE = np.array([5, -2, -5, 8, 7, -1, 1, -3, 4, -4, -9, 1, 5, -3, -4, 4])
WITH_P300 = np.array([-1, -4, -5, 4, 5, 5, 2, -5, -2, -5, -2, 5, 2, 0, -1, -1])
WITHOUT = np.array([7, -3, 0, -3, 6, 4, -10, 6, 1, -4, -4, 6, -9, 1, 11, 5])


def test_the_thesis_distances_and_tortuosity_are_reproduced():
    assert chain_distance(TEMPLATE, WITH_P300) == 0.55
    assert chain_distance(TEMPLATE, WITHOUT) == 0.92
    assert tortuosity(EXAMPLE) == 0.64


@pytest.mark.parametrize(
    ("chain", "spans_16"), [(TEMPLATE, True), (WITH_P300, True), (EXAMPLE, False), (WITHOUT, False)]
)
def test_a_chain_whose_running_sum_spans_16_encodes_back_to_itself(chain, spans_16):
    assert np.array_equal(chain_code(np.r_[0.0, chain.cumsum()]), chain) == spans_16


def test_the_worked_shape_vector():
    template, candidate = np.array([0.0, 2, 8, 4, 0]), np.array([1.0, 0, 3, 6, 5])
    assert chain_code(template).tolist() == [1, 3, -2, -2]
    assert chain_code(candidate).tolist() == [-1, 2, 2, -1]
    assert chain_code(candidate, "ceiling").tolist() == [0, 2, 2, 0]
    expected = [0.5, 3.5, 1.5, 5.5, 0.08, 0.06, -0.01, 0.02, 0.02, -0.01]
    assert shape_vector(template, candidate) == pytest.approx(expected)


def test_an_epoch_at_256_hz_gives_17_points_and_34_features():
    points = sample_points(speller_offsets(256.0))
    assert points.tolist() == list(range(0, 193, 12))
    assert shape_vector(points, points).shape == (34,)


@given(
    st.lists(st.integers(-99, 99), min_size=17, max_size=17),
    st.integers(-5, 5),
    st.integers(-999, 999),
)
def test_a_chain_ignores_offset_and_gain_and_is_bounded(points, doublings, offset):
    chain = chain_code(np.array(points, dtype=float))
    assert np.array_equal(chain_code(np.array(points) * 2.0**doublings + offset), chain)
    assert np.abs(chain).max() <= 16


def test_a_flat_curve_has_a_chain_of_zeros():
    assert not chain_code(np.full(17, 3.0)).any()


@given(*[st.lists(st.integers(0, 5), min_size=1, max_size=9)] * 2)
def test_auroc_agrees_with_scikit_learn_ties_included(near, far):
    expected = roc_auc_score([0] * len(near) + [1] * len(far), near + far)
    assert auroc(np.array(near), np.array(far)) == pytest.approx(expected)


def test_a_round_has_the_thesis_sizes_and_reuses_no_epoch():
    draws = _Draws(np.zeros((480, 1, 17)), np.zeros((2400, 1, 17)), ShapeClassifier())
    chosen = draws.round(15)
    assert (chosen.sources.size, chosen.targets.shape, chosen.others.shape) == (
        180,
        (20, 15),
        (20, 15),
    )
    assert len({*chosen.sources, *chosen.targets.ravel()}) == 480
    assert len(set(chosen.others.ravel())) == 300
    assert not set(chosen.sources) & set(draws.redrawn(chosen, 50).targets.ravel())


@cache
def planted(size, **options):
    """A response on the second of three channels."""
    labels = np.arange(720) % 3 == 0
    epochs = np.random.default_rng(0).normal(size=(720, 3, 51))
    epochs[labels, 1] += size * np.sin(np.arange(51) * 0.6)
    return ShapeClassifier(n_averages=0, **options).fit(epochs, labels)


def test_calibration_keeps_the_responding_channel_and_the_last_count_that_passed():
    shape = planted(0.3)
    assert shape.channels_.tolist() == [1]
    assert 1 < shape.stimulations_ < 15
    assert sorted(shape.aurocs_) == list(range(shape.stimulations_ - 1, 16))
    assert shape.aurocs_[shape.stimulations_][1] >= 0.8 > shape.aurocs_[shape.stimulations_ - 1][1]
    assert planted(0.5).stimulations_ < shape.stimulations_


def test_a_weak_response_falls_back_on_every_stimulation_and_none_is_unsuitable():
    weak = planted(0.14)
    assert 0.6 < weak.aurocs_[15][1] < 0.8
    assert (weak.suitable_, weak.stimulations_, weak.channels_[0]) == (True, 15, 1)
    assert not planted(0.0).suitable_


def test_the_svm_weighs_the_features_that_stepwise_selection_chose():
    (stepwise,), (svm,) = planted(0.3).models_, planted(0.3, classifier="svm").models_
    assert np.array_equal(svm.features, stepwise.features)
    assert not np.allclose(svm.weights, stepwise.weights)


def test_a_forced_choice_is_where_the_best_row_crosses_the_best_column():
    train, test = (
        read_recording(real_data("eeg", "p300-uam", "p02", f"{each}_raw.fif"))
        for each in ("train", "test")
    )
    model = calibrate([train], "shape")
    # Two repetitions leave errors, so that agreeing says more than that both are right.
    test = replace(test, trials=tuple(replace(each, duration_s=4.5) for each in test.trials))
    trials = cued_trials([test])
    cut = cut_epochs([test], trials, speller_filter(64.0), speller_offsets(64.0))
    crossings = []
    for trial, (epochs, _) in zip(trials, cut, strict=True):
        codes = np.unique(trial.lit, axis=0)
        averages = np.array([epochs[(trial.lit == code).all(axis=1)].mean(0) for code in codes])
        crossings.append(str((model.decoder.shape_.decision_function(averages) @ codes).argmax()))
    assert [row.choice for row in decode(model, test, forced=True)] == crossings
    assert 2 <= sum(c == t.target for c, t in zip(crossings, test.trials, strict=True)) < 8


def test_a_real_persons_commands_are_found_and_their_idle_trial_is_left_alone():
    test = real_test("p300")
    found = [row.choice or "idle" for row in decode(real_model("p300", "shape"), test)]
    assert found == [trial.target for trial in test.trials]
    assert "idle" in found


@pytest.mark.parametrize("method", ["shape", "swlda", "wavelet"])
@pytest.mark.parametrize("size_uv", [300, -300])
def test_one_blink_selects_nothing(method, size_uv):
    idle = synthetic.recording("p300", ["idle"], seed=3)
    times_s = np.arange(idle.data_uv.shape[1]) / idle.info.rate_hz
    blink = size_uv * np.exp(-(((times_s - idle.flashes[7].onset_s - 0.35) / 0.08) ** 2))
    blinking = replace(idle, data_uv=idle.data_uv + blink)
    (row,) = decode(synthetic_model("p300", method), blinking, caution="careful")
    assert row.choice is None
