"""The line under points that can only err upwards, as arrival times do."""

from collections.abc import Iterable
from itertools import pairwise

Point = tuple[float, float]


def line_under(points: Iterable[Point], at_x: float) -> tuple[float, float, float]:
    """The start (x, y) and the slope of the lower convex hull's edge over `at_x`.

    There must be two points or more, in order of x.
    """
    hull: list[Point] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    (x0, y0), (x1, y1) = next(edge for edge in pairwise(hull) if edge[1][0] >= at_x)
    return x0, y0, (y1 - y0) / (x1 - x0)
