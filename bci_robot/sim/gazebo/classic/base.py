"""A base whose pose, contacts and laser come from Gazebo."""

import math
import os
import select
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from bci_robot.home.floor import ROBOT_RADIUS_M
from bci_robot.home.home import Home
from bci_robot.messages.navigation import BaseVelocity, Pose
from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo.classic.install import prepare
from bci_robot.sim.gazebo.world import as_text, world_tree
from bci_robot.sim.robot.base import BaseState

START_S = 120.0
STEP_S = 30.0
WAIT_S = 0.03
"""How long a read may block. Any longer, and the other parts in the process would miss a beat."""
_AT_REST = 0.005


class GazeboBase:
    def __init__(self, home: Home) -> None:
        self._home = home
        self._closing = ExitStack()
        self._received = b""
        self._deadline_s = 0.0
        self._state: BaseState | None = None
        self._driven_m = 0.0
        self._contacts = 0

    def open(self) -> BaseState:
        installation, bridge = prepare()
        with ExitStack() as closing:
            scratch = tempfile.TemporaryDirectory(prefix="run-", dir=installation.folder)
            folder = Path(closing.enter_context(scratch))
            world = folder / "world.sdf"
            world.write_text(_world_with_robot(self._home), encoding="utf-8")
            self._log = folder / "log"
            self._process = closing.enter_context(
                subprocess.Popen(
                    installation.command(*map(installation.inside, (bridge, world))),
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=closing.enter_context(self._log.open("wb")),
                    env=installation.environment(folder),
                    bufsize=0,
                    start_new_session=True,
                )
            )
            closing.callback(self._process.kill)
            self._deadline_s = time.monotonic() + START_S
            while (state := self.read()) is None:
                pass
            self._closing = closing.pop_all()
        return state

    def step(self, command: BaseVelocity, seconds: float) -> None:
        assert self._process.stdin
        self._deadline_s = time.monotonic() + STEP_S
        line = f"{command.linear_m_s:f} {command.angular_rad_s:f} {seconds:f}\n"
        with suppress(BrokenPipeError):  # The next read says why.
            self._process.stdin.write(line.encode())

    def read(self) -> BaseState | None:
        assert self._process.stdout
        if select.select([self._process.stdout], [], [], WAIT_S)[0]:
            if not (more := os.read(self._process.stdout.fileno(), 65536)):
                raise self._failure("ended")
            self._received += more
        line, whole, rest = self._received.partition(b"\n")
        if not whole:
            if time.monotonic() > self._deadline_s:
                raise self._failure("stopped answering")
            return None
        self._received = rest
        state, before = _parse(line), self._state or _parse(line)
        self._contacts += state.touching and not (self._state and before.touching)
        self._driven_m += math.hypot(
            state.pose.x_m - before.pose.x_m, state.pose.y_m - before.pose.y_m
        )
        self._state = state
        return state

    def close(self) -> None:
        self._closing.close()
        if self._state:
            summary = f"drove {self._driven_m:.1f} m; contacts with walls or furniture"
            print(f"Gazebo: {summary}: {self._contacts}", file=sys.stderr, flush=True)
            self._state = None

    def _failure(self, what: str) -> BciRobotError:
        last = self._log.read_text(errors="replace").strip().rpartition("\n")[2][-200:]
        return BciRobotError(
            f"Gazebo {what}{f' ({last})' if last else ''}. Start again, or use --robot mock."
        )


def _world_with_robot(home: Home) -> str:
    sdf = world_tree(home, "classic")
    robot = ElementTree.parse(Path(__file__).with_name("robot.sdf")).getroot()[0]
    start = home.start_pose()
    next(robot.iter("pose")).text = f"{start.x_m} {start.y_m} 0 0 0 {start.yaw_rad}"
    sdf[0].append(robot)
    return as_text(sdf)


def _parse(line: bytes) -> BaseState:
    x_m, y_m, yaw_rad, linear, angular, touching, *ranges = map(float, line.split())
    ranges_m = np.minimum(ranges, 100.0)
    bearings_rad = np.linspace(-math.pi / 2, math.pi / 2, len(ranges))
    ahead_m, aside_m = ranges_m * np.cos(bearings_rad), ranges_m * np.sin(bearings_rad)
    in_lane = abs(aside_m) < ROBOT_RADIUS_M
    room_m = ahead_m[in_lane] - np.sqrt(ROBOT_RADIUS_M**2 - aside_m[in_lane] ** 2)
    if max(abs(linear), abs(angular)) < _AT_REST:
        linear = angular = 0.0
    return BaseState(
        Pose(x_m, y_m, yaw_rad),
        linear,
        angular,
        bool(touching),
        float(room_m.min(initial=math.inf)),
    )
