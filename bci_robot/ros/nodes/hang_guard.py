"""Ends a node whose loop has hung, so that the supervisor can start it again."""

import faulthandler
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

HUNG_S = 60.0


@contextmanager
def hang_guard(limit_s: float = HUNG_S) -> Iterator[Callable[[], None]]:
    """Yields what the loop must keep calling. The timer needs no Python thread to be running."""
    wound_s = -math.inf

    def alive() -> None:
        nonlocal wound_s
        if time.monotonic() - wound_s > limit_s / 10:
            wound_s = time.monotonic()
            faulthandler.dump_traceback_later(limit_s, exit=True, file=2)

    try:
        yield alive
    finally:
        faulthandler.cancel_dump_traceback_later()
