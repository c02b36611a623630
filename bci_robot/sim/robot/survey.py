"""Trying a home's places with the simulator's planner before a robot does."""

import math
from dataclasses import replace

from bci_robot.config.yaml_files import read_yaml
from bci_robot.home.floor import ROBOT_RADIUS_M
from bci_robot.home.home import Home
from bci_robot.sim.robot.planner import NoPlan, Planner


def survey(home: Home, radius_m: float = ROBOT_RADIUS_M) -> list[str]:
    """One line for each place that a round robot of this radius could not reach."""
    planner, file = Planner(home.floor, radius_m), read_yaml(home.path)
    roomy = [id for id, place in home.places.items() if planner.clearance_m(place.at_m) >= radius_m]
    start = home.user.place if home.user.place in roomy else next(iter(roomy), "")
    problems = []
    for id, place in home.places.items():
        if id not in roomy:
            cause = f"{id} is within {radius_m:g} m of an obstacle. Move it to open floor."
        elif not _reaches(planner, home.places[start].at_m, place.at_m):
            door_m = 2 * radius_m + 0.26
            fix = f"Leave a door {door_m:.2g} m wide or more."
            cause = f"there is no way from {start} to {id}. {fix}"
        else:
            continue
        problems.append(str(file.error(["places", id], cause)))
    return problems


def map_warnings(home: Home) -> list[str]:
    """What is wrong with the map, although Nav2 would take it."""
    if home.floor.unmapped is None:
        return []
    warnings = [
        f"Warning: in {home.map_path}, free_thresh makes the unknown grey count as floor, as "
        "free_thresh: 0.25 does, so Nav2 may cross unmapped space. Write free_thresh: 0.196."
    ]
    mapped = replace(home, mapped_floor=home.floor.mapped_only())
    return warnings + [f"Warning: on the mapped floor alone, {each}" for each in survey(mapped)]


def _reaches(planner: Planner, start: tuple[float, float], goal: tuple[float, float]) -> bool:
    try:
        return math.dist(planner.plan(start, goal)[-1], goal) < planner.radius_m
    except NoPlan:
        return False
