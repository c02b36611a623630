"""The resting screen with recorded people: `python -m benchmarks.rest RECORDINGS`

The share of the time that it flashes while they want nothing, and how long they take to wake it
from a moment drawn at random.
"""

import argparse

import numpy as np

from bci_robot.messages.dialogue import DialogueStatus, Offer
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.runtime.component import Messages
from bci_robot.sim.person.scripted_user import ScriptedUser
from benchmarks.arguments import add_recordings
from benchmarks.dialogue_rig import live, wearers


class Sleeper(ScriptedUser):
    """Wants nothing for a while, then wakes the screen and sends it back to sleep."""

    subscribes = (*ScriptedUser.subscribes, Onset, Round)

    def __init__(self, n_wakes: int, idle_s: float, seed: int) -> None:
        super().__init__(["sleep"] * n_wakes)
        self.to_wake_s: list[float] = []
        self.idle_s = self.flashing_s = 0.0
        self._random = np.random.default_rng(seed)
        self._naps_s = idle_s
        self._wants_at_s = self._random.uniform(1, 1.5) * idle_s
        self._asleep = self._lit = False
        self._seen_s = 0.0

    def intent(self, round_: Round) -> str:
        return (
            super().intent(round_) if self._seen_s >= self._wants_at_s or not self._asleep else ""
        )

    def handle(self, message: object, now_s: float) -> Messages:
        if self._asleep and now_s < self._wants_at_s:
            self.idle_s += now_s - self._seen_s
            self.flashing_s += self._lit * (now_s - self._seen_s)
        self._seen_s = now_s
        if isinstance(message, Onset | Round):
            self._lit = isinstance(message, Onset)
        elif isinstance(message, Offer) and self._asleep != (message.purpose == "wake"):
            self._asleep = not self._asleep
            if self._asleep:
                self._wants_at_s = now_s + self._random.uniform(1, 1.5) * self._naps_s
            elif now_s >= self._wants_at_s:
                self.to_wake_s.append(now_s - self._wants_at_s)
        return super().handle(message, now_s) if isinstance(message, Offer | DialogueStatus) else ()

    def tick(self, now_s: float) -> Messages:
        self.handle(None, now_s)
        return super().tick(now_s)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--wakes", type=int, default=4, help="for each person")
    args = parser.parse_args()
    sleepers: list[Sleeper] = []
    for seed, wearer in enumerate(wearers(args.recordings, "p300")):
        sleepers.append(sleeper := Sleeper(args.wakes, 60.0, seed))
        live(wearer, sleeper, 5.0, seed)
    seconds = [each for sleeper in sleepers for each in sleeper.to_wake_s]
    share = sum(each.flashing_s for each in sleepers) / sum(each.idle_s for each in sleepers)
    print(
        f"{len(sleepers)} people: flashing {share:.1%} of the idle time; woken in a median "
        f"{np.median(seconds):.1f} s, 9 in 10 within {np.quantile(seconds, 0.9):.1f} s "
        f"({len(seconds)} wakes)"
    )


if __name__ == "__main__":
    main()
