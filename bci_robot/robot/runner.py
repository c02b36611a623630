"""The one lifecycle of every task: wait for the heartbeat, step, pause, and end."""

import math
from dataclasses import dataclass
from typing import Any

from bci_robot.config.sections.camera import CameraSettings
from bci_robot.config.sections.robot import RobotSettings
from bci_robot.home.home import Home
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import (
    Addressed,
    Battery,
    GateStatus,
    Heartbeat,
    Outcome,
    Steering,
    Stop,
    TakeOverStatus,
    TaskCancel,
    TaskProgress,
    TaskRequest,
    TaskResult,
)
from bci_robot.messages.nodes import Alive
from bci_robot.robot.admission import Admission, stands_still
from bci_robot.robot.bulletins import STEERING_PERIOD_S, Bulletins
from bci_robot.robot.docking import Power, go_to_dock, leave_dock
from bci_robot.robot.equipment import HEARD, SENT, Equipment
from bci_robot.robot.goals import Goals
from bci_robot.robot.interlock import MotionInterlock
from bci_robot.robot.senses import Senses
from bci_robot.robot.skills import CRUISE_M_S, Robot, Steps, TaskFailed
from bci_robot.robot.task_lookup import task_steps
from bci_robot.robot.tasks import listen
from bci_robot.runtime.component import Component, Messages

# In real seconds, as they wait for processes and not for the robot.
REPLY_S = 5.0
HEARTBEAT_WAIT_S = 2.0
FIRST_POSE_WAIT_S = {"mock": 2.0, "gazebo": 120.0}
"""With Nav2, whose localisation starts with the rest of it, `navigator_wait_s`."""
SERVER_SILENCE_S = 1.5
"""A server of Nav2 that is silent for this long has died, and the task ends."""
ODOMETRY_SILENCE_S = 30.0
LONGEST_PAUSE_S = 600.0

MAX_INTERRUPTIONS = 10
"""In one task, so that a television cannot hold the robot up for ever."""


@dataclass
class _Running:
    request: TaskRequest
    robot: Robot
    steps: Steps[str]
    began_s: float
    unpaused_s: float
    stands_still: bool
    listener: tuple[Robot, Steps[str]] | None = None
    interruptions: int = 0
    steered: bool = False


class TaskRunner(Component):
    """Carries out the task that the dialogue's heartbeat names."""

    subscribes = (
        *(TaskRequest, TaskCancel, Heartbeat, Stop, Addressed, Alive, GateStatus),
        *(nav.GoalReply, nav.GoalFeedback, nav.GoalResult, nav.Odometry, nav.Detections),
        *(nav.NavigatorHealth, Battery, TakeOverStatus, *HEARD),
    )
    publishes = (
        *(TaskProgress, TaskResult, Steering, *SENT),
        *(nav.NavigateGoal, nav.SpinGoal, nav.DockGoal, nav.GoalUpdate, nav.GoalCancel),
    )

    def __init__(
        self,
        home: Home,
        settings: RobotSettings,
        timeout_s: float,
        speed: float = 1.0,
        camera: CameraSettings | None = None,
    ) -> None:
        """`speed` is the stack's seconds per real second; `timeout_s` is on the stack's clock."""
        self.period_s = max(0.1 / max(settings.speed_up, 1.0), 0.02 * speed)
        self.period_s = min(self.period_s, STEERING_PERIOD_S * speed)
        self._home = home
        self._settings = settings
        self._speed = speed
        self._interlock = MotionInterlock(timeout_s, partner="gate")
        self._goals = Goals(REPLY_S * speed, settings.navigator_wait_s * speed)
        self._power = Power(settings)
        self._taken_over = False
        self._unhealthy_s = math.inf
        classes = {each.detected_as: id for id, each in {**home.objects, **home.people}.items()}
        self._senses = Senses(classes, set(home.people), settings.min_score)
        self._equipment = Equipment(
            home, self._senses, self._goals.outbox, settings, camera or CameraSettings(), speed
        )
        self._admission = Admission(home, self._power, self._goals.outbox.append)
        self._bulletins = Bulletins(speed)
        self._task: _Running | None = None
        self._robot_s = self._ticked_s = 0.0

    def start(self, now_s: float) -> Messages:
        self._goals.cancel_strangers()
        self._equipment.start()
        return self._flush(now_s)

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Alive() | Heartbeat() | Stop():
                self._interlock.hear(message, now_s)
                if isinstance(message, Stop):
                    for id in self._admission.waiting:
                        self._interlock.bar(id, "stopped")
                elif isinstance(message, Alive):
                    return ()
            case nav.Odometry():
                self._senses.feel(message, now_s)
                return ()
            case nav.Detections():
                self._equipment.album.notice(message)
                self._senses.see(message)
                return ()
            case nav.GoalReply() | nav.GoalFeedback() | nav.GoalResult():
                self._goals.hear(message, now_s)
            case nav.NavigatorHealth(silent):
                self._goals.healthy = not silent
                self._unhealthy_s = min(self._unhealthy_s, now_s) if silent else math.inf
            case Battery():
                self._power.hear(message, now_s)
            case TakeOverStatus(left_s=left_s) if self._taken_over != (left_s > 0):
                # Neither side's goal may drive on under the other's permission.
                self._taken_over = left_s > 0
                self._goals.cancel_strangers()
            case TaskRequest():
                if not (self._task and self._task.request.id == message.id):
                    self._admission.take(message, now_s)
            case TaskCancel():
                self._interlock.bar(message.id, "stopped")
            case GateStatus(reason="stopped" | "link_lost" | "taken_over"):
                self._interlock.bar(message.task_id, message.reason)
            case Addressed():
                self._interrupt(message.bearing_rad)
            case _:
                self._equipment.hear(message, now_s)
        self._review(now_s)
        return self._flush(now_s)

    def tick(self, now_s: float) -> Messages:
        self._senses.tick(now_s)
        self._goals.tick(now_s, self._senses.time_s)
        elapsed_s, self._robot_s = self._senses.time_s - self._robot_s, self._senses.time_s
        if self._task and self._task.stands_still:
            elapsed_s = now_s - self._ticked_s  # The robot's clock may be off, as on its dock.
        self._ticked_s = now_s
        self._equipment.tick(now_s, self._task is not None and self._task.request.kind != "dock")
        self._review(now_s)
        if self._task:
            self._step(self._task, elapsed_s, now_s)
        return self._flush(now_s)

    def close(self, now_s: float) -> Messages:
        for id in [*self._admission.waiting, self._interlock.task_id]:
            self._interlock.bar(id, "link_lost")
        self._review(now_s)
        return self._flush(now_s)

    def _review(self, now_s: float) -> None:
        """End, pause or begin tasks as the interlock now stands."""
        interlock = self._interlock
        interlock.check(now_s)
        if self._taken_over:
            for id in [*self._admission.waiting, interlock.task_id]:
                interlock.bar(id, "taken_over")
        if task := self._task:
            task.steered = task.steered or self._goals.steering
            reason = interlock.barred(task.request.id)
            if reason == "stopped":
                words = task.robot.if_stopped
                self._end(task, "succeeded" if words else "stopped", words or "I have stopped.")
            elif reason:
                self._fail(task, TaskFailed(reason))
            elif task.steered and now_s - self._unhealthy_s > SERVER_SILENCE_S * self._speed:
                self._fail(task, TaskFailed("navigator_inactive"))
            elif (
                self._power.forbids(task.request.kind, now_s, under_way=True)
                and not task.stands_still
            ):
                self._fail(task, TaskFailed("battery_low"))
            elif interlock.paused:
                # Left running behind a shut gate, the goal would fail for lack of progress.
                self._goals.withdraw()
                self._equipment.calls.withdraw()
        for id, (request, asked_s) in list(self._admission.waiting.items()):
            reason = interlock.barred(id)
            if reason == "stopped":
                self._admission.answer(TaskResult(id, "stopped", message="I have stopped."))
            elif reason:
                self._admission.refuse(id, TaskFailed(reason))
            elif id == interlock.task_id:
                self._begin(request, now_s)
            elif now_s - asked_s > HEARTBEAT_WAIT_S * self._speed:
                self._admission.refuse(id, TaskFailed("busy" if self._task else "link_lost"))

    def _begin(self, request: TaskRequest, now_s: float) -> None:
        del self._admission.waiting[request.id]
        robot = self._new_robot()
        robot.place = request.target if request.target in self._home.places else ""
        robot.phase = "going" if request.target in self._home.places else "searching"
        if request.kind == "skill":
            robot.phase, robot.step = "working", self._home.skills[request.target].label
        steps, still = self._steps(robot, request), stands_still(self._home, request)
        self._task = _Running(request, robot, steps, now_s, now_s, still)
        self._goals.start_waiting(now_s)
        self._goals.tick(now_s, self._senses.time_s)
        self._step(self._task, 0.0, now_s)

    def _steps(self, robot: Robot, request: TaskRequest) -> Steps[str]:
        if request.kind == "dock":
            return (yield from go_to_dock(robot, self._power))
        if not stands_still(self._home, request):
            yield from leave_dock(robot, self._power)
        return (yield from task_steps(request.kind, robot, request.target))

    def _step(self, task: _Running, elapsed_s: float, now_s: float) -> None:
        if self._interlock.paused:
            if now_s - task.unpaused_s > LONGEST_PAUSE_S * self._speed:
                self._fail(task, TaskFailed("timed_out"))
            return
        task.unpaused_s = now_s
        silent_s = now_s - max(self._senses.heard_s, task.began_s)
        wait_s = 0.0
        if task.stands_still:
            wait_s = math.inf
        elif self._senses.odometry is None:
            settings = self._settings
            wait_s = FIRST_POSE_WAIT_S.get(settings.kind, settings.navigator_wait_s) * self._speed
            if silent_s < wait_s and not self._power.docked:
                return
        robot, steps = task.listener or (task.robot, task.steps)
        if not self._goals.held_up:
            robot.time_s += elapsed_s
        try:
            if silent_s > wait_s + ODOMETRY_SILENCE_S * self._speed and not self._goals.held_up:
                raise TaskFailed("not_localised")
            next(steps)
        except StopIteration as done:
            if task.listener:
                task.listener = None
            else:
                self._end(task, "succeeded", done.value, task.robot.fell_short)
        except TaskFailed as failure:
            self._fail(task, failure)

    def _interrupt(self, bearing_rad: float) -> None:
        task, odometry = self._task, self._senses.odometry
        if not (task and odometry and math.isfinite(bearing_rad)) or self._interlock.paused:
            return
        if task.request.kind in ("help", "dock") or self._power.docked:
            return
        if task.stands_still or self._equipment.calls.is_busy:
            return
        if task.interruptions >= MAX_INTERRUPTIONS:
            return
        self._goals.withdraw()
        robot = self._new_robot()
        robot.phase = "listening"
        task.listener = robot, listen(robot, odometry.pose.yaw_rad + bearing_rad)
        task.interruptions += 1

    def _new_robot(self) -> Robot:
        return Robot(
            self._home, self._goals, self._senses, self._settings.follow_distance_m, self._equipment
        )

    def _fail(self, task: _Running, failure: TaskFailed) -> None:
        self._end(task, "failed", failure.message, failure.reason)

    def _end(self, task: _Running, outcome: Outcome, message: str, reason: str = "") -> None:
        """The only way out of a task, whatever ended it."""
        self._goals.withdraw()
        self._equipment.calls.withdraw()
        task.steps.close()
        self._task = None
        self._equipment.album.review(self._ticked_s)
        self._admission.answer(
            TaskResult(task.request.id, outcome, reason, message, task.robot.found_at)
        )

    def _flush(self, now_s: float) -> Messages:
        task, outbox = self._task, self._goals.outbox
        drives = self._goals.steering or self._equipment.calls.driving
        news = [*self._bulletins.of_steering(task.request.id if task and drives else "", now_s)]
        if task:
            news += self._bulletins.of_progress(self._progress_of(task), now_s)
        news += outbox
        outbox.clear()
        return news

    def _progress_of(self, task: _Running) -> TaskProgress:
        robot = task.listener[0] if task.listener else task.robot
        unplaced = self._senses.odometry is None and not self._power.docked
        unplaced &= not task.stands_still
        waiting = self._goals.held_up or (unplaced and not task.steered)
        phase = "paused" if self._interlock.paused else "waiting" if waiting else robot.phase
        goal = self._goals.current
        remaining_m = goal.feedback.remaining_m if goal and goal.feedback else 0.0
        if not math.isfinite(remaining_m) or phase == "following":
            remaining_m = 0.0
        speed_m_s = min(CRUISE_M_S, self._settings.max_linear_m_s)
        return TaskProgress(
            task.request.id,
            phase,
            task.robot.place,
            remaining_m,
            remaining_m / speed_m_s,
            task.robot.step,
            task.robot.share,
        )
