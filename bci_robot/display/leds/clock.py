"""Maps the board's clock to the host's."""

from collections import deque

from bci_robot.display.leds.frames import TICK_S
from bci_robot.eeg.clock_fit import line_under

_WRAP = 2**32
_SETTLED_S = 2.0
_SETTLED_SAMPLES = 10


class BoardClock:
    """Fits a line to pairs of (host time of sending, board time of arrival).

    Delays only ever make an arrival later, so the line is laid under all the pairs, as close to
    them as it goes: the edge of their lower hull that spans their mean. Unlike least squares, this
    ignores a busy host. The link's shortest delay remains as a constant error.
    """

    def __init__(self, n_samples: int = 600) -> None:
        self._pairs: deque[tuple[float, float]] = deque(maxlen=n_samples)
        self._ticks = 0
        self._fitted: tuple[float, float, float] | None = None

    def add(self, sent_s: float, received_ticks: int) -> None:
        self._ticks = self._unwrapped(received_ticks) if self._pairs else received_ticks
        if not self._pairs or sent_s > self._pairs[-1][0]:
            self._pairs.append((sent_s, self._ticks * TICK_S))
            self._fitted = None

    @property
    def settled(self) -> bool:
        pairs = self._pairs
        return len(pairs) >= _SETTLED_SAMPLES and pairs[-1][0] - pairs[0][0] >= _SETTLED_S

    @property
    def rate(self) -> float:
        """The board's seconds per host second."""
        return self._line()[2]

    def host_time(self, ticks: int) -> float:
        host_s, board_s, rate = self._line()
        return host_s + (self._unwrapped(ticks) * TICK_S - board_s) / rate

    def _unwrapped(self, ticks: int) -> int:
        return self._ticks + (ticks - self._ticks + _WRAP // 2) % _WRAP - _WRAP // 2

    def _line(self) -> tuple[float, float, float]:
        if len(self._pairs) < 2:
            return (*self._pairs[0], 1.0) if self._pairs else (0.0, 0.0, 1.0)
        if self._fitted is None:
            middle_s = sum(sent_s for sent_s, _ in self._pairs) / len(self._pairs)
            self._fitted = line_under(self._pairs, middle_s)
        return self._fitted
