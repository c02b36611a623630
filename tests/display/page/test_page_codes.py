"""Codes in a real browser, read back from the frames that it drew."""

from dataclasses import replace

import numpy as np
import pytest

from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.messages.stimulus import Frames, Onset
from tests.display.page.eye import EYE, MENU, lights_seen, refreshing_at
from tests.display.page.rig import Insist, Rig, acknowledge, wait_for

pytestmark = pytest.mark.browser

ROUND = replace(paradigm_named("cvep").cued_trial(Settings(), MENU), lead_s=0.0, max_s=60.0)
# What every frame holds once the page has drawn it, and the time that the frame was given.
FILM = """
window.film = [];
const next = requestAnimationFrame;
window.requestAnimationFrame = (callback) => next((ms) => {
  callback(ms);
  const glows = [...document.querySelectorAll(".option > .glow")];
  const round = +document.querySelector(".stage")?.dataset.round;
  film.push({ ms, round, bits: glows.map((each) => each.style.opacity).join("") });
});
"""
STALL = "for (const end = performance.now() + 90; performance.now() < end; );"


def reported(rig):
    """The latest round's id and frames. A busy machine may cut a round short."""
    round_id, frames = max([each.round_id for each in rig.of(Onset)], default=0), Frames()
    for each in rig.of(Frames):
        frames = frames.followed_by(each) if each.round_id == round_id else frames
    return round_id, frames


@pytest.mark.parametrize("refresh_hz", [60, 120, 144])
def test_the_frames_drawn_spell_the_codes_and_are_those_reported(open_page, refresh_hz):
    def long_enough():
        round_id, frames = reported(rig)
        if len(frames.steps) > 30 and round_id not in stalled:
            stalled.add(round_id)
            page.evaluate(STALL)
        elif frames.steps and frames.steps[-1] > 140 and max(np.diff(frames.steps), default=0) > 2:
            return round_id, frames
        return None

    stalled = set()
    with Rig(components=[Insist(MENU, ROUND)], textured=refresh_hz == 120) as rig:
        page = open_page(rig.component.url, refreshing_at(refresh_hz) + FILM)
        acknowledge(page)
        round_id, frames = wait_for(long_enough)
        film = [
            each for each in page.evaluate("film") if each["round"] == round_id and each["bits"]
        ]
        ground = page.evaluate("getComputedStyle(document.querySelector('.glow')).backgroundImage")
    assert ("gradient" in ground) == (refresh_hz == 120)
    times_s = np.array([each["ms"] for each in film]) / 1000
    # A frame's step follows from its own time alone, whatever was dropped before it.
    counts = np.round((times_s - times_s[0]) * refresh_hz)
    steps = ((counts + 0.5) * 60 / refresh_hz).astype(int)
    for frame, step in zip(film, steps, strict=True):
        assert frame["bits"] == "".join(code.bits[step % 126] for code in ROUND.codes)
    drawn, first = (each[: len(frames.steps)] for each in np.unique(steps, return_index=True))
    assert frames.steps == tuple(drawn)
    ends_s = np.array([*times_s[1:], np.nan])[first] - times_s[1]
    known = np.isfinite(ends_s)
    assert np.array(frames.after_s)[known] == pytest.approx(ends_s[known], abs=1e-4)


def test_a_screen_slower_than_the_codes_is_refused_and_the_warning_names_the_band(open_page):
    with Rig(components=[Insist(MENU, ROUND)]) as rig:
        page = open_page(rig.component.url, refreshing_at(50) + EYE)
        assert "15-25 Hz" in page.locator("dialog.warning").text_content()
        acknowledge(page)
        rig.wait_for_problem("too slowly")
        assert not lights_seen(page) and not rig.of(Onset)
