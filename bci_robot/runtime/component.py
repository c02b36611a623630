"""The unit the live stack is made of.

A component takes timestamped messages and returns messages. It does not know who sent them, nor
whether they travel over ROS or through `bci_robot.runtime.loop`. Only components at the edge (a
board, the page, a serial port) own a thread or a socket, and none reads a clock for its logic.

A message is a frozen dataclass whose fields are bool, int, float, str (or a `Literal` of strings),
a numpy array, another such dataclass, or a tuple of one of these. None is spelled "" or 0, so that
each message maps field for field to a ROS message. One that sets `latched = True` is state: a late
subscriber gets the last one.
"""

import secrets
from collections.abc import Sequence
from typing import Any

Messages = Sequence[Any]


class Component:
    subscribes: tuple[type, ...] = ()
    publishes: tuple[type, ...] = ()
    period_s: float | None = None
    """How often `tick` wants to run; None for never."""
    finished: bool = False
    """Set when the whole stack should end."""

    def start(self, now_s: float) -> Messages:
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        """React to one message of a subscribed type, which may be this component's own."""
        return ()

    def tick(self, now_s: float) -> Messages:
        return ()

    def close(self, now_s: float) -> Messages:
        """Leave things still and dark. Runs once, after an error or a signal too."""
        return ()


def first_id() -> int:
    """Where a series of ids starts, so that a restarted component does not reuse its old ones."""
    return 1 + secrets.randbelow(2**30)
