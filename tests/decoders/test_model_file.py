import errno
import json
import os
import pickle
import stat
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.linear_model import Ridge

from bci_robot.decoders import linear, model_file
from bci_robot.decoders.linear import FisherLda
from bci_robot.decoders.methods import make_decoder
from bci_robot.decoders.model import calibrate, calibrate_decoder, load_model
from bci_robot.decoders.model_file import MAX_BYTES, read_model_file, write_model_file
from bci_robot.decoders.offline import decode
from bci_robot.decoders.p300 import stepwise
from bci_robot.decoders.p300.methods import STORED_CLASSES
from bci_robot.runtime.errors import BciRobotError
from tests.decoders import synthetic
from tests.decoders.fitted import synthetic_model


@pytest.fixture
def path(tmp_path):
    synthetic_model("p300", "swlda").save(tmp_path / "model.bci")
    return tmp_path / "model.bci"


def members(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("model.json")), archive.read("arrays.bin")


def rewrite(path, content, arrays, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", compression) as archive:
        archive.writestr("model.json", content if isinstance(content, str) else json.dumps(content))
        archive.writestr("arrays.bin", arrays)


def refusal(path):
    with pytest.raises(BciRobotError) as caught:
        load_model(path)
    assert path.name in str(caught.value)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def test_a_model_names_its_version_channels_rate_and_quality(path):
    content, _ = members(path)
    assert (content["format"], content["version"]) == ("bci-robot model", 1)
    assert (content["channels"], content["rate_hz"]) == (["C3", "Pz", "C4"], 128)
    assert content["quality"]["usable"] is True
    saved, loaded = synthetic_model("p300", "swlda"), load_model(path)
    assert {**vars(loaded), "decoder": None} == {**vars(saved), "decoder": None}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no owner-only mode bits")
def test_only_its_owner_can_read_a_model(path):
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


@pytest.mark.parametrize("failing", ["writing", "syncing"])
def test_a_full_disk_leaves_the_old_model_intact(path, monkeypatch, failing):
    def fill_the_disk(target, data=None):
        if data:
            with target.open("wb") as file:
                file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    before, other = path.read_bytes(), synthetic_model("p300", "wavelet")
    monkeypatch.setattr(
        *((Path, "write_bytes") if failing == "writing" else (os, "fsync")), fill_the_disk
    )
    with pytest.raises(BciRobotError, match="No space left"):
        other.save(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_every_kind_of_learned_value_comes_back_as_it_was(tmp_path):
    estimator = FisherLda()
    estimator.plain_ = [None, True, 3, -0.5, float("inf"), "µ", (1, (2,)), {4: [5], "type": 6}]
    estimator.arrays_ = [
        np.arange(6.0).reshape(2, 3).T,
        np.array(["left", "right"]),
        np.array([1 + 2j]),
        np.array([True]),
        np.zeros((0, 3), dtype=">i4"),
    ]
    write_model_file(tmp_path / "any", {}, estimator)
    _, loaded = read_model_file(tmp_path / "any")
    assert loaded.plain_ == estimator.plain_
    for found, saved in zip(loaded.arrays_, estimator.arrays_, strict=True):
        assert (found.tolist(), found.shape) == (saved.tolist(), saved.shape)


@pytest.mark.parametrize("value", [Ridge(), np.array([{}]), print])
def test_what_could_not_be_loaded_is_not_saved(tmp_path, value):
    estimator = FisherLda()
    estimator.other_ = value
    with pytest.raises(BciRobotError, match="cannot hold"):
        write_model_file(tmp_path / "any", {}, estimator)


def test_a_missing_empty_truncated_or_huge_file_is_named_with_its_cause(path):
    whole = path.read_bytes()
    assert "No such model" in refusal(path.with_name("absent.bci"))
    path.write_bytes(b"")
    assert "empty" in refusal(path)
    for length in range(2, len(whole), 97):
        path.write_bytes(whole[:length])
        assert "cut short" in refusal(path)
    os.truncate(path, MAX_BYTES + 1)
    assert "larger than" in refusal(path)


def test_a_pickle_is_refused_and_not_run(path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(path.with_name("ran")),)

    path.write_bytes(pickle.dumps(MakesAFolder()))
    assert "another kind of file" in refusal(path)
    assert not path.with_name("ran").exists()


@pytest.mark.parametrize("n_members", [1, 500])
def test_a_foreign_zip_is_refused(path, n_members):
    with zipfile.ZipFile(path, "w") as archive:
        for name in ["data.npy"] if n_members == 1 else ["model.json", *map(str, range(n_members))]:
            archive.writestr(name, "{}")
    assert "another kind of zip" in refusal(path)


def test_a_zip_bomb_is_refused_before_it_is_unpacked(path):
    content, arrays = members(path)
    rewrite(path, " " * 9_000_000 + json.dumps(content), arrays)
    assert "unpacks to more than" in refusal(path)
    rewrite(path, content, arrays, zipfile.ZIP_BZIP2)
    assert "compressed in an unknown way" in refusal(path)


def test_arrays_cannot_claim_the_same_bytes_over_and_over(path):
    content, arrays = members(path)
    greedy = {"type": "array", "dtype": "|u1", "shape": [len(arrays)], "offset": 0}
    content["decoder"]["learned"]["more_"] = [greedy] * 3
    rewrite(path, content, arrays)
    assert "larger than their data" in refusal(path)


@pytest.mark.parametrize("depth", [40, 100_000])
def test_deep_nesting_is_refused(path, depth):
    content, arrays = members(path)
    content["decoder"]["learned"]["more_"] = "HERE"
    rewrite(path, json.dumps(content).replace('"HERE"', "[" * depth + "]" * depth), arrays)
    assert "not a usable model" in refusal(path)


def test_a_newer_version_asks_for_an_upgrade(path):
    content, arrays = members(path)
    rewrite(path, {**content, "version": 2}, arrays)
    assert "version 2" in refusal(path)
    assert "Update" in refusal(path)


def test_an_old_model_opens_through_the_upgrades(path, monkeypatch):
    def renamed(content):
        learned = content["decoder"]["learned"]
        learned["score_spread_"] = learned.pop("spread_")
        return content

    expected = load_model(path).decoder.score_spread_
    content, arrays = members(path)
    learned = content["decoder"]["learned"]
    learned["spread_"] = learned.pop("score_spread_")
    rewrite(path, content, arrays)
    monkeypatch.setattr(model_file, "UPGRADES", [renamed])
    assert load_model(path).decoder.score_spread_ == expected


def test_a_class_can_move_without_orphaning_its_models(path, monkeypatch):
    monkeypatch.setattr(linear, "Moved", stepwise.SwldaDecoder, raising=False)
    monkeypatch.delattr(stepwise, "SwldaDecoder")
    monkeypatch.setitem(STORED_CLASSES, "SwldaDecoder", "..linear.Moved")
    assert type(load_model(path).decoder) is linear.Moved


def test_one_decoder_calibrates_two_people_apart():
    decoder, first = make_decoder("imagery", "csp"), synthetic.calibration("imagery")
    swapped = [{"left": "right", "right": "left"}[trial.target] for trial in first.trials]
    model = calibrate_decoder(decoder, [first], "mine")
    before = decode(model, synthetic.later("imagery"))
    calibrate_decoder(decoder, [synthetic.relabelled(first, swapped)], "mine")
    assert decode(model, synthetic.later("imagery")) == before


@pytest.mark.parametrize(
    "name",
    ["subprocess.Popen", "Path", "Method", "p300.stepwise.SwldaDecoder"],
)
def test_only_this_packages_estimators_are_built(path, name):
    content, arrays = members(path)
    content["decoder"]["class"] = name
    rewrite(path, content, arrays)
    assert "does not have" in refusal(path)


def test_a_file_cannot_replace_a_method(path):
    content, arrays = members(path)
    content["decoder"]["learned"]["selector"] = 1
    rewrite(path, content, arrays)
    assert "not a learned value" in refusal(path)


@pytest.mark.parametrize("change", [{"channels": ["C3"]}, {"rate_hz": 250}])
def test_a_model_that_cannot_decide_is_refused_when_it_is_opened(path, change):
    content, arrays = members(path)
    rewrite(path, {**content, **change}, arrays)
    assert "does not run" in refusal(path)


def loads_or_is_refused(path):
    try:
        return load_model(path)
    except BciRobotError:
        refusal(path)


@settings(max_examples=150)
@given(st.floats(0, 1, exclude_max=True), st.integers(1, 255))
def test_a_changed_byte_is_noticed_or_harmless(path, place, change):
    whole = bytearray(path.read_bytes())
    whole[int(place * len(whole))] ^= change
    changed = path.with_name("changed.bci")
    changed.write_bytes(whole)
    if model := loads_or_is_refused(changed):
        model.save(changed)
        assert changed.read_bytes() == path.read_bytes()


def slots(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


@settings(max_examples=200)
@given(st.data())
def test_any_edited_value_loads_or_gets_one_line(path, data):
    content, arrays = members(path)
    node, key = data.draw(st.sampled_from(list(slots(content))))
    node[key] = data.draw(
        st.sampled_from(
            [None, True, -1, 0, 10**30, 1e300, float("nan"), "", "a\nb", "|O", [], {}, [[]]]
        )
    )
    rewrite(path.with_name("edited.bci"), content, arrays)
    loads_or_is_refused(path.with_name("edited.bci"))


@pytest.mark.parametrize(
    ("targets", "message"),
    [
        (["?"] * 4, "No trial has a known target"),
        (["13Hz", "left"] * 2, "mix imagery and ssvep"),
        (["1", "2"] * 2, "no flash/<items> annotation"),
    ],
)
def test_annotations_that_fit_no_paradigm_are_explained(targets, message):
    with pytest.raises(BciRobotError, match=message):
        calibrate([synthetic.relabelled(synthetic.later("ssvep"), targets)])


def test_trials_with_no_duration_are_explained():
    recording = synthetic.later("imagery")
    trials = tuple(replace(each, duration_s=0.0) for each in recording.trials)
    with pytest.raises(BciRobotError, match="no duration"):
        calibrate([replace(recording, trials=trials)])


def test_a_method_of_another_paradigm_is_explained():
    with pytest.raises(BciRobotError, match=r"no ssvep method 'shape'\. Choose from: default"):
        calibrate([synthetic.calibration("ssvep")], "shape")
