"""What adaptive flashing and the habit prior gain: `python -m benchmarks.adaptive`

On simulated people, since a recording's flashes cannot answer to the evidence.
"""

import argparse
import math
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.dialogue.component import DialogueComponent
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.dialogue.habits import Habits
from bci_robot.messages.dialogue import Offer, Selection
from bci_robot.messages.stimulus import Onset
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.person.scripted_user import ScriptedUser
from bci_robot.stack.demo import demo_settings, with_models
from bci_robot.stack.in_process import make_loop
from benchmarks.decoding import table
from benchmarks.dialogue_rig import HOME, Robot
from benchmarks.figures import mean, share

STRENGTHS = (0.6, 0.8, 1.0, 1.2)
PAST_REQUESTS = 100
WAYS = {
    "neither": (False, False),
    "adaptive flashing": (True, False),
    "habits": (False, True),
    "both (default)": (True, True),
}


class NoHabits(Habits):
    def note(self, icon: str) -> None:
        """Forgets, so that the prior stays even."""


@dataclass(eq=False)
class Stopwatch(Component):
    """Times the main menu's rounds, from the first flash to the last sample used."""

    scripted_user: ScriptedUser
    seconds: float = 0.0
    right: list[bool] = field(default_factory=list)

    subscribes = (Offer, Onset, Selection)
    _offer, _onset_s = Offer(0), math.nan

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Offer():
                self._offer = message
            case Onset():
                self._onset_s = message.time_s
            case Selection(self._offer.id) if self._offer.purpose == "choose":
                self.seconds += message.time_s - self._onset_s
                self.right += [message.cell == self.scripted_user.wish[0]] * bool(message.cell)
        return ()


def requests(count: int, random: np.random.Generator) -> list[str]:
    """By Zipf's law: the favourite icon is asked for twice as often as the next, and so on."""
    icons = random.permutation([icon.id for icon in HOME.menu if icon.task])
    weights = 1 / np.arange(1, len(icons) + 1)
    return random.choice(icons, count, p=weights / weights.sum()).tolist()


def use(settings: Settings, asked: list[str], adaptive: bool, with_habits: bool) -> Stopwatch:
    habits = Habits() if with_habits else NoHabits()
    changes = {"stimulus.adaptive": adaptive, "simulation.ask": asked[PAST_REQUESTS:]}
    others = [DialogueComponent(Dialogue(HOME, habits), period_s=1.0), Robot(0.0)]
    loop = make_loop(changed(settings, changes), ("acquisition", "decoder", "stimulus"), others)
    scripted_user = next(
        component for component in loop.components if isinstance(component, ScriptedUser)
    )
    loop.components.append(stopwatch := Stopwatch(scripted_user))
    with loop:
        loop.run(1)  # the user is known by now, which starts their habits anew
        for icon in asked[:PAST_REQUESTS]:
            habits.note(icon)
        loop.run(until=lambda: not scripted_user.wish[0])
    return stopwatch


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=12)
    parser.add_argument("--requests", type=int, default=40, help="for each person")
    args = parser.parse_args()
    runs: dict[str, list[Stopwatch]] = {way: [] for way in WAYS}
    demo = demo_settings(Settings(), headless=True, over_ros=False)
    for seed in range(args.people):
        person = {"simulation.seed": seed, "simulation.strength": STRENGTHS[seed % len(STRENGTHS)]}
        asked = requests(PAST_REQUESTS + args.requests, np.random.default_rng(seed))
        with tempfile.TemporaryDirectory() as folder:
            settings = with_models(changed(demo, person | {"simulation.speed": 5}), Path(folder))
            for way, switches in WAYS.items():
                runs[way].append(use(settings, asked, *switches))
    name, figures = "simulated people, the main menu", []
    plain_s = np.array([run.seconds / sum(run.right) for run in runs["neither"]])
    for way, stopwatches in runs.items():
        each_s = np.array([run.seconds / sum(run.right) for run in stopwatches])
        right = [is_right for run in stopwatches for is_right in run.right]
        figures.append(mean(name, way, "flashing per right choice", each_s, "s"))
        if way != "neither":
            figures.append(mean(name, way, "saved", 100 * (1 - each_s / plain_s), "%"))
        figures.append(share(name, way, "wrong", right.count(False), len(right)))
    print(table(figures))


if __name__ == "__main__":
    main()
