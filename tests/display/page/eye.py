"""Watches what a page really lights, apart from what it reports."""

from tests.display.page.rig import (
    Insist,
    Rig,
    grid_round,
    menu_of,
    wait_for,
)

MENU = menu_of()
SLOTS = [(item % 12,) for item in range(600)]

# An observer of its own: each change of what is lit, timed by the next frame on the wall clock.
EYE = """
window.eye = [];
const toWallMs = Math.max(...Array.from({ length: 9 }, () => Date.now() - performance.now()));
new MutationObserver(() => {
  const lit = [...document.querySelectorAll(".option")].flatMap((each, index) =>
    each.matches(".lit") ? [index] : []);
  const glow = [...document.querySelectorAll(".glow")].map((each) => +each.style.opacity);
  if (`${[lit, glow]}` === eye.last) return;
  eye.last = `${[lit, glow]}`;
  const sight = { lit, glow, drawn_s: window.frameMs / 1000 };
  eye.push(sight);
  requestAnimationFrame((ms) => (sight.wall_s = (toWallMs + ms) / 1000));
}).observe(document, { subtree: true, attributeFilter: ["class", "style"] });
const request = requestAnimationFrame;
window.requestAnimationFrame = (callback) => request((ms) => callback((window.frameMs = ms)));
"""
REFRESH = """
window.requestAnimationFrame = (callback) => {
  const dueMs = window.nextMs > performance.now() ? nextMs : (window.nextMs = %s);
  setTimeout(() => callback(dueMs), dueMs - performance.now() + 1);
};
"""


def refreshing_at(hz):
    return REFRESH % f"(Math.floor(performance.now() * {hz / 1000}) + 1) / {hz / 1000}"


def flashing(**options):
    return Rig(components=[Insist(MENU, grid_round(MENU), SLOTS)], **options)


def lights_seen(page):
    return [each for each in page.evaluate("eye") if each["lit"] or any(each["glow"])]


def wait_for_light(page):
    before = len(lights_seen(page))
    wait_for(lambda: len(lights_seen(page)) > before + 1)


def assert_stays_dark(page):
    assert not page.evaluate("eye.at(-1)?.lit.length || eye.at(-1)?.glow.some(Boolean)")
    before = len(lights_seen(page))
    page.wait_for_timeout(700)
    assert len(lights_seen(page)) == before
