"""Judges whether a drive is still getting anywhere. Nav2 itself tries for minutes."""

import math

from bci_robot.messages.navigation import GoalFeedback, Pose

NEAR_M = 1.0
NEAR_PATIENCE_S = 12.0
"""Enough to turn round at the goal, and for someone who stands there to step aside."""
GAIN_M = 0.1
THERE_M = 0.35
STUCK_M = 0.6
"""Further than Nav2 backs up to recover."""
STUCK_S = 25.0
RECOVERING_S = 8.0


class Headway:
    """Of one goal. Times are the task's."""

    def __init__(self, goal: Pose, time_s: float) -> None:
        self._goal_m = goal.x_m, goal.y_m
        self._was_near = False
        self._shortest_m, self._gained_s = math.inf, time_s
        self._spot_m, self._spot_s = (math.inf, math.inf), time_s
        self._recoveries, self._recovered_s = 0, -math.inf

    def judge(self, pose: Pose, feedback: GoalFeedback, time_s: float) -> str:
        """One of "near" (and getting no nearer), "stuck", "recovering" and "" for all is well."""
        here = pose.x_m, pose.y_m
        distance_m = math.dist(here, self._goal_m)
        # The planner moves a covered goal to whichever side looks free, so the robot may circle it.
        # Only a path that is shorter than ever is a gain.
        if not self._was_near:
            self._shortest_m, self._gained_s = math.inf, time_s
            self._was_near = distance_m <= NEAR_M
        if 0 < feedback.remaining_m < self._shortest_m - GAIN_M:
            self._shortest_m, self._gained_s = feedback.remaining_m, time_s
        if math.dist(here, self._spot_m) > STUCK_M:
            self._spot_m, self._spot_s = here, time_s
        if feedback.recoveries > self._recoveries:
            self._recoveries, self._recovered_s = feedback.recoveries, time_s
        # It waits a little longer for a circling robot to come close again.
        waited = (time_s - self._gained_s) / NEAR_PATIENCE_S
        if (waited > 1 and distance_m <= NEAR_M) or (waited > 1.5 and distance_m <= 2 * NEAR_M):
            return "near"
        if self._recovered_s < self._spot_s:
            circling = 0.5 < waited < 1.5 and distance_m > THERE_M
            return "recovering" if circling or time_s - self._recovered_s < RECOVERING_S else ""
        return "stuck" if time_s - self._spot_s > STUCK_S else "recovering"
