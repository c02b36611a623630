"""Keeps the screen calm while the person rests, and still lets them wake it."""

import math
from collections.abc import Callable

from bci_robot.config.sections.stimulus import StimulusSettings

PROBE_S = 3.0
"""How long a chance to wake lasts if nobody seems to be attending."""
ATTENDED_BELOW = 0.3
"""The probability of nobody attending under which a probe goes on as a whole round."""
GIVEN_UP_ABOVE = 0.7
MOST_SHARE = 0.24
CREDIT_S = 25.0
"""Of flashing beyond that share, so that a try which fails can be repeated soon."""
EXPECTED_S = 20.0
"""For this long, a person who was cut off gets whole rounds without a pause."""
LEARNING_CREDIT_S = 150.0
"""The same for a decoder that has yet to learn the person, which takes many whole rounds."""
BRIGHTNESS = {False: 0.3, True: 0.1}


class Rest:
    """Chances to wake come at a steady interval. Some are left out after much flashing."""

    def __init__(self, settings: StimulusSettings, is_night: Callable[[], bool] = bool) -> None:
        self._settings = settings
        self._is_night = is_night
        self._learning = False
        self.wake()

    def wake(self) -> None:
        self._began_s = self._counted_s = self._expected_until_s = -math.inf
        self._owed_s = 0.0
        self._attended = self._flashing = False

    def expect(self) -> None:
        """The person did not choose this rest, and is probably trying to end it."""
        self._expected_until_s = math.inf

    def note_learning(self, learning: bool) -> None:
        if learning != self._learning:
            self._learning, self._owed_s = learning, 0.0

    @property
    def brightness(self) -> float:
        return BRIGHTNESS[self._is_night()]

    def wait_s(self, now_s: float) -> float:
        """Until the next chance."""
        settings = self._settings
        every_s = settings.night_wake_every_s if self._is_night() else settings.wake_every_s
        if self._began_s == -math.inf or not every_s or now_s < self._expected_until_s:
            return 0.0
        self._count(now_s)
        if self._learning and self._owed_s < LEARNING_CREDIT_S:
            return 0.0
        credit_s = LEARNING_CREDIT_S if self._learning else CREDIT_S
        earliest_s = now_s + max(self._owed_s - credit_s, 0.0) / MOST_SHARE
        n_intervals = max(1, math.ceil((earliest_s - self._began_s) / every_s))
        return self._began_s + n_intervals * every_s - now_s

    def begin(self, onset_s: float) -> None:
        self._count(onset_s)
        self._began_s, self._attended, self._flashing = onset_s, False, True
        self._expected_until_s = min(self._expected_until_s, onset_s + EXPECTED_S)

    def end(self, now_s: float) -> None:
        self._count(now_s)
        self._flashing = False

    def is_in_vain(self, idle_probability: float, now_s: float) -> bool:
        """Whether the chance under way may be cut short."""
        if self._learning or not (self._flashing and self._settings.wake_every_s):
            return False
        if now_s - self._began_s < PROBE_S or now_s < self._expected_until_s:
            return False
        self._attended |= idle_probability < ATTENDED_BELOW
        return not self._attended or idle_probability > GIVEN_UP_ABOVE

    def _count(self, now_s: float) -> None:
        if self._counted_s > -math.inf:
            elapsed_s = max(now_s - self._counted_s, 0.0)
            self._owed_s = max(self._owed_s + (self._flashing - MOST_SHARE) * elapsed_s, 0.0)
        self._counted_s = now_s
