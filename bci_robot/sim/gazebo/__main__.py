"""`python -m bci_robot.sim.gazebo` sets Gazebo up ahead of its first use."""

import sys

from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo.install import prepare

if __name__ == "__main__":
    try:
        print(prepare()[1])
    except BciRobotError as error:
        sys.exit(f"bci-robot: {error}")
