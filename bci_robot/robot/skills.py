"""The steps that tasks are written in.

A skill is a generator that yields once a tick. When a pause or an interruption withdraws its goal,
it sends the goal again as soon as it is stepped, so tasks need not know of either.
"""

import math
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, TypeVar

from bci_robot.home.floor import XY, Floor
from bci_robot.messages.navigation import NavigateGoal, Pose, SpinGoal
from bci_robot.robot.goals import Goals
from bci_robot.robot.headway import Headway
from bci_robot.robot.senses import Senses, Sighting

if TYPE_CHECKING:
    from bci_robot.home.home import Home
    from bci_robot.robot.equipment import Equipment

T = TypeVar("T")
Steps = Generator[None, None, T]

CRUISE_M_S = 0.4
"""Nav2 divides by the present speed for its time left, which is useless when the robot is slow."""
RETRY_AFTER_S = 3.0
DRIVE_BASE_S = 180.0
DRIVE_S_PER_M = 10.0
SPIN_S = 45.0
ARRIVED_M = 1.0
"""Nav2 reports success up to its planner's and controller's tolerances from a covered goal."""
STAND_OFF_M = (0.9, 1.5)
PERSON_ROUNDS = 2
"""People move, so each likely place is visited twice."""
RANK_M = 3.0
"""The detour that is worth making to try a likelier place first."""
_ROOM_M = 0.17

_WORDS = {
    "unknown_target": "I do not know that errand.",
    "busy": "I am still on another errand.",
    "navigator_absent": "My navigation is not running.",
    "navigator_inactive": "My navigation is not ready.",
    "no_reply": "My navigation stopped answering.",
    "not_localised": "I do not know where I am.",
    "off_map": "That is off my map.",
    "goal_occupied": "Something is standing where I need to be.",
    "no_path": "I can find no way there.",
    "blocked": "My way is blocked.",
    "timed_out": "It was taking too long, so I gave up.",
    "link_lost": "I lost contact, so I stopped.",
    "navigation_failed": "My navigation gave up without saying why.",
    "battery_low": "My battery is too low.",
    "undock_failed": "I could not leave my dock.",
    "dock_failed": "I could not get onto my dock.",
    "taken_over": "An operator is driving me.",
}
_MAY_CLEAR = ("blocked", "no_path", "goal_occupied", "navigation_failed")
_OF_ONE_PLACE = (*_MAY_CLEAR, "off_map", "timed_out")


class TaskFailed(Exception):
    """Ends a task. `reason` is one of `TaskResult`'s or a plug-in's own; `message` is said."""

    def __init__(self, reason: str, message: str = "") -> None:
        # Someone else's cancel is not retried, but has no reason of its own.
        self.reason = "navigation_failed" if reason == "cancelled" else reason
        self.message = message or _WORDS.get(self.reason, reason)
        self.is_local = reason in _OF_ONE_PLACE
        """Whether another place may still be reachable."""


class Robot:
    """One task's view of the robot."""

    def __init__(
        self,
        home: "Home",
        goals: Goals,
        senses: Senses,
        follow_distance_m: float,
        equipment: "Equipment",
    ) -> None:
        self.home = home
        self.goals = goals
        self.senses = senses
        self.follow_distance_m = follow_distance_m
        self.equipment = equipment
        self.time_s = 0.0
        """The robot's time spent on this task, without pauses and interruptions."""
        self.phase = "going"
        self.place = ""
        self.step, self.share = "", 0.0
        """What a skill is doing, and how much of it is done."""
        self.found_at = ""
        self.fell_short = ""
        """The reason to give with a success that is not all that was asked."""
        self.if_stopped = ""
        """Set while being told to stop would complete the task: the words for that success."""
        self.held_off = False
        """Whether a drive was ended close to its goal, because it was getting no nearer."""
        self._recovered = False

    @property
    def pose(self) -> Pose:
        if self.senses.odometry is None:
            raise TaskFailed("not_localised")
        return self.senses.odometry.pose

    def distance_m(self, point: XY) -> float:
        return math.dist((self.pose.x_m, self.pose.y_m), point)

    def wait(self, seconds: float, until: Callable[[], object] = bool) -> Steps[None]:
        end_s = self.time_s + seconds
        while self.time_s < end_s and not until():
            yield

    def drive(self, pose: Pose, until: Callable[[], object] = bool) -> Steps[None]:
        """Go to `pose`, or until `until` holds. A way that may clear is tried a second time."""
        phase = self.phase
        end = yield from self._drive_once(pose, until)
        # A planner that still finds no way after Nav2's own recoveries has had its second try.
        if end in _MAY_CLEAR and not (end == "no_path" and self._recovered):
            self.phase = "retrying"
            yield from self.wait(RETRY_AFTER_S, until)
            end = yield from self._drive_once(pose, until)
            self.phase = phase
        if end == "navigation_failed" and self.senses.odometry is None:
            end = "not_localised"  # Nav2 gives no code for this.
        if end == "no_path" and _is_cramped(self.home.floor, pose):
            end = "goal_occupied"  # Nav2's default planner has one code for both.
        if end != "succeeded":
            raise TaskFailed(end)

    def _drive_once(self, pose: Pose, until: Callable[[], object]) -> Steps[str]:
        began_s, longest_m, phase = self.time_s, 0.0, self.phase
        goal = None
        while not until():
            if goal is None or goal.end == "withdrawn":
                goal, headway = self.goals.begin(NavigateGoal(0, pose)), Headway(pose, self.time_s)
            elif goal.end:
                self.phase = phase
                self._recovered = bool(goal.feedback and goal.feedback.recoveries)
                return goal.end
            if goal.feedback and self.senses.odometry:
                verdict = headway.judge(self.pose, goal.feedback, self.time_s)
                self.phase = "retrying" if verdict == "recovering" else phase
                if verdict in ("near", "stuck"):
                    self.goals.withdraw()
                    self.held_off = verdict == "near"
                    return "succeeded" if verdict == "near" else "blocked"
            if goal.feedback and math.isfinite(goal.feedback.remaining_m):
                longest_m = max(longest_m, goal.feedback.remaining_m)
            if self.time_s - began_s > DRIVE_BASE_S + DRIVE_S_PER_M * longest_m:
                self.goals.withdraw()
                return "timed_out"
            yield
        self.phase = phase
        self.goals.withdraw()
        return "succeeded"

    def turn(self, angle_rad: float, until: Callable[[], object] = bool) -> Steps[bool]:
        """Spin on the spot; False if there was no room to."""
        end_s = self.time_s + SPIN_S
        yaw_rad = self.pose.yaw_rad
        goal = None
        while not until() and self.time_s < end_s:
            angle_rad -= math.remainder(self.pose.yaw_rad - yaw_rad, math.tau)
            yaw_rad = self.pose.yaw_rad
            if goal is None or goal.end == "withdrawn":
                goal = self.goals.begin(SpinGoal(0, angle_rad))
            elif goal.end == "succeeded" or goal.end in _MAY_CLEAR:
                return goal.end == "succeeded"
            elif goal.end:
                raise TaskFailed(goal.end)
            yield
        self.goals.withdraw()
        if not until():
            raise TaskFailed("timed_out")
        return True

    def look_around(self, until: Callable[[], object]) -> Steps[None]:
        yield from self.turn(math.tau, until)
        yield from self.wait(1.0, until)

    def search(self, id: str, likely: tuple[str, ...], rounds: int = 1) -> Steps[Sighting | None]:
        """Look where `id` was last seen, then in its likely places, the cheapest first."""
        # What is in view as the search begins counts.
        since_s = self.senses.time_s - 1.0

        def seen() -> Sighting | None:
            return self.senses.seen_since(id, since_s)

        looked, obstacle = False, None
        for place, pose in self._viewpoints(id, likely, rounds):
            if seen():
                break
            self.phase, self.place = "searching", place
            try:
                yield from self.drive(pose, seen)
            except TaskFailed as failure:
                if not failure.is_local:
                    raise
                obstacle = failure
                continue
            self.phase, looked = "looking", True
            yield from self.look_around(seen)
        if sighting := seen():
            self.found_at = self.place = self.home.place_near(sighting.at_m)
            return sighting
        self.senses.last_seen.pop(id, None)
        if obstacle and not looked:
            raise obstacle
        return None

    def _viewpoints(
        self, id: str, likely: tuple[str, ...], rounds: int
    ) -> Generator[tuple[str, Pose], None, None]:
        if last := self.senses.last_seen.get(id):
            viewpoint = (last.seen_from.x_m, last.seen_from.y_m)
            yield self.home.place_near(last.at_m), Pose(*viewpoint, bearing(viewpoint, last.at_m))
        for _ in range(rounds):
            detours_m = {place: RANK_M * rank for rank, place in enumerate(likely)}
            while detours_m:
                _, place = min(
                    (self.distance_m(self.home.places[place].at_m) + detour_m, place)
                    for place, detour_m in detours_m.items()
                )
                del detours_m[place]
                yield place, self.home.pose(place)

    def approach(self, point: XY, phase: str = "approaching") -> Steps[bool]:
        """Come close to `point` and face it; False if furniture is in the way."""
        self.phase = phase
        for gap_m in STAND_OFF_M:
            end = yield from self._drive_once(self.short_of(point, gap_m), bool)
            if end == "succeeded":
                return True
            if end not in _OF_ONE_PLACE:
                raise TaskFailed(end)
        return False

    def short_of(self, point: XY, gap_m: float) -> Pose:
        """The pose that faces `point` from `gap_m` away, or from here if that is nearer."""
        yaw_rad = bearing((self.pose.x_m, self.pose.y_m), point)
        gap_m = min(gap_m, self.distance_m(point))
        x_m, y_m = point[0] - gap_m * math.cos(yaw_rad), point[1] - gap_m * math.sin(yaw_rad)
        return Pose(x_m, y_m, yaw_rad)

    def go_to(self, target: str) -> Steps[None]:
        """Drive to a place, or search for an object or a person and come close."""
        if target in self.home.places:
            self.phase, self.place = "going", target
            yield from self.drive(self.home.pose(target))
            return
        sought = self.home.objects.get(target) or self.home.people.get(target)
        if sought is None:
            raise TaskFailed("unknown_target")
        rounds = PERSON_ROUNDS if target in self.home.people else 1
        sighting = yield from self.search(target, sought.likely, rounds)
        if sighting is None:
            raise TaskFailed("not_found", f"I could not find: {self.home.label(target)}.")
        yield from self.approach(sighting.at_m)

    def come_back(self, began_at: Pose, news: str) -> Steps[None]:
        """Return to the user. If that fails, they are still told the `news`."""
        self.phase, self.place = "returning", self.home.user.place
        try:
            yield from self.drive(self.home.pose(self.place) if self.place else began_at)
        except TaskFailed as failure:
            words = f"{news} I could not come back. {failure.message}"
            raise TaskFailed(failure.reason, words) from failure


def _is_cramped(floor: Floor, pose: Pose) -> bool:
    """Whether the map itself leaves no room for a robot there."""
    row0, column0 = floor.cell(pose.x_m - _ROOM_M, pose.y_m - _ROOM_M)
    row1, column1 = floor.cell(pose.x_m + _ROOM_M, pose.y_m + _ROOM_M)
    return bool(floor.blocked[max(row0, 0) : row1 + 1, max(column0, 0) : column1 + 1].any())


def bearing(start: XY, end: XY) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])
