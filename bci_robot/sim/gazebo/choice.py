"""Which Gazebo runs: Harmonic wherever it can, else Classic."""

from typing import Literal

from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell
from bci_robot.sim.gazebo.classic import install as classic
from bci_robot.sim.gazebo.harmonic import install as harmonic


def prepared(wanted: str) -> Literal["harmonic", "classic"]:
    """Sets up the Gazebo that the setting `gazebo.version` asks for, and says which that is."""
    if wanted == "auto" and (reason := harmonic.unavailable_reason()):
        if classic.unavailable_reason():
            raise BciRobotError(reason)
        tell(f"Using Gazebo Classic, which is past its end of life. {reason}")
        wanted = "classic"
    if wanted == "classic":
        classic.prepare()
        return "classic"
    harmonic.prepare()
    return "harmonic"
