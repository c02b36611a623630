"""Limits apply to the open floor, and not to pixels or margins."""

import numpy as np
import pytest
from PIL import Image

from bci_robot.cli import main
from bci_robot.home.nav2_map import read_map


def home(folder, size, margin, cell_m=0.05, room=120, free_thresh=0.196, yaw="0"):
    """A walled room whose inner corner is at (0, 0), amid a margin of that shade."""
    pixels, at = np.full((size, size), margin, np.uint8), (size - room) // 2
    pixels[at - 2 : -at + 2, at - 2 : -at + 2] = 0
    pixels[at:-at, at:-at] = 254
    Image.fromarray(pixels).save(folder / "m.pgm")
    (folder / "m.yaml").write_text(
        f"image: m.pgm\nresolution: {cell_m}\norigin: [{-at * cell_m}, {-at * cell_m}, {yaw}]\n"
        f"occupied_thresh: 0.65\nfree_thresh: {free_thresh}\n"
    )
    places = "places:\n  sofa: {at_m: [0.5, 0.5]}\n  sink: {at_m: [5.5, 5.5]}\n"
    (folder / "home.yaml").write_text(f"version: 1\nmap: m.yaml\n{places}")
    return ["home", "check", str(folder / "home.yaml")]


@pytest.mark.parametrize(
    "how",
    [
        {"size": 1200, "margin": 205, "free_thresh": 0.25},
        {"size": 1200, "margin": 254, "yaw": "-nan"},
        {"size": 4400, "margin": 205, "yaw": ".nan"},
        {"size": 1120, "margin": 205, "room": 1100, "cell_m": 0.03},
    ],
)
def test_a_floor_within_the_limit_is_accepted(tmp_path, capsys, how):
    assert main(home(tmp_path, **how)) == 0
    assert ("free_thresh" in capsys.readouterr().out) == ("free_thresh" in how)
    floor = read_map(tmp_path / "m.yaml")
    assert floor.opaque[floor.cell(-0.02, -0.02)] and not floor.blocked[floor.cell(0.02, 0.02)]


def test_a_floor_past_the_limit_is_refused(tmp_path, capsys):
    assert main(home(tmp_path, 1120, 205, room=1100)) == 1
    assert "over 2500 m²" in capsys.readouterr().err
