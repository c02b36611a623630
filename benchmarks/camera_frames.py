"""Frames that the page drops with and without the camera: `python -m benchmarks.camera_frames`.

The Stop menu flickers in a real Chromium, which draws every frame. Spells with pictures and
without alternate, so that other work on the machine weighs on both alike.
"""

import argparse
import base64
import io
import time

import numpy as np
from PIL import Image

from bci_robot.messages.dialogue import Cell, DialogueStatus, Offer
from bci_robot.messages.pictures import CameraView
from tests.display.page.rig import LAPTOP, Rig, acknowledge, chromium, light_round, wait_for

COUNT = """seconds => new Promise((done) => {
  const times = [];
  requestAnimationFrame(function frame(ms) {
    times.push(ms);
    if (ms - times[0] < 1000 * seconds) return requestAnimationFrame(frame);
    window.counted = [times.length - 1, Math.round((ms - times[0]) * 0.06) - times.length + 1];
  });
  done(window.counted = null);
})"""


def noisy_view(seed):
    """As large as a view gets, and harder to decode than a room."""
    file = io.BytesIO()
    rgb = np.random.default_rng(seed).integers(60, 190, (360, 480, 3), np.uint8)
    Image.fromarray(rgb).save(file, "JPEG", quality=70)
    return CameraView(base64.b64encode(file.getvalue()).decode())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=6.0)
    args, views = parser.parse_args(), [noisy_view(seed) for seed in range(2)]
    offer = Offer(1, "stop", (Cell("stop", "Stop", "stop"), Cell("help", "Help", "help")))
    counts = {True: [], False: []}
    with chromium() as browser, Rig(devices=("screen",), camera=True) as rig:
        page = browser.new_page(viewport=LAPTOP)
        page.goto(rig.component.url)
        acknowledge(page)
        for spell in range(2 * args.pairs):
            shown = spell % 4 in (0, 3)
            rig.wait_until_ready()
            rig.publish(DialogueStatus("choosing"))
            time.sleep(0.2)
            flicker = light_round(offer, spell + 1, (7.5, 12))
            rig.publish(DialogueStatus("executing" if shown else "confirming"), offer, flicker)
            time.sleep(1.0)
            page.evaluate(COUNT, args.seconds)
            for index in range(round(2 * args.seconds)):
                if shown:
                    rig.publish(views[index % 2])
                time.sleep(0.5)
            counts[shown].append(wait_for(lambda: page.evaluate("window.counted")))
            assert page.locator("canvas.live").is_visible() == shown
    for shown, spells in counts.items():
        drawn, dropped = np.sum(spells, axis=0)
        each = " ".join(str(count) for _, count in spells)
        print(f"{'with' if shown else 'without'}: {dropped} of {drawn + dropped} dropped ({each})")


if __name__ == "__main__":
    main()
