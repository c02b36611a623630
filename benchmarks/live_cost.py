"""What the live stack costs over ROS: `python -m benchmarks.live_cost`.

CPU and memory are those of `bci-robot start` and all its nodes, at 8 channels and 250 Hz, with the
page served, the session recorded and a simulated person who keeps asking. No browser is counted.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import psutil
from scipy import stats

from bci_robot.config.settings_file import changed
from bci_robot.messages import navigation as nav
from bci_robot.messages.dialogue import Selection
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Component
from bci_robot.stack.nodes import nodes_for
from bci_robot.stack.pulse import Pulse
from benchmarks.ros_rig import Rig, isolated, person_settings

LIVE = {
    "simulation.ask": "kitchen,bedroom",
    "simulation.repeat": True,
    "simulation.strength": 3,
    "page.serve": True,
    "page.port": 0,
    "record": True,
    "user": "benchmark",
}
# What `bci-robot start` runs, with settings that only the product may set.
START = """
import contextlib, signal, sys
from bci_robot.cli.stack_options import run_stack
from bci_robot.config.settings import Settings
signal.signal(signal.SIGTERM, signal.default_int_handler)
with contextlib.suppress(KeyboardInterrupt):
    run_stack(Settings.model_validate_json(sys.argv[1]), over_ros=True)
"""
AIM_S = 0.05
WARM_UP_S = 20


class InstantRobot(Component):
    """Notes when each goal comes, and is there at once."""

    subscribes = (nav.NavigateGoal,)
    publishes = (nav.GoalReply, nav.GoalResult, nav.Odometry)

    def __init__(self, period_s):
        self.period_s = period_s
        self.goals_s = []
        self._pose = nav.Pose(1.8, 2.6)

    def handle(self, goal, now_s):
        self.goals_s.append(time.perf_counter())
        self._pose = goal.pose
        return nav.GoalReply(goal.id, "accepted"), nav.GoalResult(goal.id, "succeeded")

    def tick(self, now_s):
        return (nav.Odometry(self._pose, time_s=now_s),)


def latency(settings, n_errands, speed):
    """From the taking of the last sample that "yes" needed to the goal's arrival at Nav2."""
    settings = changed(settings, {"simulation.speed": speed, "link_timeout_s": 3})
    robot = InstantRobot(0.1 * speed)
    with isolated():
        from bci_robot.ros.adapters.mock_perception import MockPerception
        from bci_robot.ros.adapters.nav2_server import Nav2Server

        rig = Rig(settings, [r for r in nodes_for(settings) if r != "mock_robot"], [Selection])
        rig.components = [robot, Pulse("mock_robot", 0.1 * speed)]
        rig.adapters = lambda node: [Nav2Server(node, Wiring()), MockPerception(node, Wiring())]
        with rig:
            rig.wait(lambda: len(robot.goals_s) >= n_errands, 60 * n_errands)
            rig.run(0.2)
    yeses = [
        (at_s, m.time_s / speed) for at_s, m in rig.watcher.heard[Selection] if m.cell == "yes"
    ]
    pairs = [(goal_s, max(y for y in yeses if y[1] < goal_s)) for goal_s in robot.goals_s]
    _spread("last sample to selection", [heard_s - taken_s for _, (heard_s, taken_s) in pairs])
    _spread("last sample to goal", [goal_s - taken_s for goal_s, (_, taken_s) in pairs])


def _spread(name, seconds):
    p50, p99, worst = 1000 * np.percentile(seconds, [50, 99, 100])
    n_late = sum(each > AIM_S for each in seconds)
    most = stats.binomtest(n_late, len(seconds), alternative="less").proportion_ci().high
    print(
        f"{name}, {len(seconds)} errands: median {p50:.1f} ms, p99 {p99:.1f}, max {worst:.1f}; "
        f"{n_late} over {1000 * AIM_S:.0f} ms (95 % bound {most:.1%})"
    )


def footprint(settings, seconds):
    command = [sys.executable, "-c", START, settings.model_dump_json()]
    with subprocess.Popen(command) as stack:
        try:
            parent = psutil.Process(stack.pid)
            while len(parent.children()) < len(nodes_for(settings)) and stack.poll() is None:
                time.sleep(0.5)
            time.sleep(WARM_UP_S)
            named = {"supervisor": parent} | {each.cmdline()[3]: each for each in parent.children()}
            before = {name: _cpu_s(each) for name, each in named.items()}
            time.sleep(seconds)
            rows = {
                name: (100 * (_cpu_s(each) - before[name]) / seconds, *_memory_mb(each))
                for name, each in named.items()
            }
        finally:
            stack.terminate()
    rows["all"] = tuple(np.sum(list(rows.values()), axis=0))
    print(f"{'':12} {'% of a core':>12} {'PSS MB':>8} {'RSS MB':>8}")
    for name, (cpu, pss_mb, rss_mb) in rows.items():
        print(f"{name:12} {cpu:12.1f} {pss_mb:8.0f} {rss_mb:8.0f}")
    print("PSS counts a shared page once in all; RSS counts it once in each process.")


def help_time():
    command = [str(Path(sys.executable).with_name("bci-robot")), "--help"]
    seconds = timeit.repeat(
        lambda: subprocess.run(command, check=True, capture_output=True), number=1, repeat=20
    )
    print(f"bci-robot --help, 20 runs: median {np.median(seconds):.2f} s, max {max(seconds):.2f}")


def _cpu_s(process):
    return sum(process.cpu_times()[:2])


def _memory_mb(process):
    memory = process.memory_full_info()
    return memory.pss / 1e6, memory.rss / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errands", type=int, default=200, help="for the latency; 0 skips it")
    parser.add_argument(
        "--seconds", type=float, default=60, help="for CPU and memory; 0 skips them"
    )
    parser.add_argument(
        "--speed", type=float, default=1, help="for the latency: more pace, and so more load"
    )
    args = parser.parse_args()
    help_time()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BCI_ROBOT_DATA"] = folder
        settings = person_settings(folder, LIVE)
        if args.seconds:
            footprint(settings, args.seconds)
        if args.errands:
            latency(settings, args.errands, args.speed)


if __name__ == "__main__":
    main()
