"""A carer edits the menu in a real browser, and the screen is calm while the person rests."""

import shutil

import pytest
from PIL import Image

from bci_robot.home.home import EXAMPLE_HOME, load_home
from bci_robot.messages.dialogue import MenuEdited
from tests.display.page.rig import LAPTOP, Rig, grid_round, menu_of, wait_for

pytestmark = pytest.mark.browser


def test_labels_photos_order_and_answers_are_saved_with_the_files_comments(open_page, tmp_path):
    path = shutil.copy(EXAMPLE_HOME, tmp_path / "home.yaml")
    Image.new("RGB", (40, 30), "teal").save(tmp_path / "gran.jpg")
    with Rig(home=load_home(path)) as rig:
        page = open_page(f"{rig.component.url}&view=menu", size=LAPTOP)
        row = page.locator('.row[data-id="cereal"]')
        row.get_by_label("Label").fill("<b>Oats</b>")
        row.get_by_label("Move up").click()
        row.locator("input[type=file]").set_input_files(tmp_path / "gran.jpg")
        page.wait_for_function(
            "() => document.querySelector('.row img.photo')?.naturalWidth === 40"
        )
        page.get_by_role("button", name="Add a quick answer").click()
        added = page.locator('.row[data-id="answer"]')
        added.get_by_label("What it says").fill("I am cold")
        added.get_by_label("In which menu").select_option(label="Answers")
        page.get_by_role("button", name="Save").click()
        page.get_by_text("Saved in the home file").wait_for()
        wait_for(lambda: rig.of(MenuEdited))
    menu = {icon.id: icon for icon in load_home(path).menu}
    assert list(menu)[:2] == ["cereal", "biscuits"]
    assert menu["cereal"].label == "<b>Oats</b>" and "photos" in menu["cereal"].icon
    assert menu["answers"].menu[-1].say == "I am cold"
    assert path.read_text().count("#") == EXAMPLE_HOME.read_text().count("#")


def test_a_resting_menu_is_dim_until_just_before_its_chance(open_page):
    def brightness_is(level):
        script = "(level) => getComputedStyle(document.querySelector('.stage')).opacity === level"
        page.wait_for_function(script, arg=level)

    with Rig() as rig:
        page, offer = open_page(rig.component.url), menu_of()
        page.locator(".stage").wait_for(state="attached")
        rig.publish(offer, grid_round(offer, lead_s=600, lead_brightness=0.3))
        brightness_is("0.3")
        rig.publish(grid_round(offer, 2, lead_s=2, lead_brightness=0.3))
        brightness_is("1")
