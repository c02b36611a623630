import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from bci_robot.home.home import load_home
from bci_robot.home.menu_edit import EditedIcon, revision_of, save_menu, save_photo
from bci_robot.home.schema import walk
from bci_robot.runtime.errors import BciRobotError
from tests.support import ROOT

START = """# Our home
version: 1
walls_m: [[[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]]
places: {den: {at_m: [1, 1]}, hall: {at_m: [4, 1]}, "no 5": {at_m: [3, 3]}}
"""
BLOCK = """# Above the menu
menu:  # beside the key
  # Above the den
  - den  # beside the den
  - id: more
    # inside more
    menu:
      - {id: hall, label: "Hall #2"}  # beside the hall
      - id: ouch
        say: No  # inside ouch
  - no 5

# Below the menu
phrases: [Hello]
"""
MENUS = [BLOCK, "menu: [den, hall]  # in one line\n", "Menu:\n- den\n- hall\n", "menu:\n", ""]


def edited(icon, **changes):
    kept = icon.model_dump(include={"id", "label", "icon", "say", "task", "target"})
    return EditedIcon(**{**kept, "menu": tuple(map(edited, icon.menu)), **changes})


def home_of(tmp_path, menu=BLOCK):
    (tmp_path / "home.yaml").write_text(START + menu)
    return load_home(tmp_path / "home.yaml")


def save(home, menu):
    save_menu(home, menu, revision_of(home.path))
    return load_home(home.path)


def comments(text):
    return sorted(re.findall(r"# .*", text))


@settings(max_examples=25)
@given(st.sampled_from(MENUS), st.data())
def test_any_order_and_label_is_saved_and_every_comment_kept(tmp_path, menu, data):
    home = home_of(tmp_path, menu)
    kept = data.draw(st.permutations(home.menu))[: data.draw(st.integers(1, 3))]
    label = data.draw(st.sampled_from(["No", "a: b", "{x}, [y]", "#1", "Zoë 台所", "007", "'\""]))
    after = save(home, [edited(kept[0], label=label), *map(edited, kept[1:])])
    assert after.menu == (kept[0].model_copy(update={"label": label}), *kept[1:])
    assert comments(home.path.read_text()) == comments(START + menu)
    assert (after.places, after.phrases) == (home.places, home.phrases)


def test_a_comment_moves_with_its_icon_and_defaults_stay_unwritten(tmp_path):
    home = home_of(tmp_path)
    save(home, [edited(icon) for icon in reversed(home.menu)])
    text = home.path.read_text()
    assert "  # Above the den\n  - den  # beside the den\n\n# Below" in text
    assert "version: 2" in text and "task" not in text


@pytest.mark.parametrize(
    ("icon", "words"),
    [
        (EditedIcon(id="stop", say="Stop"), "keeps the id"),
        (EditedIcon(id="x", task="go", target="moon"), "not one of"),
        (EditedIcon(id="x", say="a" * 300), "200"),
    ],
)
def test_a_wrong_menu_is_refused_and_the_file_is_untouched(tmp_path, icon, words):
    home = home_of(tmp_path)
    with pytest.raises(BciRobotError, match=f"^Nothing was saved: [^/]*{words}"):
        save(home, [icon])
    assert home.path.read_text() == START + BLOCK


def test_a_file_that_changed_meanwhile_and_the_example_are_left_alone(tmp_path):
    with pytest.raises(BciRobotError, match="changed meanwhile"):
        save_menu(home_of(tmp_path), [EditedIcon(id="den")], "an older revision")
    with pytest.raises(BciRobotError, match="home example"):
        save(load_home(), [EditedIcon(id="kitchen")])


def test_a_photo_is_made_small_and_loses_its_metadata(tmp_path):
    home, content, exif = home_of(tmp_path), io.BytesIO(), Image.Exif()
    exif[0x010F] = "Where it was taken"
    Image.new("RGB", (2000, 1000)).save(content, "JPEG", exif=exif)
    name = save_photo(home, content.getvalue())
    with Image.open(save(home, [EditedIcon(id="den", icon=name)]).menu[0].icon) as photo:
        assert photo.size == (512, 256)
    assert b"taken" not in (tmp_path / name).read_bytes()
    with pytest.raises(BciRobotError, match="no photo"):
        save_photo(home, b"<svg/>")


@pytest.mark.parametrize(
    ("menu", "words"),
    [
        ("[{id: a, menu: []}]", "empty"),
        ("[{id: a, say: Hi, task: go}]", "Keep one"),
        ("[den, {id: a, menu: [{id: den, say: Hi}]}]", "names another icon"),
        ("".join(f"[{{id: a{n}, menu: " for n in range(6)) + "[den]" + "}]" * 6, "6 deep"),
    ],
)
def test_a_wrong_submenu_is_named(tmp_path, menu, words):
    with pytest.raises(BciRobotError, match=words):
        home_of(tmp_path, f"menu: {menu}\n")


def test_version_2_still_opens():
    icons = {icon.id: icon for icon in walk(load_home(ROOT / "tests/formats/home-v2.yaml").menu)}
    assert (icons["ouch"].say, icons["more"].menu[1].target) == ("I am in pain", "hall")
