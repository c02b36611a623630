"""A task is a generator. It takes the robot and a target, and returns what the robot then says."""

import math
from collections.abc import Generator

from bci_robot import TaskRobot


def visit(robot: TaskRobot, target: str) -> Generator[None, None, str]:
    """Go to any place, object or person, have a look round, and come back."""
    began_at = robot.pose
    yield from robot.go_to(target)
    yield from robot.turn(math.tau)
    news = f"I have visited: {robot.home.label(target)}."
    yield from robot.come_back(began_at, news)
    return news
