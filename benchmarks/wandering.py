"""A gaze that wanders over the lights or the codes: `python -m benchmarks.wandering`

The person is simulated, since no recording holds such a gaze. The decoder and the dialogue are the
product's, and Quit is on offer. The first minutes of a bout are its most dangerous, so many short
bouts follow, with the worst decoder for this: one that is sure of every glance.
"""

import argparse
import math
import sys
import tempfile
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from bci_robot.config.sections.safety import SafetySettings
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.home.home import load_home
from bci_robot.messages.decoding import Decision, Evidence
from bci_robot.messages.dialogue import Alarm, DialogueStatus, Selection
from bci_robot.messages.errands import TaskRequest
from bci_robot.runtime.component import Component, Messages
from bci_robot.selection.policy import Policy
from bci_robot.stack.demo import demo_settings, with_models
from bci_robot.stack.in_process import make_loop
from bci_robot.stack.pulse import Pulse

BOUT_ROUNDS = 40


class RandomGaze:
    """Decides each of the dialogue's rounds, for certain, on a light drawn at random."""

    def __init__(self, paradigm: str, seed: int, n_lights: int = 4) -> None:
        self._random = np.random.default_rng(seed)
        self._settings = Settings(paradigm=paradigm)
        lights = tuple(f"{hz:g}Hz" for hz in self._settings.stimulus.frequencies_hz[:n_lights])
        self._models: Any = {paradigm: SimpleNamespace(targets=lights, trial_s=5.0)}
        self._dialogue = Dialogue(load_home(), safety=SafetySettings(offer_quit=True))

    def bout(self, n_rounds: int, awake: bool = False, until: str = "") -> str:
        """The state at its end, which comes early once anything has been confirmed."""
        dialogue, strategy = self._dialogue, None
        dialogue.outbox.clear()
        for event in ("setting_up", "set_up"):
            dialogue.fire(event, 0.0)
        if awake:
            dialogue.select(Selection(dialogue.offer.id, "wake"), 0.0)
        policy = Policy(self._settings, self._models, self._random)
        for _ in range(n_rounds):
            if dialogue.state == until or dialogue.state not in (
                "asleep",
                "choosing",
                "confirming",
            ):
                break
            strategy = strategy or policy.prepare(dialogue.offer)[0]
            options = strategy.next_round().options
            light = options[self._random.integers(len(options))].target
            if choice := strategy.count(Decision(light, 1.0, 0.0, Evidence((), 0.0))):
                dialogue.select(Selection(dialogue.offer.id, choice.cell), 0.0)
                strategy = None
        if (state := dialogue.state) == "ended":
            self._dialogue = Dialogue(load_home(), safety=SafetySettings(offer_quit=True))
        return state


def report_bouts(paradigm: str, n_bouts: int, seed: int) -> None:
    """An errand from sleep is too rare to count, so its two steps are counted apart."""
    for n_lights in (4, 3) if paradigm == "ssvep" else (4,):
        gaze = RandomGaze(paradigm, seed, n_lights)
        ends = [gaze.bout(BOUT_ROUNDS, until="choosing") for _ in range(n_bouts)]
        woke, helped = (ends.count(state) / n_bouts for state in ("choosing", "executing"))
        ends = [gaze.bout(BOUT_ROUNDS, awake=True, until="asleep") for _ in range(n_bouts)]
        from_menu = ends.count("executing") / n_bouts
        print(
            f"{paradigm} among {n_lights}, {n_bouts} bouts of {BOUT_ROUNDS} rounds: {woke:.2%} "
            f"wake, and {from_menu:.1%} go from an open menu to an errand; so, with calls for "
            f"help, {woke * from_menu + helped:.3%} from sleep to an errand",
            flush=True,
        )


class Count(Component):
    subscribes = (Alarm, DialogueStatus, Selection, TaskRequest)

    def __init__(self) -> None:
        self.seen: Counter[str] = Counter()

    def handle(self, message: object, now_s: float) -> Messages:
        match message:
            case Selection(cell="wake"):
                self.seen["wakes"] += 1
            case TaskRequest():
                self.seen["errands"] += 1
            case Alarm(True):
                self.seen["alarms"] += 1
            case DialogueStatus("ended"):
                self.seen["quits"] = 1
        return ()


def wander(hours: float, seed: int, paradigm: str = "ssvep") -> Counter[str]:
    demo = demo_settings(changed(Settings(), {"paradigm": paradigm}), True, over_ros=False)
    gaze = {"simulation.ask": [], "simulation.wandering": True, "simulation.seed": seed}
    quick = {"simulation.speed": 20, "simulation.rate_hz": 128}
    settings = changed(demo, gaze | quick | {"safety.offer_quit": True})
    with tempfile.TemporaryDirectory() as folder:
        settings, count = with_models(settings, Path(folder)), Count()
        user_side = ("acquisition", "decoder", "dialogue", "stimulus")
        robot = [Pulse(name, 2.0) for name in ("tasks", "gate", "mock_robot")]
        with make_loop(settings, user_side, [count, *robot]) as loop:
            for hour in range(math.ceil(hours)):
                loop.run(3600 * min(1.0, hours - hour))
                print(f"hour {hour + 1}: {dict(count.seen)}", file=sys.stderr, flush=True)
    return count.seen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=8)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--paradigm", choices=("ssvep", "cvep"), default="ssvep")
    parser.add_argument("--bouts", type=int, default=10_000)
    args = parser.parse_args()
    if args.bouts:
        report_bouts(args.paradigm, args.bouts, args.seed)
    seen = wander(args.hours, args.seed, args.paradigm)
    counts = ", ".join(f"{seen[each]} {each}" for each in ("wakes", "errands", "alarms", "quits"))
    print(f"{args.hours:g} hours of wandering gaze: {counts}")


if __name__ == "__main__":
    main()
