"""`python -m bci_robot.sim.gazebo [harmonic|classic]` sets Gazebo up ahead of its first use."""

import argparse
import sys

from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo.choice import prepared

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bci_robot.sim.gazebo", description=__doc__)
    parser.add_argument("which", nargs="?", default="auto", choices=("auto", "harmonic", "classic"))
    try:
        print(f"Gazebo {prepared(parser.parse_args().which).title()} is ready.")
    except BciRobotError as error:
        sys.exit(f"bci-robot: {error}")
