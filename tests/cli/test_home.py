from xml.etree import ElementTree

import pytest

from bci_robot.cli import main
from bci_robot.home.edit import save_place
from bci_robot.messages.navigation import Pose


@pytest.fixture
def home(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def home(*words):
        code = main(["home", *words])
        return code, "".join(capsys.readouterr())

    return home


def test_from_the_example_to_a_map_a_world_and_markers(home, tmp_path):
    assert home("example", "my home.yaml")[0] == 0
    for action in ("check", "map", "world", "markers"):
        assert home(action, "my home.yaml")[0] == 0
    assert (tmp_path / "map.pgm").read_bytes().startswith(b"P5")
    assert ElementTree.parse(tmp_path / "world.sdf").find("world/plugin") is not None
    assert (tmp_path / "markers.html").read_text("utf-8").count("<svg") == 9


def test_from_a_labs_own_map_to_a_home_that_passes(home):
    home("map")
    assert home("example", "site/lab.yaml", "--map", "map.yaml")[0] == 0
    code, said = home("check", "site/lab.yaml")
    assert code == 1 and "bci-robot place" in said
    save_place("site/lab.yaml", "kitchen", Pose(8, 2.6))
    assert home("check", "site/lab.yaml")[0] == 0
    assert "already names a map" in home("map", "site/lab.yaml", "-o", "again.yaml")[1]


def test_check_names_each_place_that_cannot_be_reached(home, tmp_path):
    home("example", "home.yaml")
    path = tmp_path / "home.yaml"
    text = path.read_text().replace("[7.5, 5.7]", "[7.5, 6.5]").replace("[8.1, 2.6]", "[9.6, 2]")
    path.write_text(text)
    code, said = home("check", "home.yaml")
    assert code == 1
    assert "line 38: kitchen is within" in said and "no way from armchair to bathroom" in said


def test_no_file_is_replaced_unasked_and_the_home_file_never(home, tmp_path):
    home("example", "map.yaml")
    before = (tmp_path / "map.yaml").read_text()
    assert "--overwrite" in home("example", "map.yaml")[1]
    assert home("map", "map.yaml", "--overwrite")[0] == 1
    assert (tmp_path / "map.yaml").read_text() == before
    assert home("example", "map.yaml", "--overwrite")[0] == 0


def test_check_refuses_the_words_that_start_would_and_takes_a_whole_vocabulary(home, tmp_path):
    home("example", "home.yaml")
    path = tmp_path / "home.yaml"
    text = path.read_text()
    path.write_text(text + "words: {cell.wak: Up}\n")
    code, said = home("check", "home.yaml")
    assert code == 1 and "cell.wake" in said
    path.write_text(text + f"words: {{vocabulary: {'palavra ' * 500}}}\n")
    assert home("check", "home.yaml")[0] == 0


def test_a_name_that_begins_with_a_tilde_is_only_a_name(home):
    home("example", "~draft.yaml")
    assert home("check", "~draft.yaml")[0] == 0


def test_check_uses_the_robots_radius(capsys):
    assert main(["home", "check", "--set", "robot.radius_m=0.55"]) == 1
    assert "Leave a door 1.4 m wide" in capsys.readouterr().out
