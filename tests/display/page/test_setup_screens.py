"""Every screen of the set-up is whole at every size, in both languages, and passes axe-core.

With BCI_ROBOT_SCREENSHOTS naming a folder, a picture of each is left there.
"""

import os
import re
from dataclasses import replace
from pathlib import Path

import pytest

import bci_robot
from bci_robot.decoders.p300.quality import NO_RESPONSE
from bci_robot.display.page.causes import OPENINGS, causes_in
from bci_robot.home.words import Words
from bci_robot.messages.decoding import Quality, Verdict
from bci_robot.messages.dialogue import DialogueStatus
from bci_robot.messages.eeg import ChannelQuality, Connect, SignalStatus, StreamInfo
from bci_robot.messages.notices import Notice
from bci_robot.messages.setup import (
    DeletedProfile,
    EarlierModel,
    ProfileSummary,
    SetupStatus,
    SittingPart,
)
from bci_robot.messages.stimulus import FlickerConsent
from bci_robot.setup.profile_choice import ACTIONS
from tests.display.page.axe import serious_violations
from tests.display.page.rig import Rig, grid_round, home_with_photo, menu_of

SIZES = ((1024, 768), (768, 1024), (844, 390), (390, 844))
NAMES = ("Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8")
SIGNAL = SignalStatus(
    True, tuple(ChannelQuality(name, "noisy" if "O" in name else "good", 9.0) for name in NAMES)
)
NO_PORT = SignalStatus(False, (), 0, "Cannot open the board cyton.", Notice("no_port"))
BOARD = SetupStatus(
    *("board", "Ana María", ACTIONS),
    profiles=(ProfileSummary("Ana María", True, False, 12), ProfileSummary("W" * 60)),
    deleted=(DeletedProfile("2026-03-01_10-00-00_0", "Bo"),),
    board=Connect("cyton", "/dev/ttyUSB0", channels=NAMES),
)
ELECTRODES = replace(
    BOARD,
    step="electrodes",
    actions=("check", "use", "calibrate", "brief", "board", "restore", *ACTIONS),
    earlier=(EarlierModel("a", "p300", "2026-03-01T14:05", 0.94),),
)
PARTS = (
    SittingPart("p300", "flashes", "screen", False, 130, 320),
    SittingPart("ssvep", "flicker", "leds", True, 200, 360),
)
BRIEFING = SetupStatus("briefing", "Ana María", ("practise", "begin", "cancel"), parts=PARTS)
VERDICT = SetupStatus("verdict", "Ana María", ("calibrate", "brief", "cancel", "use"))
GOOD = Quality(True, 0.96, 4.2, 9)
MENU = menu_of()

TAKEN = replace(BOARD, anonymous=True, notice=Notice("name_taken", "Ana María"))
RUNNING = replace(BRIEFING, step="calibrating", actions=("cancel",), progress=0.3)
IMAGINING = replace(BRIEFING, parts=(SittingPart("imagery", "task", "screen", False, 280, 560),))
CODES = replace(BRIEFING, parts=(SittingPart("cvep", "codes", "screen", False, 60, 120),))
SERIAL = replace(BRIEFING, parts=(replace(PARTS[0], stimulus="serial"),))
BAD = Verdict("ssvep", Quality(False, 0.2, 9, 45, NO_RESPONSE))
IN_USE = SetupStatus("use", "Ana María", ("recalibrate", "brief", "cancel"))

# Each is [name, messages, what to click, what then shows].
SCREENS = [
    ("profiles", [TAKEN], "summary", "details li"),
    ("rename", [], "[data-action=rename]", ".list form"),
    ("delete", [], "li + li [data-action=delete]", ".question"),
    ("board", [BOARD, NO_PORT], "", "[aria-invalid]:visible"),
    ("names", [], "[type=submit]", ".question"),
    ("electrodes", [ELECTRODES, StreamInfo(NAMES, 250.0), SIGNAL], "", ".electrode"),
    ("earlier", [], ".earlier summary", ".earlier li"),
    ("poor", [], "[data-action=check]", ".question"),
    ("briefing", [BRIEFING], "", ".briefing"),
    ("calibrating", [RUNNING, MENU, grid_round(MENU, cue="5", lead_s=600)], "", ".cued"),
    ("imagery", [IMAGINING], "", ".picture .cross"),
    ("codes", [CODES], "", ".picture:not(:has(.cross))"),
    ("serial", [SERIAL], "", ".picture:has(text)"),
    ("rest", [replace(BRIEFING, part=1, wait_s=30)], "", ".briefing li:nth-child(3)"),
    ("fitting", [SetupStatus("fitting", "Ana María", ("cancel",))], "", "[data-screen=fitting]"),
    ("verdict", [VERDICT, Verdict("p300", GOOD, "a.html"), BAD], "", ".verdict.bad"),
    ("errand", [IN_USE, DialogueStatus("executing")], "[data-action=recalibrate]", ".question"),
]
CUT_OR_TINY = """() => [...document.querySelectorAll(":is(.setup, .progress, .question) *")]
    .filter((each) => each instanceof HTMLElement && each.checkVisibility() && each.offsetWidth > 1)
    .filter((each) => {
        const { left, right } = each.getBoundingClientRect();
        const scrolls = each.matches("input, select") || !each.clientWidth;
        const tiny = each.innerText && parseFloat(getComputedStyle(each).fontSize) < 12;
        return left < 0 || right > innerWidth || tiny
            || (!scrolls && each.scrollWidth > each.clientWidth + 1);
    })
    .map((each) => each.outerHTML.slice(0, 80))"""


@pytest.mark.browser
@pytest.mark.parametrize(("language", "audited"), [("en", SIZES[0]), ("es", SIZES[-1])])
def test_every_screen_is_whole_and_accessible(open_page, tmp_path, language, audited):
    faults, folder = {}, os.environ.get("BCI_ROBOT_SCREENSHOTS")
    with Rig((), home_with_photo(tmp_path, language=language)) as rig:
        rig.publish(FlickerConsent(True))
        page = open_page(f"{rig.component.url}&view=person")
        page.evaluate("import('./timing/fitness.js').then((each) => each.giveConsent(true))")
        for name, messages, clicked, shown in SCREENS:
            rig.publish(*messages)
            if name == "names":
                page.fill("[name=channels]", "P07, 0z, banana")
            elif name == "errand":
                page.goto(f"{rig.component.url}&view=operator")
            if clicked:
                page.locator(f"main {clicked}:visible").first.click()
            page.locator(shown).first.wait_for(state="attached")
            for width, height in SIZES:
                page.set_viewport_size({"width": width, "height": height})
                found = page.evaluate(CUT_OR_TINY)
                found += serious_violations(page) if (width, height) == audited else []
                faults |= {(name, width): found} if found else {}
                if folder:
                    page.evaluate("document.querySelector('.question')?.scrollIntoView(false)")
                    page.screenshot(path=f"{folder}/{language}-{width}-{name}.png")
    assert faults == {}


def test_each_cause_that_the_page_words_is_one_that_a_decoder_gives():
    decoders = Path(bci_robot.__file__).with_name("decoders")
    source = "\n".join(path.read_text(encoding="utf-8") for path in decoders.rglob("*.py"))
    source = source.replace("{len(trials)}", "9")
    for key, opening in OPENINGS.items():
        assert re.search(opening, source) and f"page.setup.cause.{key}" in Words("es"), key
    assert causes_in("little response to 13Hz: try another frequency there; mine") == (
        *(Notice("weak_light", "13Hz"), Notice(detail="mine")),
    )
