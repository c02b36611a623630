import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from bci_robot.home.edit import save_place
from bci_robot.home.floor import Box, Floor
from bci_robot.home.home import EXAMPLE_HOME, load_home
from bci_robot.home.nav2_map import read_map, write_map
from bci_robot.messages.navigation import Pose
from bci_robot.runtime.errors import BciRobotError
from tests.robot.rig import Rig
from tests.support import ROOT

WALLS = "version: 1\nwalls_m: [[[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]]\n"
SMALL = WALLS + "places:\n  den: {at_m: [1, 1]}\n"
MAP = (
    "image: m.png\nresolution: 0.5\norigin: [1, 2, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
)


@pytest.fixture
def write(tmp_path):
    def write(text, name="home.yaml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def test_the_example_has_the_default_menu_with_shipped_icons():
    home = load_home()
    ids = "biscuits cereal drink kitchen living_room bedroom carer partner friend phone remote"
    assert [icon.id for icon in home.menu] == [*ids.split(), "medicines", "answers", "bring"]
    assert [icon.task for icon in home.menu[:12:3]] == ["find", "go", "follow", "find"]
    assert all(icon.icon == icon.id for icon in home.menu)
    assert len(json.loads(json.dumps(home.floor_plan()))["walls"]) == 13


def test_a_home_file_of_version_1_still_opens():
    home = load_home(ROOT / "tests" / "formats" / "home-v1.yaml")
    assert (home.language, home.carer, home.marker_family) == ("pt-BR", "avó", "apriltag")
    assert [(icon.id, icon.label, icon.task) for icon in home.menu] == [
        ("cozinha", "Cozinha", "go"),
        ("chá", "no", "find"),
        ("chamar", "Chamar", "help"),
    ]
    assert home.pose("cozinha") == Pose(5, 3, math.pi / 2)


def test_defaults_follow_from_the_ids(write):
    home = load_home(write(SMALL + "objects: {reading_glasses: {}}\npeople: {gran: {}}\n"))
    assert [icon.label for icon in home.menu] == ["Den", "Reading glasses", "Gran"]
    assert (home.carer, home.objects["reading_glasses"].likely) == ("gran", ("den",))


def test_a_photo_is_found_beside_the_home_file(write):
    photo = write("", "our den.JPG")
    assert load_home(write(SMALL + "menu: [{id: den, icon: our den.JPG}]")).menu[0].icon == str(
        photo
    )


def test_the_way_a_file_was_saved_changes_nothing(write):
    text = EXAMPLE_HOME.read_text().replace("\n", "\r\n").replace("places:", "Places:")
    home = load_home(write(text.replace("- living_room", "- Living Room"), encoding="utf-16"))
    assert (home.menu, home.floor_plan()) == (load_home().menu, load_home().floor_plan())


@pytest.mark.parametrize(
    ("text", "line", "fix"),
    [
        ("", 1, "home example"),
        ("- a list", 1, "home example"),
        (SMALL.replace("version: 1", "version: 3"), 1, "Update"),
        (SMALL.replace("version: 1\n", ""), 1, "version is missing"),
        (WALLS, 1, "bci-robot place"),
        (SMALL + "map: m.yaml", 5, "exactly one"),
        ("version: 1\nmap: gone.yaml", 2, "no file gone.yaml"),
        (SMALL + "  attic: {at_m: [100, 1]}", 5, "off the map"),
        (SMALL + "  attic: {at_m: [1]}", 5, "two numbers"),
        (SMALL + "  attic: {at_m: [nan, 1]}", 5, "finite"),
        (SMALL + "  attic: {at_m: [1, 1], lable: A}", 5, "Did you mean label"),
        (SMALL + "  Stop: {at_m: [1, 1]}", 5, "Choose another"),
        (SMALL + "  a,b: {at_m: [1, 1]}", 5, "letters, digits"),
        (SMALL + '  attic: {at_m: [1, 1], label: "\\a"}', 5, "plain text"),
        (SMALL + "objects:\n  Den: {}", 6, "Rename"),
        (SMALL + "objects:\n  cup:\n    likely: [dem]", 7, "Did you mean den"),
        (SMALL + "objects:\n  cup: {marker: 1}\n  pen: {marker: 1}", 7, "cup has marker 1"),
        (SMALL + "carer: nobody", 5, "Add it"),
        (SMALL + "user: {place: sofa}", 5, "Add it"),
        (SMALL + "language: English!", 5, "such as en"),
        (SMALL + "menu:\n- den\n- den", 7, "twice"),
        (SMALL + "menu:\n- {id: den, task: find}", 6, "task go"),
        (SMALL + "menu:\n- {id: den, icon: kitchn}", 6, "Did you mean kitchen"),
        (SMALL + "menu:\n- {id: den, icon: den.png}", 6, "no image"),
        (SMALL + "menu:\n" + "- den\n" * 61, 5, "at most 60"),
        (SMALL.replace("[6, 4]", "[6000, 4000]"), 2, "in metres"),
    ],
)
def test_an_error_gives_the_line_and_the_fix(write, text, line, fix):
    with pytest.raises(BciRobotError, match=rf"home\.yaml, line {line}: .*{fix}") as error:
        load_home(write(text))
    assert "\n" not in str(error.value)


JUNK = ["", "[]", "{}", "-1", "1e99", "x", "[[]]", "[0, 0]", "{a: b}", "true", "[[1, 1], [1, 1]]"]


@given(st.data())
def test_a_damaged_file_loads_or_is_refused_in_words(write, data):
    lines = (ROOT / "tests" / "formats" / "home-v1.yaml").read_text("utf-8").splitlines()
    for index in data.draw(st.lists(st.integers(0, len(lines) - 1), min_size=1, max_size=2)):
        lines[index] = lines[index].partition(":")[0] + ": " + data.draw(st.sampled_from(JUNK))
    try:
        assert load_home(write("\n".join(lines))).floor_plan()["places"]
    except BciRobotError as error:
        assert "line" in str(error)


@given(st.floats(0, math.pi), st.floats(0.2, 2.9))
def test_a_wall_at_any_angle_cannot_be_seen_through(yaw_rad, along_m):
    floor = Floor.from_boxes([Box(0, 0, 6, 0.1, yaw_rad), Box(0, 0, 8, 8, height_m=0.1)])
    ends = [complex(along_m, side) * np.exp(1j * yaw_rad) for side in (-1, 1, 0.3)]
    near, far, beside = [(end.real, end.imag) for end in ends]
    assert not floor.in_sight(near, far) and floor.in_sight(beside, far)


def test_a_home_on_its_own_nav2_map_has_the_same_floor_and_runs_errands(write, tmp_path):
    flat = load_home()
    write_map(flat.floor, tmp_path / "carte é.yaml")
    path = write(
        "version: 1\nmap: carte é.yaml\nobjects: {cup: {likely: kitchen}}\n"
        "places: {den: {at_m: [2, 2.6]}, kitchen: {at_m: [8, 2.6]}}"
    )
    home = load_home(path)
    assert np.array_equal(home.floor.blocked, flat.floor.blocked)
    assert home.floor.origin_m == pytest.approx(flat.floor.origin_m)
    assert Floor.from_boxes(home.walls).blocked.sum() == flat.floor.blocked.sum()
    with Rig(path) as rig:
        assert rig.do("find", "cup").place == "kitchen"
        assert math.dist(rig.at_m, (2, 2.6)) < 0.25


@pytest.mark.parametrize(
    ("extra", "top_row"),
    [("", [0, 205, 254]), ("negate: 1", [255, 50, 1]), ("mode: raw", [100, 255, 0])],
)
def test_a_map_is_read_as_the_map_server_reads_it(write, tmp_path, extra, top_row):
    Image.fromarray(np.uint8([top_row, [top_row[2]] * 3])).save(tmp_path / "m.png")
    floor = read_map(write(MAP + extra, "m.yaml"))
    assert floor.blocked.tolist() == [[0, 0, 0], [1, 1, 0]]
    assert floor.opaque.tolist() == [[0, 0, 0], [1, 0, 0]]
    assert floor.cell(1.1, 2.9) == (1, 0)


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        ("", "not a whole"),
        ("P5\n90 90\n255\nshort", "not a whole"),
        ("P5\n9000 9000\n255\n", "Crop"),
        ("P5\n90000 90000\n255\n", "Crop"),
    ],
)
def test_a_broken_or_huge_map_is_refused(write, image, cause):
    write(image, "m.png")
    with pytest.raises(BciRobotError, match=cause):
        read_map(write(MAP, "m.yaml"))


def test_an_image_of_noise_is_refused_before_it_becomes_millions_of_walls(write, tmp_path):
    Image.fromarray(np.tile(np.uint8([0, 255]), (1200, 600))).save(tmp_path / "m.png")
    with pytest.raises(BciRobotError, match="speckled"):
        read_map(write(MAP, "m.yaml"))


def test_saving_a_place_adds_one_line_and_moving_it_changes_that_line(write):
    before = EXAMPLE_HOME.read_text()
    path = write(before)
    assert not save_place(path, "window", Pose(5, 1, math.pi / 2), 'By the "big" window: #1')
    assert save_place(path, "Window", Pose(5.123, 2, -math.pi / 4))
    lines = path.read_text().splitlines()
    assert [line for line in lines if "window" not in line] == before.splitlines()
    home = load_home(path)
    assert home.pose("window") == Pose(5.12, 2, -math.pi / 4)
    assert home.label("window") == 'By the "big" window: #1'
    assert [each.name for each in path.parent.iterdir()] == ["home.yaml"]


@pytest.mark.parametrize("id", ["den", "101", "null", "salle à manger", "台所"])
@pytest.mark.parametrize(
    "places",
    [
        "# kept",
        "places:  # kept\nuser: {place: later}",
        "places: {}  # kept",
        "places: ~  # kept",
        "places: {den: {at_m: [1, 1]},}  # kept",
        "Places:\r\n    den:\r\n        at_m:\r\n        - 1\r\n        - 1  # kept\r\nname: x",
    ],
)
def test_a_place_is_saved_however_the_places_are_written(write, places, id):
    path = write(WALLS + places)
    save_place(path, id, Pose(2, 3, 0))
    assert load_home(path, unfinished=True).places[id].at_m == (2, 3)
    assert "# kept" in path.read_text("utf-8")


@pytest.mark.parametrize(
    ("id", "pose", "cause"),
    [
        ("stop", Pose(1, 1), "Choose another"),
        ("a\nb", Pose(1, 1), "letters"),
        ("cup", Pose(1, 1), "an object"),
        ("far", Pose(50, 1), "off the map"),
        ("nan", Pose(math.nan, 1), "off the map"),
        ("twin", Pose(2, 2), "yourself"),
    ],
)
def test_a_place_that_cannot_be_saved_leaves_the_file_alone(write, id, pose, cause):
    text = WALLS + "places:\n  den: &a {at_m: [1, 1]}\n  twin: *a\nobjects: {cup: {}}\n"
    with pytest.raises(BciRobotError, match=cause):
        save_place(path := write(text), id, pose)
    assert path.read_text() == text


def test_a_version_in_quotes_is_read(tmp_path):
    text = (ROOT / "tests" / "formats" / "home-v2.yaml").read_text("utf-8")
    (tmp_path / "home.yaml").write_text(text.replace("version: 2", 'version: "2"'), "utf-8")
    assert "door" in load_home(tmp_path / "home.yaml").skills
