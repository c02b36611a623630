"""One random errand in each of many random homes, on the mock robot.

    python -m benchmarks.random_homes [--homes 200] [--first-seed 0]

What should happen is judged from exact geometry and a flood fill that share nothing with the
planner or its grid. A draw that the geometry leaves open, such as a gap barely wider than the
robot, is drawn again.
"""

import argparse
import math
import random
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from itertools import count, pairwise, product
from pathlib import Path

import numpy as np
import yaml
from scipy import ndimage

from bci_robot.messages.errands import Stop
from tests.robot.rig import Rig

LATTICE_M = 0.04
ROOMY_M, TIGHT_M = 0.34, 0.19
"""The robot's radius of 0.22 m lies between these."""
FOLLOW_S = 30.0
HANG_S = 1500.0


@dataclass(frozen=True)
class Case:
    home: dict
    kind: str
    target: str
    expected: str
    """succeeded, or the reason for failure."""
    redraws: int = 0


class Geometry:
    """Where a disc that sets out from `start` can get to. Points are complex numbers."""

    def __init__(self, home, start):
        self.walls = [
            (complex(*a), complex(*b)) for wall in home["walls_m"] for a, b in pairwise(wall)
        ]
        self.furniture = home["furniture"]
        corners = np.vstack(home["walls_m"])
        self.low = corners.min(axis=0)
        xs, ys = map(np.arange, self.low, corners.max(axis=0) + LATTICE_M, [LATTICE_M] * 2)
        self.points = xs[:, None] + 1j * ys
        to_wall_m = self.to_wall_m(self.points)
        self.enclosures, _ = ndimage.label(to_wall_m > 0)
        self.room_m = np.minimum(to_wall_m, self.to_furniture_m(self.points))
        self.reach = {}
        for radius_m in (ROOMY_M, TIGHT_M):
            regions, _ = ndimage.label(self.room_m >= radius_m)
            self.reach[radius_m] = (regions == regions[self.index(start)]) & (regions > 0)

    def index(self, point):
        return tuple(np.round((point - self.low) / LATTICE_M).astype(int))

    def to_wall_m(self, points):
        nearest = np.full(points.shape, np.inf)
        for start, end in self.walls:
            local = (points - start) * (abs(end - start) / (end - start))
            beyond = local.real - np.clip(local.real, 0, abs(end - start))
            nearest = np.minimum(nearest, beyond**2 + local.imag**2)
        return np.sqrt(nearest) - 0.05

    def to_furniture_m(self, points, taller_than_m=0.0):
        nearest = np.full(points.shape, np.inf)
        for piece in self.furniture:
            if piece["height_m"] > taller_than_m:
                turn = np.exp(-1j * math.radians(piece["facing_deg"]))
                local = (points - complex(*piece["at_m"])) * turn
                x_m = np.maximum(abs(local.real) - piece["size_m"][0] / 2, 0)
                y_m = np.maximum(abs(local.imag) - piece["size_m"][1] / 2, 0)
                nearest = np.minimum(nearest, x_m**2 + y_m**2)
        return np.sqrt(nearest)

    def verdict(self, point):
        """What a drive to `point` must end in; None if that is open."""
        near = abs(self.points - complex(*point))
        if self.reach[ROOMY_M][self.index(point)]:
            return "succeeded"
        if self.reach[TIGHT_M][near < 0.6].any():
            return None
        if self.room_m[self.index(point)] >= ROOMY_M:
            return "no_path"
        return None if (self.room_m[near < 0.6] >= TIGHT_M).any() else "goal_occupied"

    def in_plain_view(self, start, end):
        line = np.linspace(complex(*start), complex(*end), 200)
        clear_m = np.minimum(self.to_wall_m(line), self.to_furniture_m(line, 1.0)).min()
        return math.dist(start, end) < 3.5 and clear_m > 0.1

    def is_walled_in(self, point):
        return not self.reach[TIGHT_M][self.enclosures == self.enclosures[self.index(point)]].any()


def draw_case(seed):
    chance = random.Random(seed)
    kind = ("go", "find", "follow", "go", "find", "help")[seed % 6]
    for redraws in count():
        home, rooms = _draw_home(chance)
        drawn = _draw_errand(chance, kind, home, rooms)
        if drawn:
            return Case(home, kind, *drawn, redraws)
    raise AssertionError


def _rotation(angle_rad):
    cos, sin = math.cos(angle_rad), math.sin(angle_rad)
    return np.array([[cos, -sin], [sin, cos]])


def _draw_home(chance):
    """A grid of rooms at any angle, whose doors are open, too narrow or walled up."""
    xs, ys = (
        np.cumsum([chance.uniform(-9, 0), *(chance.uniform(2.6, 4.5) for _ in range(rooms))])
        for rooms in (chance.randint(2, 4), chance.randint(1, 3))
    )
    turn = _rotation(chance.choice([0, chance.uniform(0, math.pi)]))
    walls = [[(xs[0], ys[0]), (xs[-1], ys[0]), (xs[-1], ys[-1]), (xs[0], ys[-1]), (xs[0], ys[0])]]
    for lines, spans, order in ((xs, ys, 1), (ys, xs, -1)):
        for line, (low, high) in product(lines[1:-1], pairwise(spans)):
            door_m = chance.choices([chance.uniform(0.82, 1.3), 0.4, 0], [6, 1, 3])[0]
            at = chance.uniform(low + 0.2, high - 0.2 - door_m)
            for start, end in ((low, at), (at + door_m, high)):
                walls.append([(line, start)[::order], (line, end)[::order]])

    def room(x_span, y_span):
        def somewhere():
            spot = [chance.uniform(low + 0.5, high - 0.5) for low, high in (x_span, y_span)]
            return (turn @ spot).tolist()

        return somewhere

    rooms = [room(*spans) for spans in product(pairwise(xs), pairwise(ys))]
    furniture = [
        {
            "at_m": somewhere(),
            "size_m": [chance.uniform(0.3, 1.5), chance.uniform(0.3, 1.1)],
            "height_m": chance.choice([0.5, 0.8, 1.8]),
            "facing_deg": chance.uniform(0, 180),
        }
        for somewhere in rooms
        for _ in range(chance.randint(0, 2))
    ]
    walls_m = [(np.array(wall) @ turn.T).tolist() for wall in walls]
    return {"version": 1, "walls_m": walls_m, "furniture": furniture}, rooms


def _draw_errand(chance, kind, home, rooms):
    """Adds an errand to `home`; returns its target and what must become of it, if that is sure."""
    chance.shuffle(rooms)
    spots = [somewhere() for somewhere in rooms[:4]]
    home["places"] = {
        f"room_{index}": {"at_m": spot, "facing_deg": chance.uniform(-180, 180)}
        for index, spot in enumerate(spots)
    }
    if kind == "go" and chance.random() < 0.1:
        bed = {"at_m": spots[1], "size_m": [2, 1.6], "height_m": 0.5, "facing_deg": 0}
        home["furniture"].append(bed)
    geometry = Geometry(home, spots[0])
    if geometry.verdict(spots[0]) != "succeeded":
        return None
    if kind == "go":
        return (verdict := geometry.verdict(spots[1])) and ("room_1", verdict)

    verdicts = set(map(geometry.verdict, spots[1:]))
    if not verdicts <= {"succeeded", "no_path"}:
        return None
    index = chance.randrange(1, len(spots))
    points = [rooms[index]() for _ in range(1 if kind == "find" else 3)]
    entry = {"likely": list(home["places"])[1:]}
    if kind == "find":
        home["objects"] = {"thing": {**entry, "at_m": points[0]}}
    else:
        home["people"] = {"someone": {**entry, "walks_m": points}}
    target = "thing" if kind == "find" else "someone"
    if all(map(geometry.is_walled_in, points)):
        return target, "not_found" if "succeeded" in verdicts else "no_path"
    walkable = [spots[index], *(() if kind == "find" else points)]
    if all(geometry.verdict(each) == "succeeded" for each in walkable) and all(
        geometry.in_plain_view(spots[index], each) for each in points
    ):
        return target, "succeeded"
    return None


def play(case, folder, seed=0):
    """What became of the errand, and the robot's seconds."""
    path = Path(folder) / "home.yaml"
    path.write_text(yaml.safe_dump(case.home))
    with Rig(path, seed=seed) as rig:
        id = rig.ask(case.kind, case.target)
        rig.run(HANG_S, lambda: id in rig.results or rig.phase == "following")
        if rig.phase == "following":
            rig.run(FOLLOW_S)
            rig.publish(Stop("benchmark"))
        result = rig.results.get(id)
        outcome = (result.reason or result.outcome) if result else "hung"
        if rig.robot.contacts:
            outcome = "touched an obstacle"
        elif outcome == "succeeded" and case.kind != "follow":
            end = case.target if case.kind == "go" else "room_0"
            if math.dist(rig.at_m, case.home["places"][end]["at_m"]) > 0.3:
                outcome = "ended in the wrong place"
        return outcome, rig.robot.time_s


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--homes", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    drawn, right, redraws, longest_s = Counter(), Counter(), 0, 0.0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(args.first_seed, args.first_seed + args.homes):
            case = draw_case(seed)
            outcome, seconds = play(case, folder, seed)
            drawn[case.kind, case.expected] += 1
            right[case.kind, case.expected] += outcome == case.expected
            redraws, longest_s = redraws + case.redraws, max(longest_s, seconds)
            if outcome != case.expected:
                print(f"seed {seed}: {case.kind}: {outcome}, not {case.expected}", flush=True)
    for (kind, expected), total in sorted(drawn.items()):
        print(f"{kind:7} {expected:14} {right[kind, expected]} of {total}")
    print(f"{right.total()} of {args.homes} as expected; {redraws} draws were left open")
    print(f"The longest errand took {longest_s:.0f} s of the robot's time")
    return right.total() != args.homes


if __name__ == "__main__":
    sys.exit(main())
