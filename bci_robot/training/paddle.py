"""The paddle game of Rodríguez Cassolà (2018).

The court is a unit square with the paddle's line at y = 0. Time is counted in turns, a turn being
one pause and one trial, so the game is as hard with short trials as with long ones.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

Side = Literal["left", "right"]
SIDES: tuple[Side, Side] = ("left", "right")

TURNS_PER_DESCENT = 4.0
SLOW_PER_TURN = 0.12
FAST_PER_TURN = 2 * SLOW_PER_TURN
_SIDEWAYS_PER_TURN = (0.08, 0.2)
_BALL_RADIUS = 0.015


@dataclass(frozen=True)
class Paddle:
    """Keeps moving between decisions: fast after the same side twice, slowly after a change."""

    x: float = 0.5
    side: Side | None = None
    fast: bool = False
    width: float = 0.34

    def steered(self, side: Side) -> "Paddle":
        return replace(self, side=side, fast=side == self.side)

    def after(self, turns: float) -> "Paddle":
        direction = {"left": -1, "right": 1, None: 0}[self.side]
        x = self.x + direction * (FAST_PER_TURN if self.fast else SLOW_PER_TURN) * turns
        return replace(self, x=min(max(x, self.width / 2), 1 - self.width / 2))


@dataclass(frozen=True)
class Ball:
    x: float
    y: float
    x_per_turn: float
    falling: bool = True

    @property
    def turns_to_line(self) -> float:
        return (self.y if self.falling else 2 - self.y) * TURNS_PER_DESCENT

    def after(self, turns: float) -> "Ball":
        """Bounces off the walls and the ceiling. `turns` is at most `turns_to_line`."""
        across = (self.x + self.x_per_turn * turns) % 2
        to_go = max(0.0, self.turns_to_line - turns) / TURNS_PER_DESCENT
        x_per_turn = self.x_per_turn if across <= 1 else -self.x_per_turn
        return Ball(min(across, 2 - across), min(to_go, 2 - to_go), x_per_turn, to_go <= 1)


@dataclass(frozen=True)
class Court:
    """All there is to see of a game."""

    ball: Ball
    paddle: Paddle = field(default_factory=Paddle)
    returns: int = 0
    over: bool = False
    last_score: int | None = None
    best_score: int = 0
    game: int = 1

    def after(self, turns: float) -> "Court":
        """The ball waits for the first decision."""
        if self.over or not self.paddle.side:
            return self
        flown = min(turns, self.ball.turns_to_line)
        court = replace(self, ball=self.ball.after(flown), paddle=self.paddle.after(flown))
        if flown == turns:
            return court
        if abs(court.ball.x - court.paddle.x) > court.paddle.width / 2 + _BALL_RADIUS:
            return replace(court, over=True, last_score=self.returns)
        returns, rising = self.returns + 1, replace(court.ball, falling=False)
        best = max(self.best_score, returns)
        return replace(court, ball=rising, returns=returns, best_score=best).after(turns - flown)


class PaddleGame:
    """One game after another, since the player has no hand to start the next."""

    def __init__(self, seed: int | None = None) -> None:
        self._random = np.random.default_rng(seed)
        self._scores: list[int] = []
        self._turns_over = 0.0
        self.scene = Court(self._serve())

    def weigh(self, left_probability: float) -> None:
        """Every trial steers, unless it held no evidence at all."""
        if left_probability != 0.5 and not self.scene.over:
            paddle = self.scene.paddle.steered("left" if left_probability > 0.5 else "right")
            self.scene = replace(self.scene, paddle=paddle)

    def advance(self, turns: float) -> None:
        court = self.scene = self.scene.after(turns)
        self._turns_over = self._turns_over + turns if court.over else 0.0
        if self._turns_over > 1:
            self._scores.append(court.returns)
            self.scene = Court(
                self._serve(),
                last_score=court.returns,
                best_score=court.best_score,
                game=court.game + 1,
            )

    def summary(self) -> str:
        scores = ", ".join(map(str, [*self._scores, self.scene.returns]))
        return f"Returns in each game: {scores}."

    def _serve(self) -> Ball:
        sideways = self._random.uniform(*_SIDEWAYS_PER_TURN) * self._random.choice((-1, 1))
        return Ball(0.5, 1.0, float(sideways))
