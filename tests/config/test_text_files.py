import contextlib
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.config.strict_model import StrictModel
from bci_robot.config.text_files import read_text
from bci_robot.config.yaml_files import read_yaml
from bci_robot.runtime.errors import BciRobotError


class Place(StrictModel):
    label: str
    at_m: tuple[float, ...] = ()
    width_m: float = 1.0
    lit: bool = False
    kind: Literal["room", "door"] = "room"


class Site(StrictModel):
    version: Literal[1] = 1
    places: dict[str, Place]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "site.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encoding_and_line_ends_do_not_change_the_text(saved, encoding, end):
    assert read_text(saved(f"a: é{end}b: 台所{end}".encode(encoding))) == "a: é\nb: 台所\n"


def test_a_code_page_is_read_only_where_all_agree(saved):
    assert read_text(saved("5 µV".encode("cp1252"))) == "5 µV"
    with pytest.raises(BciRobotError, match=r"line 2.*UTF-8"):
        read_text(saved("a\nKüche".encode("cp1252")))


@pytest.mark.parametrize("label", ["no", "on", "007", "1.10", "true", "12:30", "2024-01-02", "1,5"])
def test_a_label_stays_as_it_was_typed(saved, label):
    site = read_yaml(saved(f"places:\n  no:\n    label: {label}\n")).validate(Site)
    assert site.places["no"].label == label


def test_letter_case_and_decimal_commas_are_forgiven(saved):
    text = (
        "Version: 1\nPLACES:\n  Hall:\n    Label: 7\n    Width-m: 2,5\n    lit: yes\n    kind: Door"
    )
    place = Place(label="7", width_m=2.5, lit=True, kind="door")
    assert read_yaml(saved(text)).validate(Site).places == {"Hall": place}


def test_aliases_and_merges_are_followed(saved):
    file = read_yaml(saved("a: &a {x: 1, y: [1,2]}\nb:\n  x: 2\n  <<: *a\n"))
    assert file.data["b"] == {"x": 2, "y": [1, 2]}
    assert (file.line("b", "x"), file.line("b", "absent")) == (3, 2)


LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("places:\n  a:\n    lable: x", "line 3: places.a.lable .* label"),
        ("places:\n  a:\n    lit: true", "line 2: places.a.label is missing"),
        ("places:\n  a:\n    label: x\n    width_m: 1,234", "line 4: .* with a point"),
        ("places:\n  a: {label: x, at_m: [1,5, 2]}", "line 2: 1,5 could be one number or two"),
        ("places: {}\nplaces: {}", "line 2: 'places' is given twice"),
        ("places:\n\ta: 1", "line 2: not valid YAML"),
        ("places: !!python/object/apply:os.getcwd []", "tags"),
        ("- a", "key: value"),
        ("", "places is missing"),
        ("a: &a [*a]", "nested"),
        ("a: &a {<<: *a}", "<<"),
        pytest.param("[" * 100_000, "nest(ed|ing)", id="deep"),
        pytest.param(LAUGHS, "aliases", id="aliases"),
        pytest.param("#" * 2**21, "limit of 1 MiB", id="huge"),
        (b"\x89PNG\0\0\xff", "not a text file"),
    ],
)
def test_a_mistake_is_one_line_with_its_place(saved, text, message):
    with pytest.raises(BciRobotError, match=rf"^\S*site.yaml.*{message}.*\Z"):
        read_yaml(saved(text)).validate(Site)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(BciRobotError, match=path.name):
            read_text(path)


@given(
    st.lists(st.sampled_from([*"[]{},:-?&*!|'\"\n\t 15a", "places", "label", "<<", ": ", "\x01"]))
)
def test_any_text_is_read_or_refused(saved, pieces):
    with contextlib.suppress(BciRobotError):
        assert isinstance(read_yaml(saved("".join(pieces))).validate(Site), Site)
