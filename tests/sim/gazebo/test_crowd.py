import math
from itertools import pairwise

import numpy as np
import pytest

from bci_robot.home.home import load_home
from bci_robot.messages.navigation import Pose
from bci_robot.sim.gazebo.harmonic.crowd import HURRY_M_S, PERSON_RADIUS_M, Crowd
from bci_robot.sim.robot.planner import Planner
from bci_robot.sim.robot.scene import Walk

HOME = load_home()
PLANNER = Planner(HOME.floor)
TOUCHING_M = 0.22 + PERSON_RADIUS_M
ROUND = HOME.people["carer"].walks_m


def crowd_of(points, robot, share=0.0):
    return Crowd({"one": Walk(PLANNER, points, share)}, PLANNER, robot, 0.22)


def where(crowd):
    return crowd.poses["one"].x_m, crowd.poses["one"].y_m


def test_left_alone_people_keep_to_their_rounds():
    crowd, walk = crowd_of(ROUND, HOME.start_pose()), Walk(PLANNER, ROUND, 0.0)
    for step in range(1, 600):
        crowd.step(HOME.start_pose(), 0.0, 0.2)
        assert where(crowd) == pytest.approx(walk.at(2 + 0.2 * step), abs=1e-6)


def test_nobody_starts_inside_the_robot():
    robot = HOME.pose("kitchen")
    at_m = robot.x_m, robot.y_m
    assert math.dist(where(crowd_of((at_m,), robot)), at_m) > TOUCHING_M + 0.2


def test_a_robot_parked_on_the_round_is_walked_around():
    robot, visited = Pose(8.7, 2.6), set()
    crowd = crowd_of(ROUND, robot)
    for _ in range(600):
        crowd.step(robot, 0.0, 0.2)
        assert math.dist(where(crowd), (8.7, 2.6)) > TOUCHING_M + 0.1
        visited |= {point for point in ROUND if math.dist(point, where(crowd)) < 0.1}
    assert visited == set(ROUND)


@pytest.mark.parametrize("share", np.linspace(0, 0.9, 10))
def test_people_give_way_to_a_blind_robot_without_passing_through_walls(share):
    path = PLANNER.plan((8.7, 1.7), (6.0, 6.0))[::2]
    crowd = crowd_of(ROUND, Pose(*path[0]), share)
    for here, there in pairwise(path):
        before, (dx_m, dy_m) = where(crowd), there - here
        seconds = math.hypot(dx_m, dy_m) / 0.5
        crowd.step(Pose(*here, math.atan2(dy_m, dx_m)), 0.5, seconds)
        assert math.dist(where(crowd), there) > TOUCHING_M
        assert math.dist(where(crowd), before) <= HURRY_M_S * seconds + 1e-9
        assert PLANNER.clearance_m(where(crowd)) >= PERSON_RADIUS_M - 0.01
