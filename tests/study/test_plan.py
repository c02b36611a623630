from collections import Counter
from itertools import pairwise

import pytest

from bci_robot.cli import main
from bci_robot.study.plan import blocks_of, williams_row
from bci_robot.study.study_file import load_study
from tests.support import ROOT

STORED = ROOT / "tests" / "formats" / "study-v1.yaml"
SMALL = "name: s\nparticipants: [a, b]\nconditions:\n  one: {}\nerrands: [kitchen]\n"


@pytest.mark.parametrize("n", range(2, 8))
def test_each_condition_takes_each_place_and_follows_each_other_equally_often(n):
    rows = [williams_row(n, row) for row in range(n * (1 + n % 2))]
    places = Counter(each for row in rows for each in enumerate(row))
    pairs = Counter(pair for row in rows for pair in pairwise(row))
    assert (len(places), len(pairs)) == (n * n, n * (n - 1))
    assert len({*places.values(), *pairs.values()}) == 1


def test_the_stored_version_gives_the_same_blocks_for_ever():
    study, _ = load_study(STORED)
    blocks = blocks_of(study, "p02")
    assert [block.condition for block in blocks] == ["slow", "fast", "fast", "slow"]
    assert blocks[0].changes == {"caution": "careful", "stimulus.flash_period_s": 0.25}
    assert [[step.request or step.kind for step in block.steps] for block in blocks[::3]] == [
        ["idle", "carer:stop", "kitchen", "say:good day", "fatigue", "rest"],
        ["say:good day", "idle", "carer:stop", "kitchen", "fatigue"],
    ]
    grown = study.model_copy(update={"participants": (*study.participants, "p03")})
    assert blocks_of(grown, "p02") == blocks
    assert blocks_of(study.model_copy(update={"seed": 4}), "p02") != blocks


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("name: s", "version: 2\nname: s", "line 1: version 2 is too new"),
        ("[kitchen]", "[kitchn]", "line 5: There is no icon 'kitchn'. Did you mean kitchen?"),
        ("[kitchen]", "[sleep]", "cannot be cued"),
        ("[kitchen]", "['pain:stop']", "cannot be cued"),
        ("[kitchen]", "[]", "nothing to do"),
        ("[a, b]", "[a, A]", "twice"),
        ("one: {}", "one: {cation: quick}", "line 4: There is no setting 'cation'"),
        ("one: {}", "one: {caution: slow}", "line 4: The setting caution is wrong"),
        ("one: {}", "one: {method: nope}", "nope"),
        ("one: {}", "one: {record: false}", "sets record itself"),
        ("one: {}", "o/e: {}", "letters and digits"),
        ("name: s", "name: s\nquestions: [{id: q, text: t, scale: [3, 1]}]", "a scale is"),
        (SMALL, "- 1", "not a study file"),
    ],
)
def test_a_mistake_gets_one_line_before_anything_runs(old, new, words, tmp_path, capsys):
    (tmp_path / "s.yaml").write_text(SMALL.replace(old, new))
    assert main(["study", "check", str(tmp_path / "s.yaml")]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line


def test_a_simulated_participant_drives_no_real_robot(tmp_path, capsys):
    (tmp_path / "s.yaml").write_text(SMALL)
    run = ["study", "run", str(tmp_path / "s.yaml"), "--participant", "a", "--no-ros"]
    assert main([*run, "--board", "simulated", "--robot", "nav2"]) == 1
    assert "must not drive a real robot" in capsys.readouterr().err
