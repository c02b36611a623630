"""What the robot does besides driving: its tray, its voice, and a lab's own controllers."""

from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True)
class MotionAllowed:
    """The motion interlock, for controllers that the gate cannot hold. Silence means no."""

    allowed: bool


@dataclass(frozen=True)
class CancelIgnored:
    """A lab's action was told to stop, and has not said that it has."""

    name: str


@dataclass(frozen=True)
class RobotSpeech:
    """Words for whoever is near the robot, which may be in another room than the person."""

    text: str


@dataclass(frozen=True)
class LoadWanted:
    """The robot waits for this object to be put on its tray; "" while it waits for none."""

    latched: ClassVar[bool] = True
    object: str = ""
    label: str = ""


@dataclass(frozen=True)
class Loaded:
    """A button, which says that the tray is loaded. Its release means nothing."""

    pressed: bool


@dataclass(frozen=True)
class Carrying:
    """A sensor in the tray or the gripper, if the robot has one."""

    holds: bool
