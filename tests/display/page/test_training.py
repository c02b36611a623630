"""`bci-robot train` with the simulated person, seen in Chromium.

Simulated time is hurried, and slows down with the machine, so load costs no decision.
"""

import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from bci_robot.recordings.files import read_recording
from tests.display.page.axe import serious_violations
from tests.display.page.rig import home_with_photo

pytestmark = [pytest.mark.browser, pytest.mark.timeout(400)]

PATIENCE_MS = 240_000
KEEN = ("simulation.strength=4", "simulation.lapse_share=0", "simulation.speed=15")
WATCH_THE_SCREEN = """
window.seen = {};
const note = (name, value) => {
  const values = (seen[name] ??= []);
  if (value != null && value !== values.at(-1)) values.push(value);
};
new MutationObserver(() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  note("text", all(".spelled")[0]?.textContent);
  note("lit", all(".board.left .on").map((key) => key.textContent).join(""));
  note("paddle", all(".court .paddle")[0]?.className.trim());
  note("bars", all(".feedback.good").map((bar) => bar.classList[1]).join());
  note("hit rate", all(".hit_rate b")[0]?.textContent);
  note("verdict", all(".verdict h2")[0]?.textContent);
}).observe(document, { subtree: true, childList: true, attributes: true });
"""


@contextmanager
def training(*words, trials=16):
    command = [sys.executable, "-m", "bci_robot", "train", *words, "--seconds=3"]
    command += [f"--trials={trials}"] if trials else []
    command += ["--board=simulated", "--no-browser", "--port=0", *(f"--set={s}" for s in KEEN)]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background would hand down an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process, next(line for line in process.stderr if "#token=" in line).split()[-1]
        finally:
            process.kill()


def test_practice_gives_feedback_then_eeg_returns_balls_until_ctrl_c(open_page):
    with training("paddle", "--pause=1", "--classifier=knn_1", "--recompute") as (process, url):
        page = open_page(url, WATCH_THE_SCREEN)
        page.locator(".returns b", has_text="3").wait_for(timeout=PATIENCE_MS)
        assert page.locator(".last_score b").inner_text() == "–"
        assert page.get_by_role("link").all_inner_texts() == ["Training", "Operator"]
        assert not page.locator("dialog.warning").is_visible()
        seen = page.evaluate("seen")
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
        page.get_by_text("The program has ended").wait_for()
        assert "returns in the best game" in page.locator(".outcome").inner_text()

    assert {"half", "half,whole"} <= set(seen["bars"])
    assert int(seen["hit rate"][-1].split()[0]) > 60
    assert seen["verdict"] == ["Motor imagery: ready to use"]
    assert {"paddle left", "paddle right"} < set(seen["paddle"])
    assert any("fast" in state for state in seen["paddle"])
    assert process.returncode == 130 and "Traceback" not in err
    assert "Returns in each game: " in out
    trials = read_recording(out.partition("Recording: ")[2].strip()).trials
    assert sum(trial.target in ("left", "right") for trial in trials) >= 16


def test_a_word_is_spelled_with_the_tree_and_a_letter_undone(open_page, tmp_path):
    home_with_photo(tmp_path, language="es")
    words = ("speller", "--spell=ae<ño", "--pause=1", f"--home={tmp_path / 'home.yaml'}")
    with training(*words) as (process, url):
        page = open_page(url, WATCH_THE_SCREEN)
        page.locator(".hand.cued").wait_for(timeout=PATIENCE_MS)
        assert serious_violations(page) == []
        page.locator(".board.left").wait_for(timeout=PATIENCE_MS)
        assert serious_violations(page) == []
        page.get_by_text("Fin del deletreo").wait_for(timeout=PATIENCE_MS)
        assert page.locator(".figures b").inner_text() == "AÑO"
        seen = page.evaluate("seen")
        page.get_by_role("button", name="Terminar").click()
        out, _ = process.communicate(timeout=60)

    texts = iter(seen["text"])
    assert all(text in texts for text in ("ae", "a", "añ")), seen["text"]
    assert seen["lit"][1:4] == ["aeiou_", "ae", "a"]
    assert process.returncode == 0 and 'Spelled: "año"' in out


def test_a_result_stays_with_both_figures_and_a_stopped_game_with_again_and_finish(open_page):
    def button(name):
        return page.get_by_role("button", name=name, exact=True)

    with training("--pause=0.5") as (process, url):
        page = open_page(url)
        page.locator(".trials").wait_for(timeout=PATIENCE_MS)
        page.keyboard.press("Space")
        page.get_by_text("Practice was stopped").wait_for()
        assert page.get_by_text("No model was fitted").is_visible()
        button("Again").click()
        page.get_by_text("Practice is over").wait_for(timeout=PATIENCE_MS)
        hits, expected = page.locator(".figures b").all_inner_texts()
        assert "still learning" in page.locator(".why").inner_text()
        assert serious_violations(page) == []
        # The result once stayed for 8 s of the stack's time, of which this is 15.
        page.wait_for_timeout(1000)
        button("Finish").click()
        out, _ = process.communicate(timeout=60)
    page.get_by_text("The program has ended").wait_for()
    assert page.locator(".figures b").all_inner_texts() == [hits, expected]
    assert not page.get_by_role("alert").all() and not button("Again").is_visible()
    assert process.returncode == 0 and len(re.findall("^Practised", out, re.M)) == 2
    assert f"16 of 16 trials: {hits.replace('of', 'hits in')} judged" in out
    assert f"expect {expected.replace(' ', '')} right" in out

    with training("paddle", trials=0) as (process, url):
        page = open_page(url)
        for _ in range(2):
            page.get_by_text("Imagine now").wait_for(timeout=PATIENCE_MS)
            page.locator("button.stop").click()
            page.get_by_text("The game was stopped").wait_for()
            assert not page.get_by_text("Imagine now").is_visible()
            button("Again").click()
        page.locator(".court").wait_for(timeout=PATIENCE_MS)
        assert serious_violations(page) == []
        process.kill()
    page.get_by_text("The game was stopped").wait_for()
