"""Each screen says how to answer it, in every paradigm."""

import pytest

from bci_robot.decoders.switch.scanning import plan
from tests.display.page.rig import Rig, wait_for
from tests.display.page.screens import show

pytestmark = pytest.mark.browser

COUNT = "Look at your choice and count its flashes"
LIGHT = "Look at the light next to"
CASES = {
    "p300": (
        {},
        {"asleep": ["Look at Wake and count"], "spelling": [COUNT], "executing": ["Look at Stop"]},
    ),
    "rsvp": ({"stimulus.layout": "rsvp"}, {"choosing": ["Watch the centre, and count"]}),
    "ssvep": (
        {"paradigm": "ssvep"},
        {
            "asleep": [f"{LIGHT} Wake", "times and moves about"],
            "choosing": [f"{LIGHT} your choice", "picks its group"],
            "confirming": ["asked 2 times"],
        },
    ),
    "board": (
        {"paradigm": "ssvep", "leds.port": "simulated"},
        {"executing": ["number next to Stop", "on the board"]},
    ),
    "hybrid": (
        {"paradigm": "hybrid"},
        {
            "asleep": [f"{LIGHT} Wake"],
            "choosing": [COUNT],
            "confirming": [COUNT, f"Once the robot moves: {LIGHT} Stop"],
            "executing": [f"{LIGHT} Stop"],
        },
    ),
    "cvep": (
        {"paradigm": "cvep", "switch.stops": True},
        {"asleep": ["steadily at Wake", "times"], "executing": ["at Stop", "Press the switch"]},
    ),
    "imagery": (
        {"paradigm": "imagery"},
        {"choosing": ["imagine the movement named above your choice", "sides can swap"]},
    ),
    "switch": (
        {"paradigm": "switch", "switch.gesture": "blink"},
        {
            "asleep": ["Blink three times when Wake lights up"],
            "choosing": ["when the row with your choice lights up"],
            "executing": ["at any time to stop the robot"],
        },
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_each_screen_says_how_to_answer_it(open_page, case):
    chosen, wanted = CASES[case]
    with Rig(chosen=chosen) as rig:
        page = open_page(rig.component.url)
        line = page.locator(".how .answer")
        for state, phrases in wanted.items():
            round_ = show(rig, page, state)
            if case == "switch":
                rig.publish(plan(round_, 1.0))
            wait_for(lambda phrases=phrases: all(each in line.text_content() for each in phrases))
            assert ("Once the robot" in line.text_content()) == (
                (case, state) == ("hybrid", "confirming")
            )
        if case == "ssvep":
            times = show(rig, page, "asleep", answer="wake").must_agree
            assert times > 2 and f"this is 2 of {times}" in line.text_content()
