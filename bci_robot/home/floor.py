"""The floor as a grid: drawn from walls and furniture, or read from a Nav2 map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

XY = tuple[float, float]
CELL_M = 0.05
MAX_CELLS = 16_000_000
CAMERA_HEIGHT_M = 1.0
ROBOT_RADIUS_M = 0.22
"""The simulated robot's, and Nav2's default."""


@dataclass(frozen=True)
class Box:
    """Something solid that stands on the floor, by its centre."""

    x_m: float
    y_m: float
    width_m: float
    depth_m: float
    yaw_rad: float = 0.0
    height_m: float = 2.0

    def bounds_m(self) -> tuple[float, float, float, float]:
        cos, sin = abs(math.cos(self.yaw_rad)), abs(math.sin(self.yaw_rad))
        half_x = (cos * self.width_m + sin * self.depth_m) / 2
        half_y = (sin * self.width_m + cos * self.depth_m) / 2
        return self.x_m - half_x, self.y_m - half_y, self.x_m + half_x, self.y_m + half_y


def bounds_of(boxes: Sequence[Box], margin_m: float = 0.5) -> tuple[float, float, float, float]:
    """Left, bottom, right and top."""
    left, bottom, right, top = zip(*(box.bounds_m() for box in boxes), strict=True)
    return min(left) - margin_m, min(bottom) - margin_m, max(right) + margin_m, max(top) + margin_m


@dataclass(frozen=True, eq=False)
class Floor:
    """Arrays have shape (rows, columns); row 0 is the lowest y and column 0 the lowest x."""

    blocked: np.ndarray
    """Where the robot cannot go: solid, or unknown to the map."""
    opaque: np.ndarray
    """What the camera cannot see past."""
    origin_m: XY
    cell_m: float = CELL_M
    unmapped: np.ndarray | None = None
    """What nobody has mapped, but the map's `free_thresh` makes Nav2 take for floor."""

    def mapped_only(self) -> "Floor":
        if self.unmapped is None:
            return self
        return replace(self, blocked=self.blocked | self.unmapped, unmapped=None)

    def pooled(self, factor: int) -> "Floor":
        """With cells `factor` times as wide, each blocked if any part of it is."""

        def pool(cells: np.ndarray) -> np.ndarray:
            for axis in (0, 1):
                cells = np.logical_or.reduceat(cells, np.arange(0, cells.shape[axis], factor), axis)
            return cells

        if factor < 2:
            return self
        unmapped = None if self.unmapped is None else pool(self.unmapped)
        blocked, opaque = pool(self.blocked), pool(self.opaque)
        return Floor(blocked, opaque, self.origin_m, self.cell_m * factor, unmapped)

    @classmethod
    def from_boxes(cls, boxes: Sequence[Box]) -> "Floor":
        left, bottom, right, top = (round(edge / CELL_M) for edge in bounds_of(boxes))
        blocked, opaque = np.zeros((2, top - bottom, right - left), dtype=bool)
        floor = cls(blocked, opaque, (left * CELL_M, bottom * CELL_M))
        for box in boxes:
            floor._draw(box)
        return floor

    def _draw(self, box: Box) -> None:
        cos, sin = math.cos(box.yaw_rad), math.sin(box.yaw_rad)
        # Every cell that the box reaches into is taken, so a thin wall has no holes.
        reach_m = self.cell_m / 2 * (abs(cos) + abs(sin)) - 1e-6
        # A long diagonal wall is drawn piece by piece, as its bounds would hold the whole floor.
        pieces = math.ceil(box.width_m / max(2.0, box.depth_m))
        width_m = box.width_m / pieces
        for along_m in (np.arange(pieces) + 0.5) * width_m - box.width_m / 2:
            x_m, y_m = box.x_m + along_m * cos, box.y_m + along_m * sin
            left, bottom, right, top = Box(x_m, y_m, width_m, box.depth_m, box.yaw_rad).bounds_m()
            (row0, column0), (row1, column1) = self.cell(left, bottom), self.cell(right, top)
            window = np.s_[row0 : row1 + 1, column0 : column1 + 1]
            rows, columns = np.ogrid[window]
            dx = self.origin_m[0] + (columns + 0.5) * self.cell_m - x_m
            dy = self.origin_m[1] + (rows + 0.5) * self.cell_m - y_m
            inside = (abs(dx * cos + dy * sin) < width_m / 2 + reach_m) & (
                abs(dy * cos - dx * sin) < box.depth_m / 2 + reach_m
            )
            self.blocked[window] |= inside
            if box.height_m > CAMERA_HEIGHT_M:
                self.opaque[window] |= inside

    def bounds_m(self) -> tuple[float, float, float, float]:
        (left, bottom), (rows, columns) = self.origin_m, self.blocked.shape
        return left, bottom, left + columns * self.cell_m, bottom + rows * self.cell_m

    def cell(self, x_m: float, y_m: float) -> tuple[int, int]:
        return (
            math.floor((y_m - self.origin_m[1]) / self.cell_m),
            math.floor((x_m - self.origin_m[0]) / self.cell_m),
        )

    def holds(self, x_m: float, y_m: float) -> bool:
        left, bottom, right, top = self.bounds_m()
        return left + 1e-6 < x_m < right - 1e-6 and bottom + 1e-6 < y_m < top - 1e-6

    def cells_between(self, start: XY, end: XY) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns under a line, whose ends the floor must hold."""
        count = 2 + int(2 * math.dist(start, end) / self.cell_m)
        share = np.arange(count) / ((count - 1) * self.cell_m)
        rows = (start[1] - self.origin_m[1]) / self.cell_m + share * (end[1] - start[1])
        columns = (start[0] - self.origin_m[0]) / self.cell_m + share * (end[0] - start[0])
        return rows.astype(int), columns.astype(int)

    def in_sight(self, start: XY, end: XY) -> bool:
        if not (self.holds(*start) and self.holds(*end)):
            return False
        return not self.opaque[self.cells_between(start, end)].any()

    def boxes(self) -> list[Box]:
        """The opaque cells as rectangles: runs along a row, joined with equal runs above."""
        boxes = []
        growing: dict[tuple[int, int], int] = {}
        for row, cells in enumerate(np.pad(self.opaque, ((0, 1), (1, 1)))):
            edges = np.flatnonzero(cells[1:] != cells[:-1]).tolist()
            runs = {run: growing.pop(run, row) for run in zip(edges[::2], edges[1::2], strict=True)}
            for (first, last), bottom in growing.items():
                x_m = self.origin_m[0] + (first + last) / 2 * self.cell_m
                y_m = self.origin_m[1] + (bottom + row) / 2 * self.cell_m
                boxes.append(
                    Box(x_m, y_m, (last - first) * self.cell_m, (row - bottom) * self.cell_m)
                )
            growing = runs
        return boxes
