"""The simulated robot's battery and dock."""

import math

from bci_robot.home.floor import XY
from bci_robot.messages.errands import Battery
from bci_robot.messages.navigation import Pose, WantedVelocity

DOCK_GAP_M = 0.4
"""How far ahead of its place the robot stands when docked."""
CONTACT_M = 0.06
CREEP_M_S = 0.15
DRIVING_S, STANDING_S, CHARGING_S = 2.5 * 3600, 6 * 3600, 2.5 * 3600
"""From full to empty, and back."""
LOW_SHARE = 0.15
REPORT_S = 1.0


class Charger:
    """Without a dock the charge stays as it is, so that a long simulation is not stranded."""

    def __init__(self, approach: Pose | None, faults: set[str]) -> None:
        self.share = LOW_SHARE if "low_battery" in faults else 1.0
        self.dock_m: XY | None = None
        self._dock_yaw_rad = approach.yaw_rad if approach else 0.0
        if approach:
            self.dock_m = (
                approach.x_m + DOCK_GAP_M * math.cos(approach.yaw_rad),
                approach.y_m + DOCK_GAP_M * math.sin(approach.yaw_rad),
            )
        self._reported_s = 0.0

    def gap_m(self, pose: Pose) -> float:
        return math.dist((pose.x_m, pose.y_m), self.dock_m) if self.dock_m else math.inf

    def touches(self, pose: Pose) -> bool:
        facing = math.cos(pose.yaw_rad - self._dock_yaw_rad) > 0.5
        return facing and self.gap_m(pose) <= CONTACT_M

    def report(self, pose: Pose, moving: bool, time_s: float) -> tuple[Battery, ...]:
        elapsed_s = time_s - self._reported_s
        if elapsed_s < REPORT_S:
            return ()
        self._reported_s = time_s
        if self.dock_m:
            span_s = CHARGING_S if self.touches(pose) else -(DRIVING_S if moving else STANDING_S)
            self.share = min(max(self.share + elapsed_s / span_s, 0.0), 1.0)
        return (Battery(self.share, self.touches(pose)),)

    def steer(self, pose: Pose, leave: bool) -> WantedVelocity | None:
        """Straight in, or backwards out; None when done."""
        assert self.dock_m
        if leave:
            return WantedVelocity(-CREEP_M_S, 0.0) if self.gap_m(pose) < DOCK_GAP_M else None
        if self.touches(pose):
            return None
        heading_rad = math.atan2(self.dock_m[1] - pose.y_m, self.dock_m[0] - pose.x_m)
        error_rad = math.remainder(heading_rad - pose.yaw_rad, math.tau)
        return WantedVelocity(
            CREEP_M_S * (abs(error_rad) < 0.2), max(-1.0, min(1.0, 2 * error_rad))
        )
