"""One key, and icons in the centre, in a real browser."""

from dataclasses import replace

import pytest

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.display.page.component import PageComponent
from bci_robot.messages.errands import TaskResult
from bci_robot.messages.stimulus import Flash
from bci_robot.stack.nodes import build, nodes_for
from tests.display.page.rig import Insist, Rig, Running, acknowledge, grid_round, menu_of, wait_for
from tests.support import Tap

pytestmark = pytest.mark.browser

# Watches the highlight as a person would, and says when to press.
PERSON = """() => {
  let wasLit = false;
  setInterval(() => {
    const offered = (id) => document.querySelector(`.stage [data-cell="${id}"]`);
    const asked = document.querySelector(".headline").textContent.includes("Kitchen");
    const wanted = offered("yes") ? (asked ? "yes" : "no") : offered("wake") ? "wake" : "kitchen";
    const lit = Boolean(offered(wanted)?.closest(".lit"));
    if (lit && !wasLit) setTimeout(window.pressKey, 250);
    wasLit = lit;
  }, 20);
}"""


def test_one_key_sends_the_robot_to_the_kitchen_with_no_headset(open_page):
    page_settings = {"page.port": 0, "page.open_browser": False, "page.speak": False}
    chosen = {"paradigm": "switch", "record": False, "robot.speed_up": 8, "link_timeout_s": 5}
    settings = changed(Settings(), page_settings | chosen)
    components = [each for name in nodes_for(settings) for each in build(name, settings)]
    tap = Tap(TaskResult)
    with Running([*components, tap]):
        page = open_page(next(c.url for c in components if isinstance(c, PageComponent)))
        acknowledge(page)
        page.evaluate(
            "() => { window.presses = 0; window.pressKey = () => (window.presses += 1); }"
        )
        page.evaluate(PERSON)

        def press_when_asked():
            if page.evaluate("() => { const n = window.presses; window.presses = 0; return n; }"):
                page.keyboard.press("Enter")
            return [result for result in tap.of(TaskResult) if result.outcome == "succeeded"]

        assert "Kitchen" in wait_for(press_when_asked, 120)[0].message


def test_serial_icons_appear_one_at_a_time_in_the_same_place(open_page):
    offer = menu_of()
    round_ = replace(grid_round(offer), stimulus="serial")
    with Rig(components=[Insist(offer, round_, [(0,), (7,), (11,)] * 200)]) as rig:
        page = open_page(rig.component.url)
        acknowledge(page)
        script = """() => {
          const seen = [...document.querySelectorAll(".stage[data-go] .option")]
            .filter((each) => getComputedStyle(each).visibility === "visible");
          window.places ??= {};
          if (seen.length > 1) throw new Error("two icons at once");
          for (const each of seen) window.places[each.textContent] = each.getBoundingClientRect();
          return Object.keys(window.places).length === 3 && Object.values(window.places)
            .map((box) => [Math.round(box.x + box.width / 2 - innerWidth / 2), box.y]);
        }"""
        places = page.wait_for_function(script).json_value()
        assert places == [[0, places[0][1]]] * 3
        wait_for(lambda: {flash.items for flash in rig.of(Flash)} == {(0,), (7,), (11,)})
