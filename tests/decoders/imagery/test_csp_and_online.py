"""Common spatial patterns against MNE's, and the online loop's rules."""

import mne
import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from bci_robot.decoders.imagery.classifiers import CLASSIFIERS
from bci_robot.decoders.imagery.csp import Csp, CspLda
from bci_robot.decoders.imagery.online import OnlineCsp, OnlineLoop, online_epoch
from bci_robot.decoders.model_file import read_model_file, write_model_file
from bci_robot.runtime.errors import BciRobotError


def examples(n_trials=40, n_channels=6):
    """Two sources, each louder in one class, mixed into the channels; trials differ in power."""
    random = np.random.default_rng(0)
    right = np.arange(n_trials) % 2 == 1
    sources = random.normal(size=(n_trials, n_channels, 200))
    sources[right, 0] *= 2
    sources[~right, 1] *= 2
    mixing = np.eye(n_channels) + 0.2 * random.normal(size=(n_channels, n_channels))
    epochs = mixing @ sources * random.uniform(0.7, 1.4, (n_trials, 1, 1))
    return epochs - epochs.mean(axis=2, keepdims=True), np.where(right, "right", "left")


X, Y = examples()


@pytest.mark.parametrize("normalise", [False, True])
def test_csp_agrees_with_mne(normalise):
    scaled = X / np.sqrt(X.var(axis=2).sum(axis=1))[:, None, None] if normalise else X
    with mne.use_log_level("error"):
        theirs = mne.decoding.CSP(4, component_order="alternate").fit(scaled, Y).filters_[:4]
    ours = Csp(4, normalise).fit(X, Y).filters_.T[[3, 0, 2, 1]]
    ours, theirs = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (ours, theirs))
    np.testing.assert_allclose(np.abs(np.sum(ours * theirs, axis=1)), 1, atol=1e-8)


def test_the_discriminant_agrees_with_scikit_learn():
    features = Csp().fit_transform(X, Y)
    theirs = LinearDiscriminantAnalysis().fit(features, Y).decision_function(features)
    ratios = CspLda().fit(X, Y).decision_function(X) / theirs
    np.testing.assert_allclose(ratios, abs(ratios[0]))


@pytest.mark.parametrize("kind", [CspLda, OnlineCsp])
def test_an_average_reference_does_no_harm(kind):
    referenced = X - X.mean(axis=1, keepdims=True)
    assert kind().fit(referenced[:30], Y[:30]).score(referenced[30:], Y[30:]) >= 0.9


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_each_classifier_learns_after_its_warm_up_and_survives_saving(name, tmp_path):
    loop = OnlineLoop(("left", "right"), OnlineCsp(name, n_filters=4))
    warm_up = CLASSIFIERS[name].warm_up
    steps = list(map(loop.step, X[: warm_up + 2], Y[: warm_up + 2]))
    assert [step.whole is None for step in steps] == [True] * warm_up + [False] * 2
    model = loop.model.partial_fit(X[warm_up + 2 : 30], Y[warm_up + 2 : 30])
    # The source's heavily pruned tree is a bare root too.
    assert model.score(X[30:], Y[30:]) >= (0.5 if "pruned" in name else 0.8)
    write_model_file(tmp_path / "model", {}, model)
    loaded = read_model_file(tmp_path / "model")[1]
    np.testing.assert_allclose(loaded.decision_function(X), model.decision_function(X))


def test_a_trial_is_judged_by_those_before_it_in_half_and_then_whole():
    loop = OnlineLoop(("left", "right"))
    *_, before, last = map(loop.step, X[:20], Y[:20])
    earlier = OnlineCsp().fit(X[:19], Y[:19])
    assert last.whole.margin == pytest.approx(earlier.decision_function(X[19:20])[0])
    assert last.half.margin == pytest.approx(earlier.decision_function(X[19:20, :, :100])[0])
    assert last.hit_rate == pytest.approx(
        0.9 * before.hit_rate + 0.1 * (last.whole.choice == Y[19])
    )


def test_stored_features_stay_as_they_were_unless_recomputed():
    for recompute in (False, True):
        early, late = (OnlineCsp(recompute=recompute).fit(X[:n], Y[:n]) for n in (10, 30))
        assert np.allclose(early.features_, late.features_[:10]) != recompute
        np.testing.assert_allclose(np.exp(late.features_).sum(axis=1), 1)


def test_the_warm_up_lasts_until_both_classes_have_been_seen():
    loop = OnlineLoop(("left", "right"))
    steps = [loop.step(X[i], Y[i]) for i in (0, 2, 4, 1, 3)]
    assert [step.whole is None for step in steps] == [True] * 4 + [False]
    assert len(loop.model.features_) == 5


@pytest.mark.parametrize(
    "variant", [{"filters": "none"}, {"filters": "unsorted"}, {"absolute_warm_up": True}]
)
def test_each_variant_changes_the_features_and_still_learns(variant):
    model, plain = (OnlineCsp(**each).fit(X[:30], Y[:30]) for each in (variant, {}))
    assert not np.allclose(model.features_, plain.features_)
    assert model.score(X[30:], Y[30:]) >= 0.8


def test_the_epoch_of_a_trial_under_way_is_the_start_of_the_whole_one():
    trial_uv = np.random.default_rng(0).normal(size=(3, 1000))
    whole, part = online_epoch(trial_uv, 250.0), online_epoch(trial_uv[:, :375], 250.0)
    assert whole.shape == (3, 500)
    np.testing.assert_array_equal(part, whole[:, :250])


def test_bad_input_is_refused_and_nothing_is_learned_from_it():
    with pytest.raises(BciRobotError, match="svm_gaussian"):
        OnlineCsp("forest").fit(X, Y)
    loop = OnlineLoop(("left", "right"), OnlineCsp().fit(X, Y))
    for epoch, target in ((X[0], "feet"), (X[0] * np.nan, "left"), (X[0] * 0, "left")):
        with pytest.raises(BciRobotError):
            loop.step(epoch, target)
    assert len(loop.model.labels_) == len(Y)
