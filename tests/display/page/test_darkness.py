"""When a page must not flash."""

import time
from dataclasses import replace

import pytest

from bci_robot.messages.stimulus import (
    Flash,
    FlickerConsent,
    Onset,
    Option,
)
from tests.display.page.eye import (
    EYE,
    MENU,
    SLOTS,
    assert_stays_dark,
    flashing,
    lights_seen,
    wait_for_light,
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

ONLY_CONSENT_IS_MISSING = """async () => {
    const { trouble, isStimulus } = await import("/timing/fitness.js");
    return isStimulus() && !trouble();
}"""


def test_nothing_flashes_before_the_warning_is_acknowledged_and_escape_ends_it(open_page):
    with Rig() as rig:
        rig.publish(MENU, light_round(MENU))
        page = open_page(rig.component.url, EYE)
        page.get_by_text("Flashing light can cause seizures").wait_for()
        rig.wait_for_problem("seizure warning")
        wait_for(lambda: page.evaluate(ONLY_CONSENT_IS_MISSING))
        page.keyboard.press("Enter")  # the button with the focus declines
        assert_stays_dark(page)
        assert not lights_seen(page) and not rig.of(FlickerConsent)
    with Rig(components=[Insist(MENU, light_round(MENU))]) as rig:
        page = open_page(rig.component.url, EYE)
        acknowledge(page)
        wait_for_light(page)
        # Dark within the key's own event, without waiting for the server.
        assert page.evaluate("""() => {
            dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
            return [...document.querySelectorAll(".glow")].every((each) => !each.style.opacity);
        }""")
        rig.wait_for_problem("seizure warning")
        assert rig.of(FlickerConsent) == [FlickerConsent(True), FlickerConsent(False)]
        assert_stays_dark(page)


def test_leaving_full_screen_counts_as_escape(open_page):
    with flashing() as rig:
        page = open_page(rig.component.url)
        acknowledge(page)
        page.get_by_role("button", name="Full screen").click()
        wait_for(lambda: page.evaluate("Boolean(document.fullscreenElement)"))
        rig.wait_until_ready()
        page.evaluate("document.exitFullscreen()")
        rig.wait_for_problem("seizure warning")


def test_flashing_stops_with_the_tab_hidden_the_dialogue_silent_or_the_server_gone(open_page):
    # An automated browser never hides a page, so the test says what the browser would.
    set_hidden = """(value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    with flashing() as rig:
        rig.wait_for_problem("No page")
        page = open_page(rig.component.url, EYE)
        acknowledge(page)
        wait_for_light(page)
        page.evaluate(set_hidden, True)
        assert_stays_dark(page)
        rig.wait_for_problem("hidden")
        page.evaluate(set_hidden, False)
        wait_for_light(page)
        rig.heart.beating = False
        rig.wait_for_problem("does not hear the dialogue")
        assert_stays_dark(page)
        rig.heart.beating = True
        wait_for_light(page)
    page.get_by_text("bci-robot has ended").wait_for()
    assert_stays_dark(page)


def test_one_page_is_the_stimulus_others_watch_and_one_takes_over_when_it_closes(open_page):
    with flashing() as rig:
        stimulus = open_page(rig.component.url, EYE)
        acknowledge(stimulus)
        wait_for_light(stimulus)
        watcher = open_page(rig.component.url, EYE)
        watcher.get_by_text("This one only watches").wait_for()
        assert_stays_dark(watcher)
        acknowledge(watcher)
        wait_for_light(watcher)
        last_round = rig.of(Flash)[-1].round_id
        stimulus.close()
        watcher.get_by_text("This one only watches").wait_for(state="hidden")
        so_far = len(rig.of(Flash))
        wait_for(lambda: any(each.round_id > last_round for each in rig.of(Flash)[so_far:]))
        watcher.close()
        rig.wait_for_problem("No page")
    for onset in rig.of(Onset):
        items = [flash.items for flash in rig.of(Flash) if flash.round_id == onset.round_id]
        assert items == SLOTS[: len(items)]


def test_a_mirror_flashes_only_with_consent_and_never_fast(open_page):
    def flash_at_50_hz():
        for item in range(50):
            rig.publish(Flash(0.0, (item % 12,), 1))
            time.sleep(0.02)

    with Rig(devices=()) as rig:
        rig.publish(MENU, grid_round(MENU), Onset(1, 0.0))
        page = open_page(rig.component.url, EYE)
        page.locator("dialog.warning[open]").wait_for()
        flash_at_50_hz()
        assert not lights_seen(page)
        acknowledge(page)
        began_s = time.monotonic()
        wait_for(lambda: flash_at_50_hz() or len(lights_seen(page)) >= 3)
        assert len(lights_seen(page)) <= 1 + (time.monotonic() - began_s) / 0.16


def test_with_a_real_led_board_the_page_is_a_still_legend(open_page):
    with Rig(devices=("screen",)) as rig:
        page = open_page(rig.component.url, EYE)
        acknowledge(page)
        rig.wait_until_ready()
        round_ = light_round(MENU, device="leds")
        back = Option("13.33Hz", back=True)
        rig.publish(MENU, replace(round_, options=(*round_.options[:3], back)), Onset(1, 0.0))
        page.get_by_text("light with that number").wait_for()
        texts = [" ".join(text.split()) for text in page.locator(".option").all_inner_texts()]
        assert (texts[0], texts[3]) == ("1 Biscuits Cereal Drink", "4 Back")
        assert_stays_dark(page)
        assert rig.of(Onset) == [Onset(1, 0.0)]
