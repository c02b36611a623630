"""The real Gazebo Harmonic."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.messages.navigation import BaseVelocity, Pose
from bci_robot.messages.sensors import CameraFrame, LaserSweep, WheelOdometry
from bci_robot.ros.launching.interfaces import unavailable_reason
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.sim.gazebo.harmonic import body, install
from bci_robot.sim.gazebo.harmonic.crowd import PERSON_RADIUS_M, Crowd
from bci_robot.sim.gazebo.harmonic.robots import DrivenRobot, MarkerFinder
from tests.support import Tap, require, run_command

HOME = load_home()
EMPTY = replace(HOME, people={})
pytestmark = [pytest.mark.gazebo, pytest.mark.timeout(600)]


@pytest.fixture(autouse=True)
def gazebo():
    require(install.is_installed(), "Gazebo Harmonic: run python -m bci_robot.sim.gazebo")


def warm_up(base):
    while not base.warm_up():
        pass
    base.readings()


def drive(base, linear_m_s, angular_rad_s, seconds):
    for _ in range(round(seconds / 0.1)):
        base.step(BaseVelocity(linear_m_s, angular_rad_s), 0.1)
        while base.read() is None:
            pass
    return base.readings()


def only(kind, readings):
    return [each for each in readings if isinstance(each, kind)]


@pytest.mark.ros
def test_the_demo_finds_an_object_by_its_marker_without_touching_anything(tmp_path):
    require(not unavailable_reason(), "ROS 2")
    track = tmp_path / "track.csv"
    words = "demo --robot gazebo --headless --ask medicines --json --set"
    done = run_command(*words.split(), f"gazebo.track_file={track}", timeout=550)
    assert done.returncode == 0, done.stdout + done.stderr
    assert [task["outcome"] for task in json.loads(done.stdout)["tasks"]] == ["succeeded"]
    assert "In Gazebo Harmonic" in done.stderr and "from geometry" not in done.stderr
    rows = np.genfromtxt(track, delimiter=",", names=True)
    assert not rows["touching"].any() and "furniture: 0" in done.stderr
    x_m, y_m = HOME.objects["medicines"].at_m
    assert np.hypot(rows["x_m"] - x_m, rows["y_m"] - y_m).min() < 1.4


def test_the_sensors_agree_with_the_home_and_the_wheels_drift():
    robot, finder = DrivenRobot(EMPTY, Settings()), MarkerFinder(EMPTY)
    with Loop([robot]):
        warm_up(robot.base)
        readings = drive(robot.base, 0.0, 1.0, 12.6)
        pose = robot.base.state.pose
    assert math.remainder(pose.yaw_rad - math.pi - 12.6, math.tau) == pytest.approx(0, abs=0.1)
    assert 0.1 < only(WheelOdometry, readings)[-1].pose.yaw_rad < 0.5

    frames = only(CameraFrame, readings)
    seen = [
        each for frame in frames for each in finder.handle(frame, 0)[0].seen if each.score > 0.6
    ]
    assert len(frames) > 55 and len(seen) > 8 and {each.class_id for each in seen} == {"remote"}
    assert max(math.dist((each.x_m, each.y_m), (3.4, 1.7)) for each in seen) < 0.25

    sweep, floor = only(LaserSweep, readings)[-1], HOME.floor
    start = robot.base.track.pose_at(sweep.time_s)
    assert np.isfinite(sweep.ranges_m).sum() > 350
    for bearing_rad, range_m in zip(body.LASER_BEARINGS_RAD, sweep.ranges_m, strict=True):
        if math.isfinite(range_m):
            way = np.exp(1j * (start.yaw_rad + bearing_rad)) * range_m
            row, column = floor.cell(start.x_m + way.real, start.y_m + way.imag)
            assert floor.blocked[row - 2 : row + 3, column - 2 : column + 3].any()


def test_a_person_is_seen_by_laser_and_camera_and_a_blind_drive_counts_its_contacts(monkeypatch):
    home = replace(HOME, people={"carer": HOME.people["carer"]})
    robot = DrivenRobot(home, Settings(robot={"radius_m": 0.3}))
    base = robot.base
    with Loop([robot]):
        warm_up(robot.base)
        # The user's seat ends 0.65 m ahead.
        assert base.state.room_ahead_m == pytest.approx(0.35, abs=0.04)
        drive(base, 0.3, 0.0, 2.0)
        assert base.track.contacts == 1 and base.state.pose.x_m == pytest.approx(1.45, abs=0.03)
        drive(base, -0.5, 0.0, 3.0)
        assert base.track.contacts == 1 and not base.state.touching

        here = base.state.pose
        at_m = here.x_m + 1.2 * math.cos(here.yaw_rad), here.y_m + 1.2 * math.sin(here.yaw_rad)
        monkeypatch.setattr(Crowd, "poses", {"carer": Pose(*at_m)})  # who does not give way
        frame = only(CameraFrame, drive(base, 0.0, 0.0, 1.0))[-1]
        assert base.state.room_ahead_m == pytest.approx(0.9 - PERSON_RADIUS_M, abs=0.08)
        (found,) = MarkerFinder(home).handle(frame, 0)[0].seen
        assert found.class_id == "carer" and math.dist((found.x_m, found.y_m), at_m) < 0.25
        drive(base, 0.4, 0.0, 2.1)
        assert base.track.contacts == 2


def test_the_base_stops_by_itself_and_gazebo_is_isolated_and_missed_when_it_dies():
    robot, tap = DrivenRobot(EMPTY, Settings()), Tap(WheelOdometry)
    with Loop([robot, tap]) as loop:
        process = psutil.Process(robot.base.server.process.pid)
        # Were the start to block, the node would seem dead, and the first errand would fail.
        assert not robot.base.is_warm
        warm_up(robot.base)
        assert not Path(f"/proc/{process.pid}/ns/net").samefile("/proc/self/ns/net")
        began_s = robot.base.time_s
        loop.publish(BaseVelocity(-0.3, 0.0))
        loop.run(1000, lambda: robot.base.time_s > began_s + 3 and loop.now_s > 4)
        assert 0.01 < robot.base.track.driven_m < 0.25
        assert tap.of(WheelOdometry)[-1].linear_m_s == 0
        process.kill()
        with pytest.raises(BciRobotError, match="Gazebo ended"):
            loop.run(1000)
