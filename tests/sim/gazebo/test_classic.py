from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.messages.navigation import BaseVelocity, GoalResult, NavigateGoal
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.sim.gazebo.classic import install
from bci_robot.sim.gazebo.classic.base import GazeboBase
from bci_robot.sim.robot.mock_robot import MockRobot
from tests.sim.robot.test_mock_robot import Wire
from tests.support import Tap, require, run_command

HOME = load_home()
pytestmark = [pytest.mark.gazebo, pytest.mark.timeout(600)]


@pytest.fixture(autouse=True)
def gazebo():
    require(install.is_installed(), "Gazebo Classic: run python -m bci_robot.sim.gazebo classic")


def test_the_demo_runs_an_errand_in_classic_without_touching_a_wall():
    words = "demo --robot gazebo --set gazebo.version=classic --headless --no-ros --ask kitchen"
    done = run_command(*words.split(), timeout=550)
    assert done.returncode == 0 and "kitchen: succeeded" in done.stdout, done.stdout + done.stderr
    (summary,) = [line for line in done.stderr.splitlines() if "Gazebo: drove" in line]
    assert summary.endswith("furniture: 0") and float(summary.split("drove ")[1].split()[0]) > 5


def test_physics_stops_a_blind_drive_and_the_contact_check_fires(capsys):
    base = GazeboBase(HOME)
    try:
        # The user's seat ends 0.65 m ahead, less the robot's radius.
        assert base.open().room_ahead_m == pytest.approx(0.43, abs=0.02)
        (process,) = [each for each in psutil.Process().children() if "bridge" in each.name()]
        assert not Path(f"/proc/{process.pid}/ns/net").samefile("/proc/self/ns/net")
        base.step(BaseVelocity(0.3, 0), 4.0)
        while (state := base.read()) is None:
            pass
        assert state.touching and state.pose.x_m == pytest.approx(1.37, abs=0.05)

        process.kill()
        base.step(BaseVelocity(0, 0), 0.1)
        with pytest.raises(BciRobotError, match="Gazebo ended"):
            while True:
                base.read()
    finally:
        base.close()
    assert not capsys.readouterr().err.rstrip().endswith("furniture: 0")


def test_the_laser_stops_the_robot_short_of_what_is_not_on_its_map():
    door = replace(HOME.walls[0], x_m=6, y_m=3, width_m=0.1, depth_m=2)
    base = GazeboBase(replace(HOME, drawn_walls=(*HOME.walls, door)))
    robot, tap = MockRobot(HOME, Settings(), base), Tap(GoalResult)
    with Loop([robot, Wire(), tap]) as loop:
        (process,) = [each for each in psutil.Process().children() if "bridge" in each.name()]
        loop.publish(NavigateGoal(1, HOME.pose("kitchen")))
        loop.run(3000, lambda: tap.timed)
    assert tap.of(GoalResult) == [GoalResult(1, "aborted", 105)]
    assert robot.contacts == 0 and 5.3 < robot.state.pose.x_m < 5.73
    assert not process.is_running()
