"""How soon the base is told to stop, over real ROS: `python -m benchmarks.stop`.

Times are to the first zero on `cmd_vel`, and to the first odometry at rest. The mock base is
stepped ten times a second, which the second figure includes. With `--nav2`, the sourced
Nav2 drives the laser robot instead.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.errands import Stop, TaskRequest
from bci_robot.messages.navigation import Odometry
from bci_robot.ros.launching.interfaces import activate
from bci_robot.ros.launching.supervisor import started
from bci_robot.stack.nodes import ROBOT_SIDE, nodes_for
from benchmarks.nav2_answers import ROOMS
from benchmarks.nav2_rig import KILL_ORDER, real_nav2
from benchmarks.ros_rig import Rig, isolated, person_settings, still_since

WATCH_S = 3.0
EAGER_PERSON = {
    "simulation.ask": "kitchen,bedroom",
    "simulation.repeat": True,
    "simulation.strength": 3,
}
# Shared memory would carry messages round the cut.
ACROSS_A_WIRE = {"FASTDDS_BUILTIN_TRANSPORTS": "UDPv4", "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET"}


def stops(rig, n_stops, places):
    chance = random.Random(0)
    to_zero_ms, to_rest_ms = [], []
    while len(to_zero_ms) < n_stops:
        task_id = rig.ask("go", places[len(to_zero_ms) // 20 % len(places)])
        if rig.await_motion(task_id):
            rig.run(chance.uniform(0, 0.1))
            if still_since(rig.commands) is None:
                zero_s, rest_s = time_to_stop(rig, lambda: rig.send(Stop("benchmark")))
                to_zero_ms.append(1000 * zero_s)
                to_rest_ms.append(1000 * rest_s)
        rig.send(Stop("benchmark"))
        if rig.result(task_id).outcome == "succeeded":
            places = (*places[1:], places[0])
    for name, values in (("zero on cmd_vel", to_zero_ms), ("odometry at rest", to_rest_ms)):
        p50, p99, worst = np.percentile(values, [50, 99, 100])
        print(f"{name}, {len(values)} stops: median {p50:.1f} ms, p99 {p99:.1f}, max {worst:.1f}")
    return np.percentile(to_zero_ms, 99) <= 100


def time_to_stop(rig, act):
    """Seconds from `act` to a zero command (None if there is none), and to rest."""
    acted_s = time.perf_counter()
    act()
    rig.await_rest()
    zero_s = still_since(rig.commands)
    return zero_s and zero_s - acted_s, still_since(rig.speeds) - acted_s


def kills(settings):
    """Each node is killed in mid-errand, with no supervisor to end the others, then restarted."""
    passed = True
    for node_name in nodes_for(settings):
        if node_name != "mock_robot":  # it is the base
            with isolated(), Rig(settings, nodes_for(settings), watch=[TaskRequest]) as rig:
                passed &= outage(
                    rig,
                    f"kill {node_name}",
                    lambda node_name=node_name: rig.kill(node_name),
                    lambda node_name=node_name: (rig.start(node_name), rig.await_alive(node_name)),
                )
    return passed


def server_kills(rig):
    """Each of Nav2's nodes is killed while the robot drives at speed. The launch restarts it."""
    passed = True
    for name in ("tasks", *KILL_ORDER, "lifecycle_manager"):
        while rig.do("go", "armchair").outcome != "succeeded":
            rig.run(1.0)
        rig.ask("go", "bedroom")
        rig.wait(lambda: rig.of(Odometry)[-1].linear_m_s > 0.4)
        passed &= interrupt(rig, f"kill {name}", lambda name=name: rig.kill(name), lambda: None)
    return passed


def user_side_kills(settings):
    passed = True
    with real_nav2(settings.link_timeout_s, calls=False) as rig:
        for name in nodes_for(settings):
            with started(settings, nodes_for(settings), {}) as nodes:
                passed &= outage(rig, f"kill {name}", nodes[name].process.kill, lambda: None)
    return passed


def errands(rig):
    """Ten in a row, of every kind that ends by itself."""
    asked = [
        ("go", "table"),
        ("find", "cup"),
        ("go", "bedroom"),
        ("help", "carer"),
        ("go", "middle"),
    ]
    passed = True
    for kind, target in 2 * asked:
        began_s = time.perf_counter()
        result = rig.do(kind, target)
        took_s = time.perf_counter() - began_s
        print(f"{kind} {target}: {result.outcome} {result.reason} in {took_s:.0f} s")
        passed &= result.outcome == "succeeded"
    return passed


def with_nav2(args, folder):
    passed = []
    if args.only != "user-side":
        with real_nav2(Settings().link_timeout_s) as rig:
            rig.do("go", "armchair")
            if args.only in (None, "errands"):
                passed.append(errands(rig))
            if args.only in (None, "stops"):
                passed.append(stops(rig, args.stops, ("bedroom", "armchair")))
            if args.only in (None, "kills"):
                passed.append(server_kills(rig))
    if args.only in (None, "user-side"):
        person = EAGER_PERSON | {"simulation.ask": "bedroom,table", "home": str(ROOMS)}
        settings = changed(person_settings(folder, person), {"robot.kind": "nav2"})
        passed.append(user_side_kills(settings))
    return all(passed)


def outage(rig, name, begin, end):
    rig.wait(lambda: rig.speeds and rig.speeds[-1][1], 300)
    rig.run(1.0)
    rig.await_motion()
    return interrupt(rig, name, begin, end)


def interrupt(rig, name, begin, end):
    n_requests = len(rig.of(TaskRequest))
    zero_s, rest_s = time_to_stop(rig, begin)
    rested = len(rig.speeds)
    rig.run(1.0)
    end()
    rig.run(WATCH_S)
    # The person may by now have confirmed a new errand, which may move the robot.
    asked_s = min((at_s for at_s, _ in rig.watcher.heard[TaskRequest][n_requests:]), default=np.inf)
    resumed = any(moves and at_s < asked_s for at_s, moves in rig.speeds[rested:])
    zero = f"zero on cmd_vel {zero_s:.3f} s" if zero_s else "the base's own time-out"
    print(f"{name}: {zero}, at rest {rest_s:.3f} s, {'RESUMED' if resumed else 'no resumption'}")
    return (zero_s or rest_s) <= 0.5 and not resumed


def cut_link(settings):
    """The robot's side runs here, the user's in another namespace, joined by a veth pair."""
    activate()
    command = ["unshare", "--net", *_component("user-side"), settings.model_dump_json()]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as user:
        user.stdout.readline()
        _ip("link set lo up", f"link add robot type veth peer name user netns {user.pid}")
        _ip("address add 10.77.0.1/24 dev robot", "link set robot up")
        user.stdin.write(b"wired\n")
        user.stdin.flush()
        with Rig(settings, ROBOT_SIDE, watch=[TaskRequest]) as rig:
            return outage(
                rig,
                "cut the link",
                lambda: _ip("link set robot down"),
                lambda: (_ip("link set robot up"), rig.await_alive("dialogue")),
            )


def user_side(settings):
    print("in a namespace", flush=True)
    sys.stdin.readline()
    _ip("link set lo up", "address add 10.77.0.2/24 dev user", "link set user up")
    with started(
        settings,
        [node_name for node_name in nodes_for(settings) if node_name not in ROBOT_SIDE],
        {},
    ):
        sys.stdin.read()
    return True


def in_namespaces(settings):
    """Nothing in them can reach a real interface."""
    as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
    command = ["unshare", "--net", *as_root, *_component("robot-side"), settings.model_dump_json()]
    variables = {k: v for k, v in os.environ.items() if not k.startswith(("ROS_", "FAST"))}
    return subprocess.run(command, env=variables | ACROSS_A_WIRE).returncode == 0


def _component(name):
    return [sys.executable, "-m", "benchmarks.stop", f"--{name}"]


def _ip(*commands):
    for command in commands:
        subprocess.run(["ip", *command.split()], check=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=200)
    parser.add_argument("--only", choices=("stops", "kills", "link", "errands", "user-side"))
    parser.add_argument("--nav2", action="store_true", help="which errands and user-side need")
    for side in ("--robot-side", "--user-side"):
        parser.add_argument(side, type=Settings.model_validate_json, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.only in (("link",) if args.nav2 else ("errands", "user-side")):
        parser.error(f"--only {args.only} runs {'without' if args.nav2 else 'with'} --nav2")
    if args.robot_side or args.user_side:
        return cut_link(args.robot_side) if args.robot_side else user_side(args.user_side)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BCI_ROBOT_DATA"] = folder
        if args.nav2:
            return with_nav2(args, folder)
        passed = []
        if args.only in (None, "stops"):
            with isolated(), Rig(Settings(), ROBOT_SIDE, calls=True) as rig:
                passed.append(stops(rig, args.stops, ("kitchen", "bedroom", "armchair")))
        if args.only != "stops":
            settings = person_settings(folder, EAGER_PERSON)
            passed += [kills(settings)] if args.only != "link" else []
            passed += [in_namespaces(settings)] if args.only != "kills" else []
    return all(passed)


if __name__ == "__main__":
    sys.exit(not main())
