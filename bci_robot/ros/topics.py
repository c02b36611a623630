"""Which messages cross between nodes, and on which topic."""

import dataclasses
import re
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

import bci_robot
from bci_robot.dialogue.messages import Alarm
from bci_robot.parts import Alive
from bci_robot.robot.messages import Addressed, Heartbeat, Stop
from bci_robot.robot.navigation import Detections, Odometry


@dataclass(frozen=True)
class Hello:
    """A starting node, and the others that it already hears."""

    node: str
    hears: tuple[str, ...]


PUBLIC: dict[type, str] = {Stop: "String", Alarm: "Bool", Addressed: "Float64"}
"""Messages of one field that travel as a `std_msgs` type, so that any node can send them."""

LOSSY = (Alive, Heartbeat, Odometry)
"""Soon replaced, so a lost one is not sent again: waiting for it would hold up the fresh ones."""

# These never leave their node, or do so only inside another message.
_INSIDE = {"Question", "Decision", "Quality", "Cell", "ChannelQuality", "Option", "Slot"}


@cache
def crossing() -> tuple[type, ...]:
    """Every message with a topic: those of the `messages` modules, and what the page draws."""
    root = Path(bci_robot.__file__).parent
    kinds: list[type] = [Alive, Hello, Odometry, Detections]
    for path in sorted([*root.glob("*/messages.py"), *root.glob("*/*/messages.py")]):
        name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        kinds += [
            kind
            for kind in vars(import_module(name)).values()
            if isinstance(kind, type) and dataclasses.is_dataclass(kind)
            if kind.__module__ == name and kind.__name__ not in _INSIDE
        ]
    return tuple(kinds)


def topic_of(kind: type) -> str:
    name = re.sub(r"(?<!^)(?=[A-Z])", "_", kind.__name__).lower()
    # The ros2 command hides names that begin with an underscore.
    return f"bci/{name}" if kind in PUBLIC else f"bci/_internal/{name}"
