"""Paths across the floor that keep clear of obstacles."""

import math
from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.sparse import csgraph, csr_matrix

from bci_robot.home.floor import CELL_M, ROBOT_RADIUS_M, XY, Floor
from bci_robot.runtime.errors import BciRobotError

MARGIN_M = 0.04
COMFORT_M = 0.33
"""With less than this between the robot and an obstacle, a path costs more."""
GOAL_TOLERANCE_M = 0.5
"""A covered goal moves up to this far, as with Nav2's default planner."""
MAX_FREE_CELLS = 1_000_000
_LEAST_ROOM_M2 = 4.0

START_OFF_MAP, GOAL_OFF_MAP, START_OCCUPIED, GOAL_OCCUPIED, NO_PATH = 203, 204, 205, 206, 208


class NoPlan(Exception):
    def __init__(self, error_code: int) -> None:
        self.error_code = error_code


class Planner:
    def __init__(self, floor: Floor, radius_m: float = ROBOT_RADIUS_M) -> None:
        self.radius_m = radius_m
        self.floor = floor = _within_limit(floor)
        open_floor = np.pad(~floor.blocked, 1)
        to_centre = ndimage.distance_transform_edt(open_floor)[1:-1, 1:-1]
        self._clearance_m = (to_centre - 0.5) * floor.cell_m
        free = self._clearance_m >= radius_m + MARGIN_M
        self._comfort_m = radius_m + COMFORT_M
        self._regions, _ = ndimage.label(free, np.ones((3, 3)))
        self._cells = np.argwhere(free)
        self._nodes = np.full(free.shape, -1, dtype=np.int32)
        self._nodes[free] = np.arange(len(self._cells))
        self._graph = self._link(free)

    def clearance_m(self, point: XY) -> float:
        """From `point` to the nearest obstacle, to within a cell."""
        inside = self.floor.holds(*point)
        return float(self._clearance_m[self.floor.cell(*point)]) if inside else 0.0

    def narrowest_m(self, start: XY, end: XY) -> float:
        return float(self._clearance_m[self.floor.cells_between(start, end)].min())

    def plan(self, start: XY, goal: XY) -> np.ndarray:
        """Points about a cell apart, of shape (n, 2). Raises `NoPlan` with Nav2's error code."""
        if not self.floor.holds(*start):
            raise NoPlan(START_OFF_MAP)
        if not self.floor.holds(*goal):
            raise NoPlan(GOAL_OFF_MAP)
        if self.narrowest_m(start, goal) >= self._comfort_m:
            return np.linspace(start, goal, 2 + int(math.dist(start, goal) / self.floor.cell_m))
        first = self._nearest_free(start, self.radius_m)
        if first is None:
            raise NoPlan(START_OCCUPIED)
        last = self._nearest_free(goal, GOAL_TOLERANCE_M, self._regions[first])
        if last is None:
            raise NoPlan(NO_PATH if self._nearest_free(goal, GOAL_TOLERANCE_M) else GOAL_OCCUPIED)
        node, target = self._nodes[first], self._nodes[last]
        # Most goals are near, and a bounded search is much the cheaper.
        for limit in (1 + 2 * math.dist(start, goal), np.inf):
            costs, towards = csgraph.dijkstra(
                self._graph, indices=target, return_predecessors=True, limit=limit
            )
            if np.isfinite(costs[node]):
                break
        nodes = [node]
        while nodes[-1] != target:
            nodes.append(towards[nodes[-1]])
        centres = (self._cells[nodes, ::-1] + 0.5) * self.floor.cell_m + self.floor.origin_m
        return np.vstack([start, centres])

    def _nearest_free(self, point: XY, within_m: float, region: int = 0) -> tuple[int, int] | None:
        row, column = self.floor.cell(*point)
        reach = round(within_m / self.floor.cell_m)
        bottom, left = max(row - reach, 0), max(column - reach, 0)
        window = self._regions[bottom : row + reach + 1, left : column + reach + 1]
        rows, columns = np.nonzero(window == region if region else window)
        distances = np.hypot(rows + bottom - row, columns + left - column)
        if not (distances <= reach).any():
            return None
        best = distances.argmin()
        return rows[best] + bottom, columns[best] + left

    def _link(self, free: np.ndarray) -> csr_matrix:
        cost = 1 + 12 * np.clip(self._comfort_m - self._clearance_m[free], 0, None)
        padded = np.pad(self._nodes, 1, constant_values=-1)
        steps = np.array([(up, right) for up in (-1, 0, 1) for right in (-1, 0, 1) if up or right])
        rows, columns = self._cells.T + 1
        neighbours = padded[rows[:, None] + steps[:, 0], columns[:, None] + steps[:, 1]]
        weights = cost[:, None] * np.hypot(*steps.T) * self.floor.cell_m
        linked = neighbours >= 0
        starts = np.concatenate([[0], np.cumsum(linked.sum(axis=1))])
        return csr_matrix((weights[linked], neighbours[linked], starts), shape=(len(cost),) * 2)


def _within_limit(floor: Floor) -> Floor:
    """The floor in few enough cells. What is given up first matters least to a path."""
    # A finer map than usual gains the planner nothing.
    floor = floor.pooled(int(CELL_M / floor.cell_m + 1e-6))
    for reduce in (Floor.mapped_only, _indoors, lambda it: it.pooled(1 + (it.cell_m < CELL_M))):
        if np.count_nonzero(~floor.blocked) > MAX_FREE_CELLS:
            floor = reduce(floor)
    if np.count_nonzero(~floor.blocked) > MAX_FREE_CELLS:
        raise BciRobotError(
            "The home is too large to simulate "
            f"(over {MAX_FREE_CELLS * floor.cell_m**2:.0f} m² of floor). Crop its map."
        )
    return floor


def _indoors(floor: Floor) -> Floor:
    """Without a blank margin around the walls: one piece of floor that touches every corner."""
    pieces, _ = ndimage.label(~floor.blocked)
    corners = pieces[[0, 0, -1, -1], [0, -1, 0, -1]]
    blocked = floor.blocked | (pieces == corners[0])
    encloses_rooms = np.count_nonzero(~blocked) * floor.cell_m**2 > _LEAST_ROOM_M2
    return replace(floor, blocked=blocked) if np.ptp(corners) == 0 and encloses_rooms else floor
