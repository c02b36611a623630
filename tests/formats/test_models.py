import json
import re
import zipfile

import pytest

from bci_robot.decoders.methods import all_methods, stored_classes
from tests.formats.write_models import FOLDER, corrected_path, decided, path_of


def test_every_method_has_a_stored_model():
    missing = [path_of(each).name for each in all_methods() if not path_of(each).exists()]
    assert not missing, "run `python -m tests.formats.write_models`"


def test_every_class_that_a_model_may_hold_is_in_a_stored_one():
    held = set()
    for path in FOLDER.glob("*.bci"):
        with zipfile.ZipFile(path) as archive:
            held.update(re.findall(r'"class": "(.*)"', archive.read("model.json").decode()))
    assert held >= set(stored_classes())


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.bci")), ids=lambda path: path.stem)
def test_a_stored_model_opens_and_decides_as_it_did(path):
    stored = json.loads(path.with_suffix(".json").read_text())
    assert any(row["choice"] for row in stored)
    if corrected_path(path).exists():
        released, stored = stored, json.loads(corrected_path(path).read_text())
        assert [row["choice"] for row in stored] == [row["choice"] for row in released]
    assert decided(path) == [pytest.approx(row, abs=1e-5) for row in stored]
