"""Each node's own account of how it is doing, from the messages that pass through it."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from bci_robot.messages.dialogue import AlarmStatus, DialogueStatus, RemoteAlarmStatus
from bci_robot.messages.eeg import RecorderStatus, SignalStatus
from bci_robot.messages.errands import Battery, GateStatus, TaskResult
from bci_robot.messages.navigation import NavigatorHealth
from bci_robot.messages.setup import InputStatus, LearningStatus, Readability, SetupStatus
from bci_robot.messages.stimulus import DisplayStatus
from bci_robot.runtime.component import Component, Messages

_WATCHED: dict[str, tuple[type, ...]] = {
    "acquisition": (SignalStatus,),
    "decoder": (SetupStatus, InputStatus, Readability, LearningStatus, RecorderStatus),
    "dialogue": (DialogueStatus, AlarmStatus, RemoteAlarmStatus),
    "stimulus": (DisplayStatus,),
    "leds": (DisplayStatus,),
    "tasks": (NavigatorHealth, Battery, TaskResult),
    "gate": (GateStatus,),
}


class Severity(IntEnum):
    """The values of `diagnostic_msgs`."""

    OK = 0
    WARN = 1
    ERROR = 2


@dataclass(frozen=True)
class Health:
    node_name: str
    severity: Severity
    summary: str
    values: tuple[tuple[str, str], ...] = ()


class HealthReporter(Component):
    """Reports at every tick, so that a node which falls silent shows as stale."""

    publishes = (Health,)

    def __init__(self, node_name: str, period_s: float = 1.0) -> None:
        self.subscribes = _WATCHED.get(node_name, ())
        self.period_s = period_s
        self._node_name = node_name
        self._latest: dict[tuple[type, str], Any] = {}

    def handle(self, message: Any, now_s: float) -> Messages:
        self._latest[type(message), getattr(message, "device", "")] = message
        return ()

    def tick(self, now_s: float) -> Messages:
        findings = [_finding(message) for message in self._latest.values()]
        worst = max((severity for severity, _, _ in findings), default=Severity.OK)
        troubles = [f"{name}: {value}" for severity, name, value in findings if severity]
        values = tuple((name, value) for _, name, value in findings)
        return (Health(self._node_name, worst, "; ".join(troubles) or "running", values),)


def _finding(message: Any) -> tuple[Severity, str, str]:
    ok, warn, error = Severity
    match message:
        case SignalStatus(alive=False):
            return error, "eeg", message.problem or "no samples"
        case SignalStatus():
            poor = [f"{c.name} is {c.state}" for c in message.channels if c.state != "good"]
            trouble = message.problem or ", ".join(poor)
            return warn if trouble else ok, "eeg", trouble or f"{message.lost_samples} samples lost"
        case SetupStatus(step):
            return ok if step == "use" else warn, "set-up", step
        case InputStatus(ready, problem):
            return (ok, "input", "ready") if ready else (error, "input", f"no {problem}")
        case Readability(readable, cause):
            return (ok, "signal", "readable") if readable else (error, "signal", cause)
        case LearningStatus(proven, progress):
            return (ok, "model", "proven") if proven else (warn, "model", f"{progress:.0%} proven")
        case RecorderStatus(problem=problem):
            return error if problem else ok, "recording", problem or "on"
        case DialogueStatus(state):
            return ok, "state", state
        case AlarmStatus(causes):
            return error if causes else ok, "alarm", ", ".join(causes) or "silent"
        case RemoteAlarmStatus(state):
            return error if state == "failed" else ok, "remote alarm", state
        case DisplayStatus(device, ready, problem):
            return (ok, device, "ready") if ready else (warn, device, problem or "not ready")
        case NavigatorHealth(silent):
            return (
                error if silent else ok,
                "navigator",
                f"{silent} is silent" if silent else "alive",
            )
        case Battery(share):
            return ok, "battery", f"{share:.0%}"
        case TaskResult(outcome=outcome, reason=reason):
            return warn if outcome == "failed" else ok, "last errand", f"{outcome} {reason}".strip()
        case GateStatus(is_open, reason):
            cut_off = reason in ("no_heartbeat", "link_lost")
            return warn if cut_off else ok, "gate", "open" if is_open else f"shut, {reason}"
    raise TypeError(f"{type(message).__name__} tells nothing of a node's health")
