"""The robot's camera and its tray on the page."""

import base64
import io

import pytest
from PIL import Image

from bci_robot.messages.dialogue import Cell, DialogueStatus, Offer, Selection
from bci_robot.messages.pictures import CameraView, FoundPicture, SeenObject, SeenObjects
from bci_robot.messages.skills import Loaded, LoadWanted
from tests.display.page.rig import LAPTOP, Rig, acknowledge, grid_round, wait_for

pytestmark = pytest.mark.browser

STOP = Offer(1, "stop", (Cell("stop", "Stop", "stop"), Cell("help", "Help", "help")), 2)


def jpeg(size):
    file = io.BytesIO()
    Image.new("RGB", size, (40, 160, 90)).save(file, "JPEG")
    return base64.b64encode(file.getvalue()).decode()


def test_pictures_move_no_stimulus_and_a_find_ends_with_one(open_page):
    with Rig(devices=(), camera=True) as rig:
        page = open_page(f"{rig.component.url}&view=person", size=LAPTOP)
        acknowledge(page)
        operator = open_page(f"{rig.component.url}&view=operator", size=LAPTOP)
        rig.publish(DialogueStatus("executing"), STOP, grid_round(STOP))
        for each in (page, operator):
            each.get_by_text("No picture from the robot").wait_for()
        page.locator("[data-cell=help]").wait_for()
        stage = page.locator(".stage").bounding_box()
        rig.publish(CameraView(jpeg((90, 480))), LoadWanted("drink", "Drink"))
        for each in (page, operator):
            each.locator("canvas.live").wait_for()
        rig.publish(CameraView("bm8gcGljdHVyZQ=="))
        page.get_by_role("button", name="Loaded: Drink").click()
        assert wait_for(lambda: rig.of(Loaded)) == [Loaded(True)]
        assert page.locator("canvas.live").is_visible()
        assert page.locator(".stage").bounding_box() == stage
        assert page.locator(".camera-view").bounding_box()["x"] > stage["x"] + stage["width"]

        rig.publish(FoundPicture("drink", jpeg((320, 240))), DialogueStatus("reporting"))
        page.locator("canvas.found").wait_for()
        menu = Offer(2, "choose", (Cell("seen.drink", "Drink", "seen/drink"),), 1)
        rig.publish(SeenObjects((SeenObject("drink", "Drink", jpeg((160, 160))),)))
        rig.publish(DialogueStatus("choosing"), menu, grid_round(menu, 2))
        page.locator("canvas.keepsake").wait_for()
        assert not page.locator(".camera-view").is_visible()
        wait_for(
            lambda: page.locator(".stage img.photo").evaluate("(each) => each.naturalWidth") == 160
        )
        rig.publish(Selection(2, "seen.drink"))
        page.locator("canvas.keepsake").wait_for(state="hidden")
