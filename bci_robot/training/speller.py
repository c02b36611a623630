"""The binary-tree speller of Rodríguez Cassolà (2018), with undo.

The tree of letters has no leaf to spare, and undo must be cheaper than any letter. So it has a fork
of its own above the tree, offered whenever there is something to undo.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from bci_robot.decoders.imagery.strategies import SUREST_IMAGERY_TRIAL
from bci_robot.training.paddle import Paddle, Side

UNDO = "<"


@dataclass(frozen=True)
class Boards:
    """All there is to see of the speller. Each candidate is lit on one board."""

    symbols: tuple[str, ...]
    left: tuple[str, ...]
    right: tuple[str, ...]
    text: str
    bar: Paddle


class TreeSpeller:
    """A fork is taken once its trials together reach `certainty`; at 0.5, after every trial."""

    def __init__(self, codes: Mapping[str, str], certainty: float = 0.5) -> None:
        self.text = ""
        self._codes = dict(codes)
        self._needed_log_odds = math.log(certainty / (1 - certainty))
        self._log_odds = 0.0
        self._remaining = self._codes
        self._bar = Paddle(width=0.16)

    @property
    def scene(self) -> Boards:
        left, right = (
            tuple(symbol for symbol, code in self._remaining.items() if code[0] == step)
            for step in "LR"
        )
        return Boards((*self._codes, UNDO), left, right, self.text, self._bar)

    def weigh(self, left_probability: float) -> None:
        if left_probability == 0.5:
            return
        self._bar = self._bar.steered("left" if left_probability > 0.5 else "right")
        share = min(max(left_probability, 1 - SUREST_IMAGERY_TRIAL), SUREST_IMAGERY_TRIAL)
        self._log_odds += math.log(share / (1 - share))
        if abs(self._log_odds) > self._needed_log_odds:
            self.choose("left" if self._log_odds > 0 else "right")

    def choose(self, side: Side) -> None:
        step, self._log_odds = side[0].upper(), 0.0
        self._remaining = {s: code[1:] for s, code in self._remaining.items() if code[0] == step}
        if len(self._remaining) == 1:
            (symbol,) = self._remaining
            self.text = self.text[:-1] if symbol == UNDO else self.text + symbol
            under_undo = {UNDO: "R"} | {s: "L" + code for s, code in self._codes.items()}
            self._remaining = under_undo if self.text else self._codes

    def advance(self, turns: float) -> None:
        self._bar = self._bar.after(turns)

    def summary(self) -> str:
        return f'Spelled: "{self.text}"'
