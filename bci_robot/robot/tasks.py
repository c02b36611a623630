"""The errands that `home.task_kinds` lists.

A task yields once a tick, returns its report in plain words, and raises `TaskFailed` otherwise.
"""

import math

from bci_robot.messages.navigation import GoalUpdate, NavigateGoal, Pose, SpinGoal
from bci_robot.robot.goals import Goal
from bci_robot.robot.senses import WALKING_M_S, Sighting
from bci_robot.robot.skills import ARRIVED_M, PERSON_ROUNDS, Robot, Steps, TaskFailed, bearing

LOST_AFTER_S = 3.0
STRIDE_M = 0.3
KEPT_UP_S = 12.0
"""How long a person may be out of reach or sight, as round a corner, and still be kept up with."""
KEPT_UP_M = 2.5
GIVE_UP_AFTER_S = 60.0
LONGEST_FOLLOW_S = 3600.0
TREE_GAP_M = 1.0
"""How far short of its goal Nav2's follow tree stops."""
LISTEN_S = 5.0
SHORT_M = 0.35
"""Further from a place than this, the robot says that it stopped short."""
LOOSE_M = 0.55
"""The same when Nav2 says it has arrived, which its tolerance and a corrected pose can blur."""
STANDING_S = 2.0
"""Someone who takes no stride for this long is standing."""
SLACK_M = 0.5
"""How much further than the follow distance they may then be before the robot sets off again."""
CLOSE_M = 0.1
FACING_RAD = 0.35
PICTURE_PERIODS = 6
"""How many frames may fail to come before a find goes on without its picture."""


def go(robot: Robot, place: str) -> Steps[str]:
    robot.phase, robot.place = "going", place
    yield from robot.drive(robot.home.pose(place))
    at_m = robot.home.places[place].at_m
    if robot.senses.odometry:
        yield from robot.wait(2.0, lambda: robot.distance_m(at_m) <= ARRIVED_M)
        # Nav2 moves a goal that it cannot reach, even to the near side of a wall.
        here = robot.pose.x_m, robot.pose.y_m
        if robot.distance_m(at_m) > SHORT_M and not robot.home.floor.in_sight(here, at_m):
            raise TaskFailed("no_path" if robot.distance_m(at_m) <= ARRIVED_M else "goal_occupied")
        if robot.distance_m(at_m) > ARRIVED_M:
            raise TaskFailed("goal_occupied")
        if robot.distance_m(at_m) > (SHORT_M if robot.held_off else LOOSE_M):
            robot.fell_short = "goal_occupied"
            return f"I am as near as I can get: {robot.home.label(place)}. Something is in the way."
    return f"I have arrived: {robot.home.label(place)}."


def find(robot: Robot, id: str) -> Steps[str]:
    home, began_at = robot.home, robot.pose
    yield from reach_object(robot, id, began_at)
    news = f"I found: {home.label(id)}, near {home.label(robot.found_at)}."
    yield from robot.come_back(began_at, news)
    return news


def reach_object(robot: Robot, id: str, began_at: Pose) -> Steps[Sighting]:
    """Go up to an object and take its picture; or come back, and fail."""
    home, album = robot.home, robot.equipment.album
    sighting = yield from robot.search(id, home.objects[id].likely)
    if sighting is None:
        news = f"I could not find: {home.label(id)}."
        yield from robot.come_back(began_at, news)
        raise TaskFailed("not_found", news)
    yield from robot.approach(sighting.at_m)
    if album.n_frames:
        off_rad = robot.short_of(sighting.at_m, 0.0).yaw_rad - robot.pose.yaw_rad
        if abs(off_rad := math.remainder(off_rad, math.tau)) > FACING_RAD:
            yield from robot.turn(off_rad)
        # The next frame may have been taken while the robot still moved.
        n_frames, end_s = album.n_frames, robot.equipment.now_s + PICTURE_PERIODS * album.period_s
        while album.n_frames < n_frames + 2 and robot.equipment.now_s < end_s:
            yield
        if album.n_frames > n_frames:
            album.show_found(id)
    return sighting


def follow(robot: Robot, id: str) -> Steps[str]:
    """Keep up with a person until told to stop."""
    sighting = yield from _find_person(robot, id)
    yield from _Follower(robot, id, sighting).run()
    return f"I followed {robot.home.label(id)} for an hour."


def fetch_help(robot: Robot, id: str) -> Steps[str]:
    """Go up to the carer, then lead the way back. The dialogue has already raised the alarm."""
    began_at = robot.pose
    sighting = yield from _find_person(robot, id)
    yield from robot.approach(sighting.at_m)
    yield from robot.wait(LISTEN_S)
    news = f"I found {robot.home.label(id)}, near {robot.home.label(robot.found_at)}."
    yield from robot.come_back(began_at, news)
    return news


def listen(robot: Robot, yaw_rad: float) -> Steps[str]:
    """Face someone who spoke from the direction `yaw_rad`. It interrupts a task and is not one."""
    robot.phase = "listening"
    yield from robot.turn(math.remainder(yaw_rad - robot.pose.yaw_rad, math.tau))
    yield from robot.wait(LISTEN_S)
    return ""


def _find_person(robot: Robot, id: str) -> Steps[Sighting]:
    sighting = yield from robot.search(id, robot.home.people[id].likely, PERSON_ROUNDS)
    if sighting is None:
        raise TaskFailed("not_found", f"I could not find {robot.home.label(id)}.")
    return sighting


class _Follower:
    """Nav2's follow tree never ends, and keeps its last pose for ever, so losing is judged here."""

    def __init__(self, robot: Robot, id: str, sighting: Sighting) -> None:
        self._robot = robot
        self._id = id
        self._name = robot.home.label(id)
        self._last = sighting
        self._footprint = sighting.at_m
        self._heading_rad: float | None = None
        self._seen_s = self._began_s = robot.time_s
        self._close_s = self._strode_s = self._turned_s = -math.inf

    def run(self) -> Steps[None]:
        robot = self._robot
        while robot.time_s - self._began_s < LONGEST_FOLLOW_S:
            end = yield from self._keep_up()
            if end and not (failure := TaskFailed(end)).is_local:
                raise failure
            if end:
                # The tree has no recoveries: one plan that fails, as in a doorway, aborts it.
                robot.phase = "retrying"
                yield from robot.wait(1.0, self._take_stock)
            elif self._unseen_s() > LOST_AFTER_S:
                yield from self._look_again()
            if end and robot.time_s - max(self._close_s, self._began_s) > GIVE_UP_AFTER_S:
                raise TaskFailed(end)

    def _keep_up(self) -> Steps[str]:
        """Follow until the person is lost or the hour is over (""), or navigation fails."""
        robot, goal, beside = self._robot, None, False
        while self._unseen_s() <= LOST_AFTER_S and robot.time_s - self._began_s < LONGEST_FOLLOW_S:
            moved = self._watch()
            aim = robot.short_of(self._last.at_m, robot.follow_distance_m - TREE_GAP_M)
            was_beside, beside = beside, self._is_beside(beside)
            if beside:
                goal = self._face(goal if was_beside else None)
            elif goal is None or goal.end == "withdrawn" or was_beside:
                goal = robot.goals.begin(NavigateGoal(0, aim, follow=True))
            elif goal.end:
                return "navigation_failed" if goal.end == "succeeded" else goal.end
            elif moved and goal.accepted:
                robot.goals.outbox.append(GoalUpdate(aim))
            in_reach = robot.distance_m(self._last.at_m) <= robot.follow_distance_m + KEPT_UP_M
            if (beside or robot.goals.steering) and in_reach and moved:
                self._close_s = robot.time_s
                self._take_stock()
            robot.phase = "following" if robot.if_stopped else "approaching"
            if robot.time_s - max(self._close_s, self._began_s) > 3 * GIVE_UP_AFTER_S:
                raise TaskFailed("person_lost", f"I could not keep up with {self._name}.")
            yield
        robot.goals.withdraw()
        return ""

    def _is_beside(self, already: bool) -> bool:
        """Whether to stand and wait for the person.

        The laser marks them as an obstacle, so the planner moves the goal to any free side of
        them, and the tree would lead the robot round or past them.
        """
        robot, odometry = self._robot, self._robot.senses.odometry
        spare_m = robot.distance_m(self._last.at_m) - robot.follow_distance_m
        if already:
            return spare_m <= SLACK_M
        if robot.time_s - self._strode_s <= STANDING_S:
            return spare_m <= -CLOSE_M
        halted = robot.goals.steering and odometry and abs(odometry.linear_m_s) < 0.02
        return spare_m <= (SLACK_M - CLOSE_M if halted else CLOSE_M)

    def _face(self, turning: Goal | None) -> Goal | None:
        robot, pose = self._robot, self._robot.pose
        if turning and not turning.end:
            return turning
        robot.goals.withdraw()
        towards_rad = bearing((pose.x_m, pose.y_m), self._last.at_m)
        error_rad = math.remainder(towards_rad - pose.yaw_rad, math.tau)
        if abs(error_rad) <= FACING_RAD or robot.time_s - self._turned_s < 1.0:
            return None
        self._turned_s = robot.time_s
        return robot.goals.begin(SpinGoal(0, error_rad))

    def _look_again(self) -> Steps[None]:
        robot = self._robot

        def over() -> bool:
            self._watch()
            return not LOST_AFTER_S < self._unseen_s() < GIVE_UP_AFTER_S

        viewpoints = [self._next_step()]
        viewpoints += map(robot.home.pose, robot.home.people[self._id].likely)
        robot.phase = "lost"
        for pose in viewpoints:
            try:
                yield from robot.drive(pose, over)
            except TaskFailed as failure:
                if not failure.is_local:
                    raise
            robot.phase = "lost"
            yield from robot.look_around(over)
        if self._unseen_s() > LOST_AFTER_S:
            raise TaskFailed("person_lost", f"I lost sight of {self._name}.")

    def _next_step(self) -> Pose:
        """A little past where the person was last seen, the way they were walking."""
        x_m, y_m = at_m = self._last.at_m
        if self._heading_rad is not None:
            dx_m, dy_m = math.cos(self._heading_rad), math.sin(self._heading_rad)
            if self._robot.home.floor.in_sight(at_m, (x_m + 1.3 * dx_m, y_m + 1.3 * dy_m)):
                return Pose(x_m + dx_m, y_m + dy_m, self._heading_rad)
        return self._robot.short_of(at_m, 0.0)

    def _watch(self) -> bool:
        """Take up a new sighting, unless nobody could have walked there in the time."""
        robot = self._robot
        self._take_stock()
        sighting = robot.senses.last_seen.get(self._id, self._last)
        reach_m = 1.0 + WALKING_M_S * (sighting.time_s - self._last.time_s)
        if sighting is self._last or math.dist(sighting.at_m, self._last.at_m) > reach_m:
            return False
        self._last, self._seen_s = sighting, robot.time_s
        if math.dist(self._footprint, sighting.at_m) > STRIDE_M:
            self._heading_rad = bearing(self._footprint, sighting.at_m)
            self._footprint, self._strode_s = sighting.at_m, robot.time_s
            robot.place = robot.home.place_near(sighting.at_m)
        return True

    def _take_stock(self) -> None:
        robot = self._robot
        if robot.senses.is_mistaken(self._id):
            raise TaskFailed("person_lost", f"I can no longer tell {self._name} from someone else.")
        kept_up = robot.time_s - self._close_s <= KEPT_UP_S
        robot.if_stopped = f"I followed {self._name} until told to stop." if kept_up else ""

    def _unseen_s(self) -> float:
        return self._robot.time_s - self._seen_s
