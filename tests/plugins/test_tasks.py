import math
import sys

import pytest

from bci_robot import BciRobotError, check_task
from bci_robot.cli import main
from bci_robot.config.paths import shipped
from bci_robot.home.home import load_home
from bci_robot.messages.errands import Stop
from tests.robot.rig import Rig

LAB = """
import math
from bci_robot import TaskFailed

tidied = []

def inspect(robot, place):
    yield from robot.drive(robot.home.pose(place))
    yield from robot.turn(math.tau)
    return "I had a look round."

def untidy(robot, target):
    try:
        yield from robot.go_to(target)
    finally:
        tidied.append(target)
        yield

def refuses(robot, target):
    yield from robot.wait(1)
    raise TaskFailed("too_dark", "It is too dark.")

def crashes(robot, target):
    yield from robot.drive(robot.home.pose(target), lambda: 1 / (robot.time_s < 3) < 0)

def plain(robot, target): return "Done."
"""
NAMES = ["inspect", "untidy", "refuses", "crashes", "plain", "absent"]


@pytest.fixture
def rig(install):
    install(LAB, tasks=NAMES)
    with Rig() as rig:
        yield rig


def home_with(task, tmp_path):
    flat = shipped("stimulus", "homes", "flat.yaml").read_text("utf-8")
    icon = f"  - {{id: mine, task: {task}, target: carer}}\n"
    (tmp_path / "home.yaml").write_text(flat.replace("\nmenu:\n", f"\nmenu:\n{icon}"), "utf-8")
    return tmp_path / "home.yaml"


def test_a_task_is_one_generator(rig):
    assert rig.do("inspect", "hall").message == "I had a look round."
    assert math.dist(rig.at_m, load_home().places["hall"].at_m) < 0.25


def test_a_task_fails_in_its_own_words(rig):
    result = rig.do("refuses", "drink")
    assert (result.outcome, result.reason) == ("failed", "too_dark")
    assert result.message == "It is too dark."


def test_stop_runs_the_clean_up_and_is_not_held_up_by_it(rig):
    id = rig.ask("untidy", "kitchen")
    assert rig.run(30, lambda: rig.moving)
    rig.publish(Stop("test"))
    assert rig.results[id].outcome == "stopped" and sys.modules["my_lab"].tidied == ["kitchen"]
    rig.run(2)
    assert rig.stays_still(5)


@pytest.mark.parametrize("name", ["crashes", "plain", "absent"])
def test_a_broken_task_gives_one_line_and_leaves_the_robot_still_and_usable(name, rig, capsys):
    assert rig.do(name, "kitchen").reason == "task_broken"
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"The task plug-in {name} of my-lab 1.0")
    rig.run(2)
    assert rig.stays_still(5)
    assert rig.do("go", "hall").outcome == "succeeded"


def test_a_home_file_names_a_task_that_is_installed(install, tmp_path, capsys):
    with pytest.raises(BciRobotError, match=r"no task 'inspect'.*install the plug-in"):
        load_home(home_with("inspect", tmp_path))
    install(LAB, tasks=NAMES)
    assert load_home(home_with("inspect", tmp_path)).menu[0].task == "inspect"
    assert main(["home", "check", str(home_with("absent", tmp_path))]) == 1
    assert "task plug-in absent" in capsys.readouterr().err


def test_the_contract_fails_a_task_that_fails(install):
    install(LAB, tasks=NAMES)
    with pytest.raises(AssertionError, match="refuses must succeed, but it says: It is too dark"):
        check_task("refuses", "kitchen")
