"""Kills each node in mid-errand, and times the next errand: `python -m benchmarks.restarts`.

The stack is the supervised one of `bci-robot start`, at life's pace and with the real time-outs,
and a simulated person uses it from their stored profile. Nothing helps it after a kill.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import psutil

from bci_robot.config.settings_file import changed
from bci_robot.messages.errands import GateStatus, TaskRequest, TaskResult
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.ros.launching.interfaces import activate
from bci_robot.ros.launching.isolation import loopback_variables, running_domains
from bci_robot.runtime.component import Component
from bci_robot.setup.profiles import Profile
from bci_robot.stack.nodes import nodes_for
from benchmarks.live_cost import LIVE, START
from benchmarks.ros_rig import Watcher, person_settings

AIM_S = 30.0


class Carer(Component):
    publishes = (SetupAction,)


class SupervisedStack:
    """Watches a running supervisor's stack from this process."""

    def __init__(self, process, loop, watcher, speed):
        self._process, self._loop, self._watcher, self._speed = process, loop, watcher, speed

    def since(self, kind, time_s):
        return [message for at_s, message in self._watcher.heard[kind] if at_s > time_s]

    def wait(self, condition, seconds=120):
        if not self._loop.run(seconds * self._speed, condition):
            news = [each[-3:] for each in self._watcher.heard.values()]
            raise TimeoutError(f"waited {seconds} s in vain; last heard: {news}")

    def set_up(self):
        self.wait(lambda: any("use" in each.actions for each in self.since(SetupStatus, 0)))
        self._loop.publish(SetupAction("use"))

    def node(self, name):
        for child in self._process.children():
            with suppress(psutil.NoSuchProcess):
                if child.cmdline()[3:4] == [name]:
                    return child
        return None

    def kill_in_mid_errand(self, name):
        """The seconds from its restart until a new errand began, and until one had succeeded."""
        began_s = time.perf_counter()
        self.wait(lambda: any(each.open for each in self.since(GateStatus, began_s)))
        old_id, victim = self.since(GateStatus, began_s)[-1].task_id, self.node(name)
        victim.kill()
        while self.node(name) in (None, victim):
            assert time.perf_counter() - began_s < 300, f"{name} was not restarted"
            self._loop.run(0.1 * self._speed)
        restarted_s = time.perf_counter()

        def succeeded():
            results = self.since(TaskResult, restarted_s)
            return any(each.outcome == "succeeded" and each.id != old_id for each in results)

        self.wait(lambda: self.since(TaskRequest, restarted_s))
        asked_s = time.perf_counter()
        self.wait(succeeded)
        for result in self.since(TaskResult, restarted_s):
            if result.outcome != "succeeded" and result.id != old_id:
                print(f"an errand in between {result.outcome}: {result.reason}", file=sys.stderr)
        reopened = GateStatus(True, "", old_id) in self.since(GateStatus, restarted_s + 3)
        assert not reopened, f"the old errand went on after {name} was restarted"
        return asked_s - restarted_s, time.perf_counter() - restarted_s


@contextmanager
def supervised(settings):
    """The stack of `settings`, whose model is first moved into the user's profile."""
    stored = Profile.of(settings.user).wearing("simulated").model_path(settings.paradigm)
    stored.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(settings.models[0], stored)
    settings, before = changed(settings, {"models": ()}), set(running_domains())
    activate()
    from bci_robot.ros.nodes.stack_node import NodeLoop, opened

    command = [sys.executable, "-c", START, settings.model_dump_json()]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            while not (domains := set(running_domains()) - before):
                assert process.poll() is None, "the stack did not start"
                time.sleep(0.1)
            watcher = Watcher(GateStatus, TaskRequest, TaskResult, SetupStatus)
            with (
                patch.dict(os.environ, loopback_variables(domains.pop())),
                opened("rig") as (node, _),
            ):
                loop = NodeLoop(node, settings, [watcher, Carer()], (), "rig", ["decoder"])
                loop.await_peers()
                with loop:
                    stack = SupervisedStack(process, loop, watcher, settings.simulation.speed)
                    stack.set_up()
                    yield stack
        finally:
            process.terminate()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", default="", help="separated by commas; by default, all")
    parser.add_argument("--speed-up", type=float, default=3, help="of the mock's driving")
    parser.add_argument(
        "--link-timeout", type=float, default=0.35, help="in seconds; a busy machine needs more"
    )
    parser.add_argument("--leds", action="store_true", help="with the firmware in its simulator")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BCI_ROBOT_DATA"] = folder
        changes = {"robot.speed_up": args.speed_up, "page.speak": False}
        # With three places, the errand after a failed one never leads to where the robot is.
        changes["simulation.ask"] = "kitchen,bedroom,living_room"
        changes["link_timeout_s"] = args.link_timeout
        changes["leds.port"] = "simulated" if args.leds else ""
        settings = person_settings(Path(folder), LIVE | changes)
        slowest_s = 0.0
        with supervised(settings) as stack:
            for name in args.nodes.split(",") if args.nodes else nodes_for(settings):
                asked_s, done_s = stack.kill_in_mid_errand(name)
                slowest_s = max(slowest_s, done_s)
                print(
                    f"{name:12} new errand after {asked_s:4.1f} s, done after {done_s:4.1f} s",
                    flush=True,
                )
    print(f"slowest {slowest_s:.1f} s (aim {AIM_S:.0f} s), at a load of {os.getloadavg()[1]:.1f}")
    return int(slowest_s > AIM_S)


if __name__ == "__main__":
    sys.exit(main())
