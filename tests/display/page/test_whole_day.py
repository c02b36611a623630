"""`bci-robot start` in real time, with a person who responds to the onsets the page reports."""

import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.display.page.rig import acknowledge

pytestmark = pytest.mark.browser

# A keen person and quick flashes keep the day short; the link's allowance is for busy machines.
SETTINGS = {
    "simulation.ask": "kitchen:no,bedroom:stop,say:hi,sleep",
    "simulation.strength": 3,
    "simulation.lapse_share": 0,
    "stimulus.flash_period_s": 0.1,
    "stimulus.flash_lit_s": 0.05,
    "link_timeout_s": 3,
    "page.speak": "false",
}
WATCH_THE_SCREEN = """
window.seen = [];
setInterval(() => {
  const line = document.querySelector(".typed:not([hidden]), .headline h1")?.parentNode.innerText;
  if (line && line !== seen.at(-1)) seen.push(line);
}, 100);
"""


@contextmanager
def started(*words, over_ros=False):
    command = [sys.executable, "-m", "bci_robot", *words, "--no-browser", "--port", "0"]
    command += [] if over_ros else ["--no-ros"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as stack:
        try:
            yield next(line for line in stack.stderr if "#token=" in line).split()[-1]
        finally:
            stack.terminate()
            try:
                said = stack.communicate(timeout=30)[1]
            finally:
                stack.kill()
    assert "Traceback" not in said


def in_order(wanted, lines):
    remaining = iter(lines)
    return all(any(words in line for line in remaining) for words in wanted)


@pytest.mark.timeout(600)
def test_from_the_box_to_an_errand_a_word_and_sleep(open_page, data_folder):
    with started("start", *(f"--set={name}={value}" for name, value in SETTINGS.items())) as url:
        page = open_page(url, WATCH_THE_SCREEN)
        page.get_by_label("Name of a new person").fill("Zoë")
        page.get_by_role("button", name="Add the profile").click()
        page.get_by_label("Board", exact=False).first.select_option("simulated")
        page.get_by_role("button", name="Connect", exact=True).click()
        acknowledge(page)
        page.get_by_text("electrodes are good").wait_for()
        page.get_by_role("button", name="Calibrate").click()
        page.get_by_role("button", name="Start calibrating").click()
        page.locator(".option.cued").wait_for()
        page.locator(".verdict").wait_for(timeout=330_000)
        assert "P300: ready to use" in page.locator(".verdict").inner_text()
        page.locator(".verdict a").wait_for(timeout=150_000)  # it is written in the background
        report = page.request.get(url.partition("#")[0] + page.get_attribute(".verdict a", "href"))
        assert report.ok and "<figure" in report.text()

        page.get_by_role("button", name="Start using it").click()
        # The watcher sees a line up to 0.1 s after the page shows it, so wait on the watcher.
        page.wait_for_function("() => seen.at(-1).includes('Going to sleep')", timeout=240_000)
        seen = page.evaluate("seen")
        page.get_by_role("link", name="Operator").click()
        page.locator(".history .choice").first.wait_for()
        chosen = page.locator(".history .choice").all_inner_texts()[::-1]

    wanted = ["Wake", "Kitchen", "No", "Bedroom", "Yes", "Stop", "Say", "H", "Speak", "Sleep"]
    assert in_order(wanted, chosen), chosen
    assert chosen.count("Yes") == 1, chosen
    shown = ["count its flashes", "Resting", "Kitchen: shall I go", "I will not"]
    shown += ["Bedroom: shall I go", "On my way: Bedroom", "Stopped.", "Spell", "Going to sleep"]
    assert in_order(shown, seen), "\n".join(map(repr, seen))
    assert "hi" in [line.split("\n")[0].strip().lower() for line in seen], seen
    assert not any("On my way: Kitchen" in line for line in seen)
    assert any("Zoë" in str(path) for path in data_folder.rglob("*p300*"))


def test_the_demo_shows_menu_evidence_words_and_a_moving_robot_together(open_page):
    with started("demo", "--ask", "kitchen,bedroom", "--set", "page.speak=false") as url:
        page = open_page(url)
        acknowledge(page)
        page.locator(".option.lit").first.wait_for(state="attached")
        page.locator(".evidence li:visible").first.wait_for()
        page.locator(".headline").get_by_text("On my way").wait_for(timeout=90_000)
        start = page.get_attribute(".floor .robot", "transform")
        page.locator(f".floor .robot:not([transform='{start}'])").wait_for()
        assert page.locator(".floor .person").count() == 3
