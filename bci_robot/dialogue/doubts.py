"""Signs that the person has stopped attending, or that the model no longer reads them."""

from collections import deque

SILENCES_BEFORE_SLEEP = 3
DOUBTS_REMEMBERED = 6
DOUBTS_BEFORE_RECALIBRATING = 4


class Doubts:
    """A doubt is a selection that was taken back, or a round that was attended in vain."""

    def __init__(self) -> None:
        self._recent: deque[bool] = deque(maxlen=DOUBTS_REMEMBERED)
        self._silences = self._tries_to_wake = 0

    @property
    def count(self) -> int:
        return sum(self._recent)

    @property
    def call_for_recalibrating(self) -> bool:
        return self.count >= DOUBTS_BEFORE_RECALIBRATING

    def note(self, doubtful: bool) -> None:
        self._recent.append(doubtful)

    def note_misfit(self) -> None:
        self._recent.extend([True] * DOUBTS_BEFORE_RECALIBRATING)

    def clear(self) -> None:
        self._recent.clear()

    def end_silence(self) -> None:
        self._silences = 0

    def note_silence(self, idle_probability: float) -> bool:
        """True once the silence is long enough for sleep."""
        if idle_probability < 0.5:
            self.note(True)
        self._silences += 1
        return self._silences >= SILENCES_BEFORE_SLEEP

    def note_silence_asleep(self, idle_probability: float) -> bool:
        """True at the moment when the person has tried too often to wake the screen."""
        self._tries_to_wake = self._tries_to_wake + 1 if idle_probability < 0.1 else 0
        return self._tries_to_wake == DOUBTS_BEFORE_RECALIBRATING
