"""Runs a fixed list of commands on a board, to test it or to measure it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bci_robot.display.leds.driver import POLL_S, LedBoard
from bci_robot.messages.stimulus import FlickerConsent
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError


@dataclass(frozen=True)
class ScriptStep:
    words: str
    seconds: float
    command: Callable[[LedBoard, float], None]
    """Given the board and the time."""


class Script(Component):
    """Unlike the live stack, it does not wait for a board to come back: any trouble is an error."""

    subscribes = (FlickerConsent,)
    period_s = POLL_S

    def __init__(
        self, board: LedBoard, steps: Sequence[ScriptStep], say: Callable[[str], None]
    ) -> None:
        self._board = board
        self._steps = list(steps)
        self._say = say
        self._due_s: float | None = None
        self._interruptions = 0

    def handle(self, message: Any, now_s: float) -> Messages:
        if not message.granted:
            self._steps.clear()
            self._board.dark(now_s)
        return ()

    def tick(self, now_s: float) -> Messages:
        board = self._board
        board.poll(now_s)
        if board.failure:
            raise BciRobotError(board.failure)
        if self._due_s is None:
            if not board.ready:
                return ()
            self._say(f"LED board at {board.path}; clock error {board.clock.rate - 1:+.2%}.")
            self._due_s, self._interruptions = now_s, board.interruptions
        if board.interruptions != self._interruptions:
            raise BciRobotError("The link to the LED board broke. Check its cable and try again.")
        if now_s >= self._due_s - POLL_S / 2:
            self.finished = not self._steps
            if self._steps:
                step = self._steps.pop(0)
                step.command(board, now_s)
                self._due_s = now_s + step.seconds
                self._say(step.words)
        return ()

    def close(self, now_s: float) -> Messages:
        self._board.close(now_s)
        return ()
