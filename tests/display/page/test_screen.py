"""What a real browser shows, when, and what it reports."""

import time

import numpy as np
import pytest

from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import (
    Flash,
    FlashPlan,
    Onset,
    Option,
    Round,
    Slot,
)
from tests.display.page.eye import (
    EYE,
    MENU,
    REFRESH,
    SLOTS,
    assert_stays_dark,
    flashing,
    lights_seen,
    refreshing_at,
)
from tests.display.page.rig import (
    Insist,
    Rig,
    acknowledge,
    grid_round,
    light_round,
    wait_for,
)

pytestmark = pytest.mark.browser


def test_reported_onsets_are_the_frames_that_really_showed_them_even_after_a_stall(open_page):
    with flashing(patch=True) as rig:
        page = open_page(rig.component.url, EYE)
        acknowledge(page)
        wait_for(lambda: len(rig.of(Flash)) >= 3)
        dropped = rig.status().dropped_frames
        page.evaluate("for (const end = performance.now() + 400; performance.now() < end; );")
        before = len(rig.of(Flash))
        wait_for(lambda: len(rig.of(Flash)) >= before + 6)
        wait_for(lambda: rig.status().dropped_frames >= dropped + 15)
        flashes, sights = rig.of(Flash), lights_seen(page)
    to_wall_s = max(time.time() - time.perf_counter() for _ in range(5))
    for flash in flashes:
        sight = min(sights, key=lambda each: abs(each.get("wall_s", 0) - flash.onset_s - to_wall_s))
        assert (tuple(sight["lit"]), sight["glow"]) == (flash.items, [1])
        assert flash.onset_s + to_wall_s == pytest.approx(sight["wall_s"], abs=0.012)
    assert np.diff([flash.onset_s for flash in flashes]).max() > 0.35
    assert np.diff([sight["drawn_s"] for sight in sights]).min() > 0.19
    onset = next(each for each in rig.of(Onset) if each.round_id == flashes[0].round_id)
    assert 0 <= flashes[0].onset_s - onset.time_s < 0.002


def test_a_round_waits_out_its_lead_follows_the_latest_plan_and_ends_on_time(open_page):
    with Rig() as rig:
        page = open_page(rig.component.url, EYE)
        acknowledge(page)
        for round_id in range(1, 6):  # a busy machine may cut a round short
            rig.wait_until_ready()
            sent_s = time.perf_counter()
            rig.publish(
                FlashPlan(round_id, 0, (Slot((0,)), Slot(()), *[Slot((1,))] * 50), 0.2, 0.1),
                MENU,
                grid_round(MENU, round_id, lead_s=0.7, max_s=2.0),
                FlashPlan(round_id, 3, (Slot((2, 3)),) * 50, 0.2, 0.1),
            )
            page.wait_for_timeout(3200)
            flashes = [flash for flash in rig.of(Flash) if flash.round_id == round_id]
            if len(flashes) >= 4:
                break
        assert [flash.items for flash in flashes[:4]] == [(0,), (1,), (2, 3), (2, 3)]
        assert flashes[0].onset_s - sent_s > 0.68
        assert len(flashes) <= 9
        wait_for(lambda: time.perf_counter() > flashes[0].onset_s + 2.3)
        assert_stays_dark(page)


@pytest.mark.parametrize("refresh_hz", [50, 75])
def test_flicker_keeps_its_frequencies_at_the_measured_refresh_rate(open_page, refresh_hz):
    with Rig(components=[Insist(MENU, light_round(MENU, device="leds"))]) as rig:
        page = open_page(rig.component.url, refreshing_at(refresh_hz) + EYE)
        acknowledge(page)
        wait_for(lambda: len(lights_seen(page)) > 150)
        assert rig.status().refresh_hz == pytest.approx(refresh_hz, abs=0.5)
        assert rig.of(Onset) and not rig.of(Flash)
        sights = lights_seen(page)
    starts = [index for index, each in enumerate(sights) if len(set(each["glow"])) == 1]
    sights = max(np.split(np.array(sights), starts), key=len)
    times_s = np.array([each["drawn_s"] for each in sights])
    light = np.array([each["glow"] for each in sights]) ** 2.2
    tried_hz = np.arange(5, 20, 0.01)
    fits = np.exp(2j * np.pi * np.outer(tried_hz, times_s)) @ (light - light.mean(axis=0))
    assert tried_hz[np.abs(fits).argmax(axis=0)] == pytest.approx([7.5, 8.57, 12, 13.33], abs=0.1)


def test_a_frequency_that_the_screen_cannot_show_is_refused(open_page):
    with Rig(components=[Insist(MENU, light_round(MENU, hz=(8, 12, 40)))]) as rig:
        page = open_page(rig.component.url, EYE)
        acknowledge(page)
        rig.wait_for_problem("too slowly")
        assert not lights_seen(page) and not rig.of(Onset)


def test_without_vsync_the_screen_is_not_ready_and_nothing_flashes(open_page):
    with Rig() as rig:
        rig.publish(MENU, grid_round(MENU), FlashPlan(1, 0, tuple(map(Slot, SLOTS)), 0.2, 0.1))
        page = open_page(
            rig.component.url, REFRESH % "performance.now() + 6 + 20 * Math.random()" + EYE
        )
        acknowledge(page)
        rig.wait_for_problem("vsync")
        page.get_by_text("Turn on vsync").wait_for()
        assert not lights_seen(page) and not rig.of(Flash)


def test_frame_intervals_are_judged_for_what_they_are(open_page):
    uneven = np.random.default_rng(0).uniform(5, 30, 90)
    cases = [
        ([16.7] * 90, 60, ""),
        ([16, 17, 17] * 30, 60, ""),
        ([4] * 75 + [5] * 15, 240, ""),
        ([16.7, 16.7, 33.3, 400] * 22, 60, ""),
        ([16.7, 33.3, 50, 33.3, 66.7] * 18, 60, "dropping"),
        ([33.3, 50] * 45, 30, "dropping"),
        ([50] * 90, 20, "slow"),
        ([1.0] * 90, 1000, "no_vsync"),
    ]
    judge = "async (intervals) => (await import('/timing/frames.js')).judge(intervals)"
    with Rig() as rig:
        page = open_page(f"{rig.component.url}&view=operator")
        for intervals_ms, hz, trouble in cases:
            judged = page.evaluate(judge, intervals_ms)
            assert judged == {"periodMs": pytest.approx(1000 / hz, rel=0.01), "trouble": trouble}
        assert page.evaluate(judge, uneven.tolist())["trouble"] == "no_vsync"


def test_an_imagery_round_reports_its_onset_and_an_idle_page_draws_no_frames(open_page):
    hands = Round(
        1, "imagery", (Option("left"), Option("right")), max_s=60, cue="right", stimulus="task"
    )
    with Rig(components=[Insist(MENU, hands)]) as rig:
        page = open_page(rig.component.url, EYE)
        acknowledge(page)
        page.locator(".stage[data-go]").wait_for()
        assert page.inner_text(".cued") == "Right hand"
        assert "imagine moving the marked hand" in page.inner_text(".headline")
        wait_for(lambda: rig.of(Onset))
        rig.publish(Round(999))

        def is_idle():
            before = page.evaluate("frameMs")
            page.wait_for_timeout(700)
            return page.evaluate("frameMs") == before

        wait_for(is_idle)


def test_the_timing_check_notices_100_ms_of_lag_and_onsets_are_then_corrected(open_page):
    with flashing() as rig:
        rig.publish(StreamInfo(("Cz", "Diode"), 500.0))
        page = open_page(f"{rig.component.url}&view=timing", EYE)
        start = page.get_by_role("button", name="Start the check")
        start.click()
        acknowledge(page)
        start.click()
        to_wall_s = max(time.time() - time.perf_counter() for _ in range(5))
        read_s = time.perf_counter()

        def photodiode_sees_it_late():
            nonlocal read_s
            if page.get_by_text("was interrupted").count():  # by a busy machine
                start.click()
            times_s = np.arange(read_s, time.perf_counter() - 0.1, 0.002)
            lit_s = [
                each["wall_s"] - to_wall_s + 0.1 for each in lights_seen(page) if "wall_s" in each
            ]
            if len(times_s):
                since_s = np.subtract.outer(times_s, lit_s)
                light_uv = 3000.0 * ((since_s >= 0) & (since_s < 0.1)).any(axis=1)
                rig.publish(Chunk(np.array([np.sin(times_s), light_uv]), times_s))
                read_s = times_s[-1] + 0.002
            page.wait_for_timeout(100)
            return page.locator(".figures b").all_inner_texts()

        lag, _, channel = wait_for(photodiode_sees_it_late, 120)
        assert (float(lag.removesuffix(" ms")), channel) == (pytest.approx(100, abs=12), "Diode")
        page.get_by_role("button", name="Correct for it now").click()
        page.get_by_text(f"Correction in use: {lag}").wait_for()
        page.get_by_role("link", name="Person").click()
        flash = wait_for(lambda: rig.of(Flash))[0]
        lit_s = [each["wall_s"] for each in lights_seen(page) if each["lit"] and "wall_s" in each]
        assert min(abs(each + 0.1 - to_wall_s - flash.onset_s) for each in lit_s) < 0.012
