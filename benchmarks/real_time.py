"""Each built-in decoder on 64 channels at 1 kHz, in CPU time: `python -m benchmarks.real_time`

The simulated person faces the speller, which is the largest menu, without a break. They attend to
every other round, so that the decoder both learns from selections and runs rounds to their end.
Samples come every 20 ms, as they do live. It fails if a decoder takes over a tenth of a core.
"""

import argparse
import itertools
import time
from dataclasses import replace
from typing import Any

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.methods import all_methods, make_decoder
from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.dialogue.offers import spelling_offer
from bci_robot.dialogue.speller import Speller
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import Offer, Selection
from bci_robot.messages.stimulus import Frames, Onset, Round
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.decoding import Decoding
from bci_robot.selection.policy import Policy
from bci_robot.selection.readability import ReadabilityMonitor
from bci_robot.sim.person.calibrating import simulated_calibration
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.sim.person.simulated import SimulatedPerson
from bci_robot.sim.person.virtual_screen import VirtualScreen
from bci_robot.stack.acquisition import READ_EVERY_S
from bci_robot.stack.decoder import GRACE_S
from benchmarks.dialogue_rig import HOME, Headset

LARGE_CAP = {"simulation.channels": 64, "simulation.rate_hz": 1000}
MOST_SHARE = 0.1
FRAME_HZ = 60


class Timed(Component):
    """Adds up another component's processor time."""

    def __init__(self, inner: Component) -> None:
        self.cpu_s = self.longest_s = 0.0
        self.subscribes, self.publishes = inner.subscribes, inner.publishes
        self.period_s, self._inner = inner.period_s, inner

    def handle(self, message: Any, now_s: float) -> Messages:
        return self._timed(self._inner.handle, message, now_s)

    def tick(self, now_s: float) -> Messages:
        return self._timed(self._inner.tick, now_s)

    def _timed(self, call: Any, *arguments: Any) -> Messages:
        began_s = time.process_time()
        messages = call(*arguments)
        took_s = time.process_time() - began_s
        self.cpu_s, self.longest_s = self.cpu_s + took_s, max(self.longest_s, took_s)
        return messages


class SpellerPage(Component):
    """Offers the speller again after each answer, and reports a code's frames as the page does."""

    subscribes = (Selection, Round, Onset)
    publishes = (Offer, Frames)
    period_s = 0.05

    def __init__(self) -> None:
        self._keyboard, self._ids = Speller(Words(HOME.language, {}), ()), itertools.count(1)
        self._round, self._onset_s, self._n_frames = Round(0), np.inf, 0

    def start(self, now_s: float) -> Messages:
        return (spelling_offer(next(self._ids), self._keyboard),)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Selection):
            return self.start(now_s)
        if isinstance(message, Round):
            self._round, self._onset_s, self._n_frames = message, np.inf, 0
        else:
            self._onset_s = message.time_s
        return ()

    def tick(self, now_s: float) -> Messages:
        if not self._round.codes or now_s <= self._onset_s:
            return ()
        steps = range(self._n_frames, int((now_s - self._onset_s) * FRAME_HZ) + 1)
        self._n_frames = steps.stop
        after_s = tuple(step / FRAME_HZ for step in steps)
        return (Frames(tuple(steps), after_s, round_id=self._round.id),)


def cost_of(model: Model, settings: Settings, seconds: float) -> tuple[Timed, Timed]:
    """Of decoding, and of judging whether the person can be read."""
    eeg: Any = SimulatedEeg(rate_hz=model.info.rate_hz, n_channels=len(model.info.channels))
    models, attending = {model.paradigm: model}, itertools.cycle((True, False))
    timed = Timed(Decoding(models)), Timed(ReadabilityMonitor())
    components = [
        Headset([eeg], READ_EVERY_S),
        *timed,
        Chooser(Policy(settings, models, np.random.default_rng(0)), itertools.count(1), GRACE_S),
        *paradigm_named(model.paradigm).presenters(settings, 0),
        *(VirtualScreen(("screen", "leds")), SpellerPage()),
        SimulatedPerson(eeg, lambda round_: round_.options[0].target * next(attending)),
    ]
    with Loop(components) as loop:
        for each in timed:  # making a selector imports what it needs
            each.cpu_s = each.longest_s = 0.0
        loop.run(seconds)
    return timed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--only", nargs="*", default=[], help="paradigms, or PARADIGM/METHOD")
    args = parser.parse_args()
    print("| method | decoding, % of a core | its longest step, ms | readability, % |")
    print("|---|---|---|---|")
    shares = []
    for paradigm, rows in itertools.groupby(all_methods(), lambda row: row.paradigm):
        names = [row.name for row in rows]
        if args.only and paradigm not in args.only:
            names = [name for name in names if f"{paradigm}/{name}" in args.only]
        settings = changed(Settings(), LARGE_CAP | {"paradigm": paradigm})
        recordings = [simulated_calibration(paradigm, settings)] if names else []
        for name in names:
            models = {name: (model := calibrate(recordings, name))}
            if not model.decoder.needs_labels:
                blank: Any = make_decoder(paradigm, name)
                blank.start_blank(model.info)
                models[f"{name}, from nothing"] = replace(model, decoder=blank)
            for title, each in models.items():
                decoding, judging = cost_of(each, settings, args.seconds)
                shares.append(decoding.cpu_s / args.seconds)
                print(
                    f"| {paradigm} {title} | {100 * shares[-1]:.1f} | "
                    f"{1000 * decoding.longest_s:.0f} | {100 * judging.cpu_s / args.seconds:.1f} |",
                    flush=True,
                )
    return int(max(shares, default=0.0) > MOST_SHARE)


if __name__ == "__main__":
    raise SystemExit(main())
