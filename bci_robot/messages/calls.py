"""Between tasks and a lab's own servers. Over ROS these travel as the lab's own types."""

from dataclasses import dataclass
from typing import Literal

CallKind = Literal["action", "service", "topic"]


@dataclass(frozen=True)
class Call:
    """An action's goal, a service's request, or one message on a topic."""

    id: int
    kind: CallKind
    name: str
    type: str
    fields_json: str = "{}"
    progress_field: str = ""
    """The field of an action's feedback that says how far it has got."""


@dataclass(frozen=True)
class CallCancel:
    id: int


@dataclass(frozen=True)
class CallFeedback:
    """The action is running."""

    id: int
    progress: float = 0.0


@dataclass(frozen=True)
class CallResult:
    id: int
    status: Literal["succeeded", "failed", "canceled", "absent", "invalid"]
    """With absent or invalid, nothing was sent."""
    message: str = ""
