"""Which messages cross between nodes, and on which topic."""

import dataclasses
import re
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from bci_robot import messages
from bci_robot.messages.dialogue import Alarm
from bci_robot.messages.errands import Addressed, Heartbeat, Stop
from bci_robot.messages.navigation import Detections, Odometry
from bci_robot.messages.nodes import Alive
from bci_robot.messages.pictures import CameraView
from bci_robot.messages.presses import Switch
from bci_robot.messages.skills import Carrying, Loaded, MotionAllowed, RobotSpeech


@dataclass(frozen=True)
class Hello:
    """A starting node, and the others that it already hears."""

    node: str
    hears: tuple[str, ...]


@dataclass(frozen=True)
class ChunkNotice:
    """Where in the sender's memory a chunk of EEG lies; see `shared_samples`."""

    name: str
    process: int
    descriptor: int
    number: int
    n_channels: int
    n_samples: int
    lost_before: int


PUBLIC: dict[type, str] = {
    Stop: "String",
    Alarm: "Bool",
    Addressed: "Float64",
    MotionAllowed: "Bool",
    Loaded: "Bool",
    Carrying: "Bool",
    RobotSpeech: "String",
    Switch: "Bool",
}
"""Messages of one field that travel as a `std_msgs` type, so that any node can send them."""

LOSSY = (Alive, Heartbeat, CameraView, Odometry)
"""Soon replaced, so a lost one is not sent again: waiting for it would hold up the fresh ones."""

INTERLOCKED = ("tasks", "gate")
"""These nodes watch each other's pulse alone. Waking for every node's took a tenth of a core."""
INTERLOCKED_PULSES = "bci/_internal/interlocked_alive"

# These modules' messages travel as the standard ones of Nav2 and of sensors, or as a lab's.
_STANDARD = ("calls", "navigation", "sensors")
# These never leave their node, or do so only inside another message.
_INSIDE = {
    "SeenObject",
    "Press",
    "Question",
    "Decision",
    "Quality",
    "Cell",
    "ChannelQuality",
    "Option",
    "Slot",
}
_INSIDE |= {"Notice", "ProfileSummary", "DeletedProfile", "EarlierModel", "SittingPart"}
_INSIDE |= {"AskRequest", "AskCancel", "AskProgress"}
# Any host can subscribe to a topic, so the samples themselves have none.
_INSIDE |= {"Chunk"}


@cache
def crossing() -> tuple[type, ...]:
    """Every message with a topic. Of the navigator's, only what the page draws has one."""
    kinds: list[type] = [Hello, ChunkNotice, Odometry, Detections]
    modules = sorted(module.name for module in iter_modules(messages.__path__))
    for name in (f"{messages.__name__}.{module}" for module in modules if module not in _STANDARD):
        kinds += [
            kind
            for kind in vars(import_module(name)).values()
            if isinstance(kind, type) and dataclasses.is_dataclass(kind)
            if kind.__module__ == name and kind.__name__ not in _INSIDE
        ]
    return tuple(kinds)


@cache
def topic_of(kind: type) -> str:
    name = re.sub(r"(?<!^)(?=[A-Z])", "_", kind.__name__).lower()
    # The ros2 command hides names that begin with an underscore.
    return f"bci/{name}" if kind in PUBLIC else f"bci/_internal/{name}"


def topic_for(message: object) -> str:
    if isinstance(message, Alive) and message.node_name in INTERLOCKED:
        return INTERLOCKED_PULSES
    kind: type = type(message)
    return topic_of(kind)


def topics_of(kind: type, listener: str = "") -> tuple[str, ...]:
    """Every topic that carries a kind, or those on which the node `listener` hears it."""
    if kind is not Alive:
        return (topic_of(kind),)
    if listener in INTERLOCKED:
        return (INTERLOCKED_PULSES,)
    return (INTERLOCKED_PULSES, topic_of(kind))
