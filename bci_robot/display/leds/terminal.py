"""The seizure warning, and the key that ends flicker, in a terminal."""

import os
import select
import sys
from contextlib import suppress
from typing import Any

from bci_robot.messages.stimulus import FlickerConsent
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError

WARNING = """\
WARNING: flashing light can provoke seizures, also in people who have never had one.
The risk is highest at 15-25 Hz and with red light, and no setting is safe.
Do not go on if anyone in sight of the lights has epilepsy, or a close relative with it.
Stop at once on dizziness, twitching or odd vision."""


def acknowledge_warning(accepted: bool) -> None:
    """Show the warning, and return only once it is acknowledged."""
    print(WARNING, file=sys.stderr)
    if accepted:
        return
    if not _has_keyboard():
        raise BciRobotError(
            "The seizure warning was not acknowledged. "
            "Run this in a terminal, or add --accept-flicker-risk."
        )
    print("Type yes to go on: ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() != "yes":
        raise BciRobotError("The seizure warning was not acknowledged, so the lights stay dark.")


class StopKey(Component):
    """Withdraws consent to flicker, and ends the run, at any key."""

    publishes = (FlickerConsent,)
    period_s = 0.01

    def __init__(self) -> None:
        self._listening = False
        self._modes: Any = None

    def start(self, now_s: float) -> Messages:
        self._listening = _has_keyboard()
        if self._listening and sys.platform != "win32":
            import termios
            import tty

            self._modes = termios.tcgetattr(sys.stdin)
            tty.setcbreak(sys.stdin)
        print(f"{'Any key' if self._listening else 'Ctrl-C'} ends it at once.", file=sys.stderr)
        return ()

    def tick(self, now_s: float) -> Messages:
        if not (self._listening and _key_is_waiting()):
            return ()
        self.finished = True
        return (FlickerConsent(False),)

    def close(self, now_s: float) -> Messages:
        if self._modes and sys.platform != "win32":
            import termios

            with suppress(termios.error):  # the terminal may be gone
                termios.tcsetattr(sys.stdin, termios.TCSAFLUSH, self._modes)
        return ()


def _has_keyboard() -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    if sys.platform == "win32":
        return True
    try:
        # A background job that touched its terminal would be suspended.
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except OSError:  # not the controlling terminal, so there is no such rule
        return True


def _key_is_waiting() -> bool:
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.kbhit()
    return bool(select.select([sys.stdin], [], [], 0)[0])
