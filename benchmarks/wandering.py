"""A gaze that wanders over the lights or the codes: `python -m benchmarks.wandering`

The person is simulated, since no recording holds such a gaze. The decoder and the dialogue are the
product's, and Quit is on offer.
"""

import argparse
import math
import sys
import tempfile
from collections import Counter
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.dialogue import Alarm, DialogueStatus, Selection
from bci_robot.messages.errands import TaskRequest
from bci_robot.runtime.component import Component, Messages
from bci_robot.stack.demo import demo_settings, with_models
from bci_robot.stack.in_process import make_loop
from bci_robot.stack.pulse import Pulse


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
    args = parser.parse_args()
    seen = wander(args.hours, args.seed, args.paradigm)
    counts = ", ".join(f"{seen[each]} {each}" for each in ("wakes", "errands", "alarms", "quits"))
    print(f"{args.hours:g} hours of wandering gaze: {counts}")


if __name__ == "__main__":
    main()
