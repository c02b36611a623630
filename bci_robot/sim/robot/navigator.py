"""A stand-in for Nav2 (Jazzy): its goals, preemption, cancels and error codes."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from bci_robot.messages import navigation as nav
from bci_robot.messages.navigation import Pose, WantedVelocity
from bci_robot.sim.robot.charger import DOCK_GAP_M, Charger
from bci_robot.sim.robot.path_follower import PathFollower
from bci_robot.sim.robot.planner import GOAL_OCCUPIED, GOAL_OFF_MAP, NO_PATH, NoPlan, Planner

CANCEL_S = 0.2
SLOW_S = 3.0
"""The delay of a slow reply, a slow cancel, an abort and a restart."""
PATIENCE_S = 10.0
PROGRESS_M = 0.3
PLAN_RECOVERIES, PROGRESS_RECOVERIES = 15, 21
"""As many as Nav2 counts before it gives up. Here each is only a fresh plan."""
COVERED_M = 0.5
FOLLOW_GAP_M = 1.0
REPLAN_S = 1.0
SPIN_RAD_S = 1.0
NO_PROGRESS, SPIN_TIMEOUT, DOCK_NOT_SEEN, DOCK_NOT_REACHED = 105, 701, 904, 905

_STILL = WantedVelocity(0.0, 0.0)


@dataclass
class _Active:
    id: int
    began_s: float
    reply_s: float
    """When it is acknowledged; infinite once it has been."""
    cancel_s: float = math.inf
    disowned: bool = False
    """Reported as cancelled, yet still running."""


@dataclass
class _Drive(_Active):
    goal: Pose = Pose(0, 0)  # noqa: RUF009
    follow: bool = False
    stuck: bool = False
    recoveries: int = 0
    follower: PathFollower | None = None
    planned_s: float = -math.inf
    feedback_s: float = -math.inf
    progress: tuple[float, float, float] = (math.inf, math.inf, 0.0)
    """Where and when it last got somewhere."""


@dataclass
class _Spin(_Active):
    left_rad: float = 0.0
    sign: float = 1.0
    yaw_rad: float | None = None
    allowance_s: float = math.inf


@dataclass
class _Dock(_Active):
    leave: bool = False


class Navigator:
    """Its messages collect in `outbox`. Times are the simulated world's."""

    def __init__(self, planner: Planner, faults: set[str], charger: Charger | None = None) -> None:
        self.outbox: list[Any] = []
        self._planner = planner
        self._faults = faults
        self._drive: _Drive | None = None
        self._spin: _Spin | None = None
        self._dock: _Dock | None = None
        self._charger = charger or Charger(None, faults)
        self._ended_id = 0

    @property
    def busy(self) -> bool:
        return bool(self._drive or self._spin or self._dock)

    def hear(self, message: Any, time_s: float) -> None:
        if isinstance(message, nav.GoalUpdate):
            if self._drive and self._drive.follow:
                self._drive.goal = message.pose
        elif isinstance(message, nav.GoalCancel):
            delay_s = SLOW_S if "slow_cancel" in self._faults else CANCEL_S
            for active in filter(None, (self._drive, self._spin, self._dock)):
                # A client has no handle to cancel by until the goal is acknowledged.
                if message.id == 0 or (message.id == active.id and active.reply_s == math.inf):
                    active.cancel_s = min(active.cancel_s, time_s + delay_s)
        elif "absent" in self._faults:
            self.outbox.append(nav.GoalReply(message.id, "absent"))
        elif "inactive" in self._faults:
            self.outbox.append(nav.GoalReply(message.id, "rejected"))
        elif "no_reply" not in self._faults:
            self._accept(message, time_s)

    def step(self, odometry: nav.Odometry) -> WantedVelocity:
        command = _STILL
        for active in filter(None, (self._drive, self._spin, self._dock)):
            self._acknowledge(active, odometry.time_s)
            if odometry.time_s >= active.cancel_s:
                self._end(active, "canceled")
            elif "restarts" in self._faults and odometry.time_s - active.began_s > SLOW_S:
                self._faults.discard("restarts")
                self._drive = self._spin = self._dock = None
            elif isinstance(active, _Drive):
                command = self._steer(active, odometry)
            elif isinstance(active, _Spin):
                command = self._turn(active, odometry)
            elif isinstance(active, _Dock):
                command = self._creep(active, odometry)
        return command

    def _accept(self, goal: nav.NavigateGoal | nav.SpinGoal | nav.DockGoal, time_s: float) -> None:
        reply_s = time_s + SLOW_S * ("slow_reply" in self._faults)
        new: _Active
        if isinstance(goal, nav.SpinGoal):
            new = _Spin(goal.id, time_s, reply_s, left_rad=abs(goal.yaw_rad))
            new.sign = math.copysign(1, goal.yaw_rad)
            new.allowance_s = 3 * PATIENCE_S if math.isfinite(goal.yaw_rad) else 0.0
            old: _Active | None = self._spin
        elif isinstance(goal, nav.DockGoal):
            new, old = _Dock(goal.id, time_s, reply_s, leave=goal.leave), self._dock
        else:
            new = _Drive(goal.id, time_s, reply_s, goal=goal.pose, follow=goal.follow)
            new.stuck = "blocked_once" in self._faults
            self._faults.discard("blocked_once")
            old = self._drive
            other_tree = (
                self._drive and not self._drive.disowned and goal.follow != self._drive.follow
            )
            if other_tree or "not_localised" in self._faults:
                self._end(new, "aborted")
                return
        self._acknowledge(new, time_s)
        if old:
            self._end(old, "aborted")
        if isinstance(new, _Drive):
            self._drive = new
        elif isinstance(new, _Dock):
            self._dock = new
        elif isinstance(new, _Spin):
            self._spin = new
        if "stale_results" in self._faults and self._ended_id:
            self.outbox.append(nav.GoalResult(self._ended_id, "succeeded"))

    def _acknowledge(self, active: _Active, time_s: float) -> None:
        if active.reply_s <= time_s and math.isfinite(active.reply_s):
            active.reply_s = math.inf
            self.outbox.append(nav.GoalReply(active.id, "accepted"))

    def _end(
        self, active: _Active, status: Literal["succeeded", "aborted", "canceled"], code: int = 0
    ) -> WantedVelocity:
        self._acknowledge(active, math.inf)
        if not active.disowned:
            self.outbox.append(nav.GoalResult(active.id, status, code))
        self._ended_id = active.id
        if status == "canceled" and "keeps_driving" in self._faults:
            active.disowned, active.cancel_s = True, math.inf
        elif active is self._drive:
            self._drive = None
        elif active is self._spin:
            self._spin = None
        elif active is self._dock:
            self._dock = None
        return _STILL

    def _steer(self, drive: _Drive, odometry: nav.Odometry) -> WantedVelocity:
        pose, time_s = odometry.pose, odometry.time_s
        self._report(drive, odometry)
        if "aborts" in self._faults and time_s - drive.began_s > SLOW_S:
            return self._end(drive, "aborted")
        if (drive.follower is None or drive.follow) and time_s - drive.planned_s >= REPLAN_S - 1e-6:
            try:
                drive.follower, drive.planned_s = self._plan(drive, pose), time_s
            except NoPlan as failure:
                return self._recover(drive, failure.error_code, time_s)
        if drive.follower is None:
            return _STILL
        command = drive.follower.steer(pose)
        if command is None and not drive.follow:
            return self._end(drive, "succeeded")
        moved_m = math.dist(drive.progress[:2], (pose.x_m, pose.y_m))
        if moved_m > PROGRESS_M or (drive.follow and drive.follower.remaining_m < PROGRESS_M):
            drive.progress = pose.x_m, pose.y_m, time_s
        elif time_s - drive.progress[2] > PATIENCE_S:
            # The follow tree has no recoveries.
            if drive.follow or drive.recoveries >= PROGRESS_RECOVERIES:
                return self._end(drive, "aborted", NO_PROGRESS)
            drive.recoveries += 1
            drive.progress, drive.follower = (pose.x_m, pose.y_m, time_s), None
        to_goal_m = math.dist((pose.x_m, pose.y_m), (drive.goal.x_m, drive.goal.y_m))
        if "goal_covered" in self._faults and to_goal_m < COVERED_M:
            return _STILL
        return _STILL if command is None or drive.stuck or "blocked" in self._faults else command

    def _recover(self, drive: _Drive, code: int, time_s: float) -> WantedVelocity:
        """After a plan has failed. Nav2's default planner cannot tell an occupied goal."""
        code = NO_PATH if code == GOAL_OCCUPIED else code
        if drive.follow or code != NO_PATH or drive.recoveries >= PLAN_RECOVERIES:
            return self._end(drive, "aborted", code)
        drive.recoveries, drive.planned_s = drive.recoveries + 1, time_s
        return _STILL

    def _plan(self, drive: _Drive, pose: Pose) -> PathFollower:
        goal = drive.goal
        if not math.isfinite(goal.x_m + goal.y_m + goal.yaw_rad):
            raise NoPlan(GOAL_OFF_MAP)
        path = self._planner.plan((pose.x_m, pose.y_m), (goal.x_m, goal.y_m))
        if not drive.follow:
            return PathFollower(self._planner, path, goal.yaw_rad)
        far = np.flatnonzero(np.hypot(*(path - path[-1]).T) >= FOLLOW_GAP_M)
        kept = path[: far[-1] + 1 if len(far) else 1]
        dx_m, dy_m = path[-1] - kept[-1]
        return PathFollower(self._planner, kept, math.atan2(dy_m, dx_m))

    def _report(self, drive: _Drive, odometry: nav.Odometry) -> None:
        if drive.disowned or drive.reply_s != math.inf or odometry.time_s - drive.feedback_s < 0.5:
            return
        drive.feedback_s = odometry.time_s
        remaining_m = drive.follower.remaining_m if drive.follower else 0.0
        speed_m_s = abs(odometry.linear_m_s)
        remaining_s = remaining_m / speed_m_s if speed_m_s > 0.01 and remaining_m > 0.1 else 0.0
        self.outbox.append(nav.GoalFeedback(drive.id, remaining_m, remaining_s, drive.recoveries))

    def _creep(self, dock: _Dock, odometry: nav.Odometry) -> WantedVelocity:
        if "dock_fails" in self._faults or self._charger.gap_m(odometry.pose) > 3 * DOCK_GAP_M:
            return self._end(dock, "aborted", 0 if dock.leave else DOCK_NOT_SEEN)
        if odometry.time_s - dock.began_s > 3 * PATIENCE_S:
            return self._end(dock, "aborted", DOCK_NOT_REACHED)
        return self._charger.steer(odometry.pose, dock.leave) or self._end(dock, "succeeded")

    def _turn(self, spin: _Spin, odometry: nav.Odometry) -> WantedVelocity:
        if odometry.time_s - spin.began_s >= spin.allowance_s:
            return self._end(spin, "aborted", SPIN_TIMEOUT)
        if spin.yaw_rad is not None:
            spin.left_rad -= spin.sign * math.remainder(
                odometry.pose.yaw_rad - spin.yaw_rad, math.tau
            )
        spin.yaw_rad = odometry.pose.yaw_rad
        if spin.left_rad <= 1e-6:
            return self._end(spin, "succeeded")
        return WantedVelocity(0.0, spin.sign * min(SPIN_RAD_S, 0.3 + 2 * spin.left_rad))
