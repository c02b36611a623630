"""Supervises a launch's nodes: `python -m bci_robot.ros.launching SETTINGS PARENT NODES PEERS`.

SETTINGS is a file that `plan` wrote. The nodes get any further arguments, and end when the process
PARENT does.
"""

import os
import signal
import sys
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.ros.launching.supervisor import Supervisor
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell


def main() -> int:
    path, parent, names, peers, *ros_arguments = sys.argv[1:]
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        settings = Settings.model_validate_json(Path(path).read_bytes())
        supervisor = Supervisor(settings, names.split(","), {}, ros_arguments, peers.split(","))
        supervisor.run(until=lambda: os.getppid() != int(parent))
    except BciRobotError as error:
        tell(f"bci-robot: {error}")
        return 1
    except KeyboardInterrupt:
        pass
    return 0


if __name__ == "__main__":
    sys.exit(main())
