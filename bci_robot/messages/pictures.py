"""What the robot's camera shows. Each `jpeg` is a small JPEG file in base 64, or ""."""

from dataclasses import dataclass
from typing import ClassVar

SEEN_PICTURE = "seen/"
"""With an object's id after it, a cell's icon that stands for the picture in `SeenObjects`."""


@dataclass(frozen=True)
class CameraAudience:
    """Whether anything shows or keeps pictures. Until something does, none are taken."""

    latched: ClassVar[bool] = True
    present: bool


@dataclass(frozen=True)
class CameraWanted:
    """The camera is read during errands alone."""

    latched: ClassVar[bool] = True
    wanted: bool


@dataclass(frozen=True)
class CameraView:
    jpeg: str


@dataclass(frozen=True)
class FoundPicture:
    """The object that was sought, where it lies."""

    object: str
    jpeg: str


@dataclass(frozen=True)
class SeenObject:
    id: str
    label: str
    jpeg: str = ""


@dataclass(frozen=True)
class SeenObjects:
    """What the robot has lately seen, in the order of their labels."""

    latched: ClassVar[bool] = True
    objects: tuple[SeenObject, ...] = ()
