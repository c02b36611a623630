"""Between the dialogue and the robot's side: errands, the heartbeat and stop."""

from dataclasses import dataclass
from typing import ClassVar, Literal

Outcome = Literal["succeeded", "failed", "stopped"]


@dataclass(frozen=True)
class TaskRequest:
    """A confirmed errand. Its id is never used again, by this dialogue or a restarted one."""

    id: str
    kind: str
    """One of "go", "find", "bring", "follow", "help" and "skill", or a plug-in's."""
    target: str
    """The id of a place, an object, a person or a skill in the home file."""


@dataclass(frozen=True)
class TaskCancel:
    id: str


@dataclass(frozen=True)
class TaskProgress:
    """Sent when a task is taken up, when its phase changes, and at least once a second."""

    id: str
    phase: str
    """going, retrying, searching, looking, approaching, returning, following, lost, listening,
    waiting (for the navigator), undocking, docking, paused, asking, seeking_helper, picking,
    carrying, handing_over or working."""
    place: str = ""
    remaining_m: float = 0.0
    remaining_s: float = 0.0
    step: str = ""
    """What a skill's present step is called."""
    share: float = 0.0
    """How much of a skill or of the arm's action is done, from 0 to 1."""


@dataclass(frozen=True)
class TaskResult:
    id: str
    outcome: Outcome
    reason: str = ""
    """A success has goal_occupied here if the robot stopped at the nearest free spot.
    Why it failed: unknown_target, busy, navigator_absent, navigator_inactive, no_reply,
    not_localised, off_map, goal_occupied, no_path, blocked, not_found, person_lost, timed_out,
    link_lost, navigation_failed, battery_low, undock_failed, dock_failed, taken_over,
    nobody_came, dropped, pick_failed, hand_over_failed, skill_absent, skill_invalid, skill_failed
    or not_cancelled."""
    message: str = ""
    """The outcome in plain English."""
    place: str = ""
    """Where the object or person was found."""


@dataclass(frozen=True)
class Heartbeat:
    """The dialogue is alive, and names the one task that may move the robot."""

    task_id: str = ""
    paused: bool = False
    """Hold still without giving the task up, as when the EEG drops out."""
    max_linear_m_s: float = 0.0
    """The speed that the person's stop time allows; 0 for no limit of theirs."""
    unconfirmed: bool = False
    """The task needed no confirmation, so it may run, but nothing may move for it."""


@dataclass(frozen=True)
class Stop:
    """Ends the present task for good. Only a newly confirmed task moves the robot again."""

    source: str = ""


@dataclass(frozen=True)
class GateStatus:
    latched: ClassVar[bool] = True
    open: bool
    reason: str = ""
    """Why it is shut: no_heartbeat, no_task, stopped, link_lost, taken_over, unconfirmed,
    paused or no_goal."""
    task_id: str = ""
    """The task that the last heartbeat named. With stopped or link_lost, it is barred for good."""


@dataclass(frozen=True)
class Steering:
    """The navigator is running a goal of this task, and not an older one. "" for none."""

    task_id: str = ""


@dataclass(frozen=True)
class Battery:
    share: float
    """From 0 to 1."""
    charging: bool = False


@dataclass(frozen=True)
class TakeOver:
    """An operator asks, again and again, that the gate pass Nav2's commands with no errand."""

    id: str
    left_s: float
    """For how long, counted from the first request; 0 gives the robot back."""
    granted: bool = False
    """Whether a gate has answered before."""


@dataclass(frozen=True)
class TakeOverStatus:
    latched: ClassVar[bool] = True
    id: str = ""
    left_s: float = 0.0
    """Above 0 while an operator has the robot."""
    ended: str = ""
    """Why it is over: stopped, lapsed, given_back, replaced or link_lost."""


@dataclass(frozen=True)
class Addressed:
    """Someone spoke to the robot from this bearing, anticlockwise from straight ahead."""

    bearing_rad: float


@dataclass(frozen=True)
class Whereabouts:
    id: str
    x_m: float
    y_m: float


@dataclass(frozen=True)
class People:
    """Where a simulator's people really are. For display: tasks never read it."""

    present: tuple[Whereabouts, ...]
