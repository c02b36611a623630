"""A simulated person's one movement."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from bci_robot.config.sections.presses import SwitchSettings
from bci_robot.decoders.paradigm.simulation import CHANNELS, Brain, bump
from bci_robot.messages.presses import Switch
from bci_robot.messages.stimulus import Flash, Round
from bci_robot.runtime.component import Component, Messages

REACTION_SHARE = 0.35
GESTURE_S = 1.5
_NEAR_EYES = np.array([1.0, 0.4, 0.4, 0.4, 0.15, 0.05, 0.05, 0.05])


def three_blinks_uv(after_s: np.ndarray) -> np.ndarray:
    return 150.0 * np.sum([bump(after_s, 0.12 + 0.4 * n, 0.05) for n in range(3)], axis=0)


def clench_uv(after_s: np.ndarray, n_channels: int, random: np.random.Generator) -> np.ndarray:
    return random.normal(0, 100.0, (n_channels, len(after_s))) * (after_s < 0.8)


class SimulatedPresser(Component):
    """Presses, blinks or clenches a moment after the cell that they want lights up."""

    subscribes = (Round, Flash)
    publishes = (Switch,)

    def __init__(
        self, settings: SwitchSettings, intent: Callable[[Round], str], brain: Brain
    ) -> None:
        self.period_s = settings.step_s / 12
        self._settings = settings
        self._intent = intent
        self._brain = brain
        self._round = Round(0)
        self._busy_until_s = -np.inf
        self._coming: deque[tuple[float, Switch]] = deque()

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Round):
            self._round = message
        elif message.round_id == self._round.id and message.onset_s > self._busy_until_s:  # noqa: SIM102
            if self._intent(self._round) in map(str, message.items):
                self._move(message.onset_s + REACTION_SHARE * self._settings.step_s)
        return ()

    def tick(self, now_s: float) -> Messages:
        return (self._coming.popleft()[1],) if self._coming and self._coming[0][0] <= now_s else ()

    def _move(self, at_s: float) -> None:
        gesture, brain = self._settings.gesture, self._brain
        self._busy_until_s = at_s + (GESTURE_S if gesture else self._settings.hold_s)
        if gesture == "blink":
            brain.evoke(lambda s: np.outer(_NEAR_EYES, three_blinks_uv(s)), at_s, at_s + GESTURE_S)
        elif gesture == "clench":
            brain.evoke(lambda s: clench_uv(s, len(CHANNELS), brain.random), at_s, at_s + GESTURE_S)
        else:
            self._coming += [(at_s, Switch(True)), (self._busy_until_s + 0.2, Switch(False))]
