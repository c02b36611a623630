"""What every estimator of the package owes. They are found by looking, so none can be forgotten."""

import inspect
import pkgutil
import re
from dataclasses import replace
from functools import cache
from importlib import import_module

import numpy as np
import pytest
from scipy import stats
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import bci_robot.decoders
from bci_robot import estimators
from bci_robot.decoders.base import Decoder
from bci_robot.decoders.imagery.window_decoder import ImageryWindowDecoder
from bci_robot.decoders.methods import all_methods, make_decoder, stored_name
from bci_robot.decoders.model import calibrate, load_model
from bci_robot.decoders.model_file import read_model_file, write_model_file
from bci_robot.decoders.offline import decode
from bci_robot.decoders.ssvep.window_decoder import SsvepWindowDecoder
from bci_robot.recordings.recording import IDLE
from bci_robot.runtime.errors import BciRobotError
from tests.decoders import synthetic
from tests.decoders.fitted import synthetic_model


def discover():
    for found in pkgutil.walk_packages(bci_robot.decoders.__path__, "bci_robot.decoders."):
        for name, kind in inspect.getmembers(import_module(found.name), inspect.isclass):
            own = kind.__module__ == found.name and not name.startswith("_")
            if own and issubclass(kind, BaseEstimator) and not inspect.isabstract(kind):
                yield kind


ESTIMATORS = list(discover())
ON_ARRAYS = [kind for kind in ESTIMATORS if not issubclass(kind, Decoder)]
every_method = pytest.mark.parametrize(
    "row", all_methods(), ids=lambda row: f"{row.paradigm}-{row.name}"
)
every_other = pytest.mark.parametrize("kind", ON_ARRAYS)


def most_by_chance(n_trials, n_classes):
    return stats.binom.ppf(0.99, n_trials, 1 / n_classes) / n_trials


def test_every_decoder_is_a_method_or_the_base_of_one():
    """But for the two that exist for plug-ins, whose tests cover them."""
    listed = [type(make_decoder(row.paradigm, row.name)) for row in all_methods()]
    assert set(listed) <= set(ESTIMATORS)
    assert len({(row.paradigm, row.name) for row in all_methods()}) == len(all_methods())
    for kind in set(ESTIMATORS) - set(ON_ARRAYS) - {SsvepWindowDecoder, ImageryWindowDecoder}:
        assert any(issubclass(each, kind) for each in listed), f"{kind.__name__} has no method"


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_a_constructor_only_stores_its_arguments(kind):
    estimator = kind()
    assert set(vars(estimator)) == set(estimator.get_params(deep=False))
    marks = {name: object() for name in vars(estimator)}
    assert vars(kind(**marks)) == marks
    assert repr(clone(estimator)) == repr(estimator)


@every_method
def test_a_clone_in_a_pipeline_learns_the_very_same(row, tmp_path):
    model, test = synthetic_model(row.paradigm, row.name), synthetic.later(row.paradigm)
    twin = clone(model.decoder)
    assert not [name for name in vars(twin) if name.endswith("_")]
    pipeline = make_pipeline(FunctionTransformer(list), twin)
    choices = pipeline.fit([synthetic.calibration(row.paradigm)]).predict([test])
    for choice, trial in zip(choices, test.trials, strict=True):
        assert trial.target in (choice, IDLE)
    model.save(tmp_path / "first")
    replace(model, decoder=twin).save(tmp_path / "second")
    assert (tmp_path / "first").read_bytes() == (tmp_path / "second").read_bytes()


@every_method
def test_a_saved_model_decides_as_before(row, tmp_path):
    model, test = synthetic_model(row.paradigm, row.name), synthetic.later(row.paradigm)
    assert model.quality.usable
    model.save(tmp_path / "model")
    rows = decode(model, test)
    assert any(each.choice for each in rows)
    for found, before in zip(decode(load_model(tmp_path / "model"), test), rows, strict=True):
        assert vars(found) == pytest.approx(vars(before))


@every_method
def test_shuffled_targets_calibrate_to_chance(row):
    recording = synthetic.calibration(row.paradigm)
    targets = [trial.target for trial in recording.trials]
    # Each true target gets the labels in turn, so that they tell nothing even by luck.
    order = np.argsort(targets, kind="stable")
    dealt = np.empty(len(targets), dtype=object)
    dealt[order] = np.resize(sorted(set(targets)), len(targets))
    model = calibrate([synthetic.relabelled(recording, dealt)], row.name)
    if not model.decoder.needs_labels:
        assert model.quality == synthetic_model(row.paradigm, row.name).quality
        return
    assert not model.quality.usable
    assert model.quality.accuracy <= most_by_chance(model.quality.n_trials, len(model.targets))


@every_method
def test_a_calibration_with_no_signal_or_too_few_trials_says_so(row):
    recording = synthetic.calibration(row.paradigm)
    flat = replace(recording, data_uv=np.zeros_like(recording.data_uv))
    for poor in (flat, replace(recording, trials=recording.trials[:1])):
        try:
            quality = calibrate([poor], row.name).quality
        except BciRobotError:
            continue
        assert not quality.usable
        assert quality.cause


@cache
def examples(kind):
    """Two classes that differ in waveform, in power and in frequency."""
    random = np.random.default_rng(0)
    second = np.arange(48) % 2 == 1
    if getattr(kind, "takes", "epochs") == "features":
        return random.normal(size=(48, 8)) + 2.0 * second[:, None], second.astype(int)
    rate_hz = kind().get_params().get("rate_hz", 64.0)
    times_s = np.arange(64 * np.ceil(rate_hz * (2 if rate_hz > 64 else 1) / 64)) / rate_hz
    epochs = random.normal(size=(48, 4, len(times_s)))
    epochs[~second, :2] += 2 * np.sin(2 * np.pi * 13 * times_s)
    epochs[second, 2:] += 2 * np.sin(2 * np.pi * 17 * times_s)
    epochs[second, 1:] += 4 * np.exp(-(((times_s - 0.35) / 0.07) ** 2))
    return epochs, np.where(second, "17Hz", "13Hz")


def hasty(kind):
    """A swarm that stops early owes the same, and takes a tenth of the time."""
    return kind(n_iterations=2) if "n_iterations" in kind().get_params() else kind()


def as_classifier(kind):
    if is_classifier(kind()):
        return make_pipeline(FunctionTransformer(np.copy), kind())
    flatten = FunctionTransformer(lambda rows: np.reshape(rows, (len(rows), -1)))
    return make_pipeline(hasty(kind), flatten, RidgeClassifier())


def output(estimator, X):
    method = next(m for m in ("decision_function", "transform", "predict") if hasattr(estimator, m))
    return getattr(estimator, method)(X)


@every_other
def test_a_pipeline_learns_real_labels_and_not_shuffled_ones(kind):
    X, y = examples(kind)

    def held_out_accuracy(labels):
        return as_classifier(kind).fit(X[:32], labels[:32]).score(X[32:], labels[32:])

    shuffled = np.random.default_rng(1).permutation(y)
    assert held_out_accuracy(y) > most_by_chance(16, 2) >= held_out_accuracy(shuffled)


@every_other
def test_a_clone_and_a_saved_copy_give_the_same_output(kind, tmp_path):
    X, y = examples(kind)
    untouched = X.copy()
    fitted = hasty(kind).fit(X, y)
    expected = output(fitted, X[:4])
    np.testing.assert_array_equal(output(clone(fitted).fit(X, y), X[:4]), expected)
    if stored_name(kind):
        write_model_file(tmp_path / "saved", {}, fitted)
        loaded = output(read_model_file(tmp_path / "saved")[1], X[:4])
        assert np.ravel(loaded).tolist() == pytest.approx(np.ravel(expected).tolist())
    np.testing.assert_array_equal(X, untouched)


def documented(kind, heading):
    """The names that a section of the docstring lists, each with a type and an explanation."""
    section = re.search(rf"{heading}\n-+\n(.*?)(\n\n|$)", inspect.getdoc(kind) or "", re.S)
    return dict(re.findall(r"^(\w+) : (.+)\n +\S", section[1], re.M)) if section else {}


@pytest.mark.parametrize("name", estimators.__all__)
def test_every_public_argument_is_documented_with_its_default(name):
    kind = getattr(estimators, name)
    arguments, told = inspect.signature(kind).parameters, documented(kind, "Parameters")
    assert list(told) == list(arguments)
    for each in arguments.values():
        if each.default is not each.empty:
            assert told[each.name].replace('"', "'").endswith(f"default={each.default!r}")


@pytest.mark.parametrize("kind", [k for k in ESTIMATORS if k.__name__ in estimators.__all__])
def test_every_public_learned_attribute_is_documented(kind):
    told = set(documented(kind, "Attributes"))
    if issubclass(kind, Decoder):
        told |= set(documented(Decoder, "Attributes"))
        fitted = kind()
        if "training_set_" in told:
            fitted.classifier = make_pipeline(FunctionTransformer(np.copy), DummyClassifier())
        fitted.fit([synthetic.calibration(kind.paradigm)])
    else:
        fitted = hasty(kind).fit(*examples(kind))
    assert told == {name for name in vars(fitted) if name.endswith("_")}
