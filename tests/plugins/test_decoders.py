import json
import zipfile
from dataclasses import replace

import pytest
from sklearn.dummy import DummyClassifier

from bci_robot import BciRobotError, calibrate, calibrate_decoder, check_decoder, decode, load_model
from bci_robot.cli import main
from bci_robot.decoders.methods import find_method
from bci_robot.estimators import EpochDecoder, SsvepWindowDecoder
from bci_robot.runtime.plugins import installed_plugins
from bci_robot.stack.plugins import survey_plugins
from tests.decoders import synthetic

LAB = """
import numpy as np
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from bci_robot.estimators import EpochDecoder, ImageryWindowDecoder, WaveletDecoder

def flat(epochs): return epochs.reshape(len(epochs), -1)
def on_rows(classifier): return make_pipeline(FunctionTransformer(flat), classifier)

class Hooked(EpochDecoder):
    def _classifier(self): return on_rows(RidgeClassifier())

def ridge(): return EpochDecoder(classifier=on_rows(RidgeClassifier()))
def hooked(): return Hooked()
def unseeded(): return EpochDecoder(on_rows(ExtraTreesClassifier(10, max_depth=4)))
def ours(): return WaveletDecoder(wavelet="sym4")
def guesser(): return ImageryWindowDecoder(DummyClassifier())

def bare(): return on_rows(RidgeClassifier())
def raises(): raise RuntimeError("no licence\\nfor you")
def misshapen(): return EpochDecoder(LogisticRegression())
def lda(): return ridge()
"""
TRAIN, TEST = synthetic.calibration("p300"), synthetic.later("p300")


@pytest.fixture
def saved(install, tmp_path):
    record = install(LAB, ["ridge"])
    calibrate([TRAIN], "ridge").save(tmp_path / "ridge.model")
    return tmp_path / "ridge.model", record


@pytest.mark.parametrize("name", ["ridge", "hooked", "unseeded", "ours"])
def test_a_saved_model_decides_as_before(name, install, tmp_path):
    install(LAB, [name])
    model = calibrate([TRAIN], name)
    model.save(tmp_path / "model")
    rows = decode(model, TEST)
    assert [row.choice for row in rows] == ["4", "1", None, "2"]
    for found, before in zip(decode(load_model(tmp_path / "model"), TEST), rows, strict=True):
        assert vars(found) == pytest.approx(vars(before))


def test_a_model_whose_plugin_is_missing_names_the_package(saved):
    path, record = saved
    (record / "entry_points.txt").unlink()
    installed_plugins.cache_clear()
    with pytest.raises(BciRobotError, match=r"plug-in ridge.*Install the package my-lab .*1\.0"):
        load_model(path)


def test_a_model_whose_plugin_now_scores_otherwise_is_refused(saved, install):
    install(LAB.replace("RidgeClassifier()", "RidgeClassifier(1e9)"), ["ridge"], version="2.0")
    with pytest.raises(BciRobotError, match=r"no longer scores .* my-lab 1\.0"):
        load_model(saved[0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"name": "os:abort"}, "not installed"), ({"learned": {"selector": 1}}, "not a learned")],
)
def test_a_model_file_cannot_name_code_or_replace_it(saved, change, cause):
    with zipfile.ZipFile(saved[0]) as archive:
        content, arrays = json.loads(archive.read("model.json")), archive.read("arrays.bin")
    content["decoder"] |= change
    with zipfile.ZipFile(saved[0], "w") as archive:
        archive.writestr("model.json", json.dumps(content))
        archive.writestr("arrays.bin", arrays)
    with pytest.raises(BciRobotError, match=cause):
        load_model(saved[0])


def test_another_decoder_cannot_be_saved_under_a_plugins_name(saved, tmp_path):
    model = calibrate_decoder(EpochDecoder(DummyClassifier()), [TRAIN], "ridge")
    with pytest.raises(BciRobotError, match=r"cannot hold .* as a plug-in"):
        model.save(tmp_path / "other.model")


@pytest.mark.parametrize("name", ["bare", "raises", "misshapen", "absent"])
def test_a_broken_plugin_gives_one_line_and_harms_no_other(name, install):
    install(LAB, [name, "ridge"])
    with pytest.raises(BciRobotError, match=rf"^The decoder plug-in {name} of my-lab 1\.0 [^\n]*$"):
        calibrate([TRAIN], name)
    assert calibrate([TRAIN], "ridge").quality.usable


def test_a_method_of_another_paradigm_is_refused_and_ours_keep_their_names(install):
    install(LAB, ["ridge", "lda"])
    with pytest.raises(BciRobotError, match="--paradigm p300"):
        find_method("ssvep", "ridge")
    assert find_method("p300", "lda").plugin is None
    assert [works for works, _ in survey_plugins()] == [True, False]


def test_a_damaged_list_of_entry_points_hides_only_its_own(example, install):
    (install(LAB) / "entry_points.txt").write_text("[bci_robot.decoders]\nnonsense\n")
    assert "xdawn" in installed_plugins("decoder")


def test_doctor_lists_plugins(install, capsys):
    install(LAB, ["ridge", "raises"], ["flat"])
    main(["doctor", "--json"])
    found = [each for each in json.loads(capsys.readouterr().out) if each["check"] == "Plug-in"]
    assert [each["state"] for each in found] == ["ok", "warn", "warn"]
    assert found[0]["detail"] == "p300 decoder ridge, from my-lab 1.0"
    assert "no licence for you" in found[1]["detail"] and "(robot, target)" in found[2]["detail"]


def test_the_contract_fails_a_decoder_that_guesses(install):
    install(LAB, ["guesser"])
    with pytest.raises(AssertionError, match="guesser must calibrate on clear responses"):
        check_decoder("guesser")


def test_a_classifier_of_flicker_abstains_when_idle_and_needs_idle_trials_for_it(example):
    train, test = synthetic.calibration("ssvep"), synthetic.later("ssvep")
    model = calibrate([train], "spectrum")
    assert isinstance(model.decoder, SsvepWindowDecoder)
    assert [row.choice for row in decode(model, test)] == ["21Hz", None, "13Hz", "17Hz"]
    attended = tuple(trial for trial in train.trials if trial.target != "idle")
    quality = calibrate([replace(train, trials=attended)], "spectrum").quality
    assert not quality.usable and "no idle trials" in quality.cause
