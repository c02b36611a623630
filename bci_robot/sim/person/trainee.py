"""What the simulated person wants in training. They know only what the page shows."""

from typing import Any

from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Component, Messages
from bci_robot.training.paddle import SIDES, Court, Side
from bci_robot.training.plan import Enough, TrainingStatus
from bci_robot.training.speller import UNDO, Boards


class Trainee(Component):
    """Follows cues, goes for the ball, and types `keys`, undoing what the decoder gets wrong."""

    subscribes = (Court, Boards, TrainingStatus)
    publishes = (Enough,)

    def __init__(self, keys: str = "") -> None:
        self._scene: Court | Boards | None = None
        self._texts: list[str] = []
        """What the text is yet to read, after each key."""
        text = ""
        for key in keys:
            text = text[:-1] if key == UNDO else text + key
            self._texts.append(text)
        self._all_texts = tuple(self._texts)

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, TrainingStatus):
            if message.stage == "intro":
                self._texts = list(self._all_texts)
            return ()
        self._scene = message
        while isinstance(message, Boards) and self._texts[:1] == [message.text]:
            del self._texts[0]
            if not self._texts:
                return (Enough(),)
        return ()

    def intent(self, round_: Round) -> str:
        if isinstance(self._scene, Court):
            side = _towards_ball(self._scene.after(round_.max_s / (round_.lead_s + round_.max_s)))
        elif self._scene and self._texts:
            side = _towards_text(self._scene, self._texts[0])
        else:
            return round_.cue
        return round_.options[SIDES.index(side)].target


def _towards_ball(court: Court) -> Side:
    """`court` is as it will be when the decision falls."""
    turns = court.ball.turns_to_line
    landing = court.ball.after(turns).x
    return min(SIDES, key=lambda s: abs(court.paddle.steered(s).after(min(turns, 1)).x - landing))


def _towards_text(boards: Boards, wanted: str) -> Side:
    key = wanted[len(boards.text)] if wanted.startswith(boards.text) else UNDO
    if key in boards.left + boards.right:
        return "left" if key in boards.left else "right"
    # After a wrong turn, the quickest way back is to finish any letter and undo it.
    return "left" if len(boards.left) <= len(boards.right) else "right"
