"""Searches for the bit mask with the highest value.

Ant System: Dorigo, Maniezzo and Colorni (1996). Binary particle swarm: Kennedy and Eberhart (1997).
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import product

import numpy as np
from scipy.special import expit

from bci_robot.runtime.errors import BciRobotError

MOST_EXHAUSTIVE_BITS = 14
_EVAPORATION, _DEPOSIT, _TRAIL_LIMITS, _PATIENCE = 0.25, 0.5, (0.1, 4.0), 10
_PULL, _TOP_SPEED = 2.0, 4.0


class Landscape:
    """Values each mask once, and remembers the best.

    Each of `groups` (index arrays) needs a bit set; an empty one gets its most `promising` bit.
    """

    def __init__(
        self,
        objective: Callable[[np.ndarray], float],
        promise: np.ndarray,
        groups: Sequence[np.ndarray] = (),
        first: Iterable[np.ndarray] = (),
    ) -> None:
        self.promise = promise
        self.n_bits = len(promise)
        self.best, self.best_value = np.ones(self.n_bits, dtype=bool), -np.inf
        self.history: list[float] = []
        """The best value after each batch of masks."""
        self._objective = objective
        self._groups = groups or [np.arange(self.n_bits)]
        self._values: dict[bytes, float] = {}
        if masks := list(first):
            self.visit(np.array(masks))

    def visit(self, masks: np.ndarray) -> np.ndarray:
        """The values of (n_masks, n_bits), which are repaired in place."""
        values = np.empty(len(masks))
        for group in self._groups:
            masks[~masks[:, group].any(axis=1), group[self.promise[group].argmax()]] = True
        for row, mask in enumerate(masks):
            if (key := mask.tobytes()) not in self._values:
                self._values[key] = self._objective(mask)
            values[row] = self._values[key]
        if values.max() > self.best_value:
            self.best, self.best_value = masks[values.argmax()].copy(), float(values.max())
        self.history.append(self.best_value)
        return values


def ants(land: Landscape, random: np.random.Generator, n_agents: int, n_iterations: int) -> None:
    """Each bit has a trail for "off" and one for "on". Stops after ten iterations with no gain."""
    spread = np.ptp(land.promise)
    appeal = 0.5 + 0.8 * (land.promise - land.promise.min() - spread / 2) / (spread or 1)
    trails, bits, stale = np.ones((2, land.n_bits)), np.arange(land.n_bits), 0
    for _ in range(n_iterations):
        off, on = trails * [1 - appeal, appeal]
        masks = random.random((n_agents, land.n_bits)) < on / (on + off)
        before = land.best_value
        leader = masks[land.visit(masks).argmax()]
        stale = 0 if land.best_value > before else stale + 1
        if stale >= _PATIENCE:
            return
        trails *= 1 - _EVAPORATION
        for mask in (leader, land.best):
            trails[mask.astype(int), bits] += _DEPOSIT
        trails = trails.clip(*_TRAIL_LIMITS)


def particles(
    land: Landscape, random: np.random.Generator, n_agents: int, n_iterations: int
) -> None:
    """A particle's velocity is the log-odds of setting each bit."""
    speeds = np.zeros((n_agents, land.n_bits))
    bests, values = np.zeros_like(speeds), np.full(n_agents, -np.inf)
    for _ in range(n_iterations):
        masks = random.random(speeds.shape) < expit(speeds)
        new_values = land.visit(masks)
        better = new_values > values
        bests[better], values[better] = masks[better], new_values[better]
        own, shared = _PULL * random.random((2, *speeds.shape))
        pull = own * (bests - masks) + shared * (land.best.astype(float) - masks)
        speeds = (speeds + pull).clip(-_TOP_SPEED, _TOP_SPEED)


def greedy(land: Landscape, random: np.random.Generator, n_agents: int, n_iterations: int) -> None:
    """Adds the best bit while that helps, and while the swarms' budget lasts."""
    mask, value, budget = np.zeros(land.n_bits, dtype=bool), -np.inf, n_agents * n_iterations
    while not mask.all() and budget > 0:
        masks = (mask | np.eye(land.n_bits, dtype=bool)[~mask])[:budget]
        values = land.visit(masks)
        if values.max() <= value:
            return
        mask, value, budget = masks[values.argmax()], values.max(), budget - len(masks)


def at_random(
    land: Landscape, random: np.random.Generator, n_agents: int, n_iterations: int
) -> None:
    for _ in range(n_iterations):
        land.visit(random.random((n_agents, land.n_bits)) < 0.5)


def exhaustive(
    land: Landscape, random: np.random.Generator, n_agents: int, n_iterations: int
) -> None:
    if land.n_bits > MOST_EXHAUSTIVE_BITS:
        raise BciRobotError(
            f"Every choice of {land.n_bits} items is too many to try; the limit is "
            f"{MOST_EXHAUSTIVE_BITS}. Use ants or particles."
        )
    land.visit(np.array(list(product((False, True), repeat=land.n_bits))))


SEARCHES = {
    "ants": ants,
    "particles": particles,
    "greedy": greedy,
    "random": at_random,
    "exhaustive": exhaustive,
}
