"""The simple robot that the real Nav2 drives."""

import math

import numpy as np
import pytest

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.messages.navigation import BaseVelocity, Detections
from bci_robot.messages.sensors import LaserSweep, WheelOdometry
from bci_robot.runtime.loop import Loop
from bci_robot.sim.robot.laser import BEARINGS_RAD
from bci_robot.sim.robot.laser_robot import LaserRobot
from benchmarks.nav2_answers import ROOMS
from tests.support import Tap


def test_it_sees_walls_and_people_drifts_and_stops_half_a_second_after_the_last_command():
    tap = Tap(LaserSweep, WheelOdometry, Detections)
    with Loop([LaserRobot(load_home(ROOMS), Settings(), 0.0), tap]) as loop:
        loop.publish(BaseVelocity(0.4, 0.0))
        loop.run(2)
    # From (1.2, 1) it has come 0.2 m towards the carer, who stands at (4, 0.9).
    ranges_m = tap.of(LaserSweep)[-1].ranges_m
    for bearing_rad, expected_m in ((-math.pi, 1.35), (-math.pi / 2, 0.95), (-0.035, 2.4)):
        ray = np.abs(BEARINGS_RAD - bearing_rad).argmin()
        assert ranges_m[ray] == pytest.approx(expected_m, abs=0.05)
    (carer,) = tap.of(Detections)[-1].seen
    assert (carer.x_m, carer.y_m) == pytest.approx((2.6, -0.1), abs=0.07)
    wheels = tap.of(WheelOdometry)[-1]
    assert wheels.linear_m_s == 0 and wheels.pose.x_m == pytest.approx(0.204, abs=0.001)
