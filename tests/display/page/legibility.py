"""Finds cut, broken or tiny text and a covered Stop, at the sizes of tablets and phones."""

from pathlib import Path

SIZES = ((1024, 768), (768, 1024), (844, 390), (390, 844))
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8").partition("\n")[2]
_TWO_FRAMES = (
    "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
)


def resize(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})


def read_over(page):
    """The faults, a line each, and the box of Stop."""
    page.evaluate(_TWO_FRAMES)
    found = page.evaluate(_SCRIPT.rstrip(";\n"))
    return found["faults"], tuple(found["stop"])
