"""How soon Stop cancels a lab's action, over real ROS: `python -m benchmarks.skills`.

The dialogue, the tasks and the gate are processes. This one plays the decoder and the lab, so it
times from publishing the selection of Stop to the cancel's arrival at the action's server.
"""

import argparse
import random
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import AlarmStatus, DialogueStatus, Offer, Selection
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.runtime.component import Component
from bci_robot.stack.pulse import Pulse
from benchmarks.ros_rig import Rig, isolated

HOME = """
version: 2
walls_m: [[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]]
places: {den: {at_m: [1, 1]}}
skills:
  all_three:
    steps:
      - service: lab/lock
        type: test_msgs/srv/BasicTypes
        fields: {bool_value: true, int8_value: -3}
      - {action: lab/count, type: test_msgs/action/Fibonacci, fields: {order: 5}}
      - topic: lab/lamp
        type: test_msgs/msg/Nested
        fields: {basic_types_value: {float32_value: 2}}
  endless:
    steps:
      - {action: lab/count, type: test_msgs/Fibonacci, fields: {order: 0}, cancel_s: 3}
menu: [all_three, endless]
"""


class Lab:
    """A lab's own node. A goal of order 0 runs until it is cancelled."""

    def __init__(self, node):
        from rclpy.action import GoalResponse
        from std_msgs.msg import Bool
        from test_msgs.action import Fibonacci
        from test_msgs.msg import Nested
        from test_msgs.srv import BasicTypes

        from bci_robot.ros.adapters.actions import serve

        self.heard, self.allowed = [], []
        """(time, kind, content) of each call, and (time, value) of the motion interlock."""
        self.obeys, self.running = True, None
        self._result = Fibonacci.Result
        serve(node, Fibonacci, "lab/count", lambda _: GoalResponse.ACCEPT, self._run, self._cancel)
        node.create_service(BasicTypes, "lab/lock", self._answer)
        node.create_subscription(Nested, "lab/lamp", lambda sent: self._note("topic", sent), 10)
        node.create_subscription(Bool, "bci/motion_allowed", self._obey, 10)

    def end(self, status):
        self.running.end(status, self._result())
        self.running = None

    def _note(self, kind, content):
        self.heard.append((time.perf_counter(), kind, content))

    def _obey(self, message):
        self.allowed.append((time.perf_counter(), message.data))

    def _answer(self, request, response):
        self._note("service", request)
        return response

    def _run(self, handle):
        from bci_robot.ros.adapters.actions import Served

        self._note("action", handle.request)
        self.running = Served(handle)
        if handle.request.order:
            self.end("succeeded")

    def _cancel(self, _handle):
        from rclpy.action import CancelResponse

        self._note("cancel", None)
        return CancelResponse.ACCEPT if self.obeys else CancelResponse.REJECT


class LabRig(Rig):
    def __init__(self, home, link_timeout_s):
        robot = {"kind": "nav2", "speak": False}
        settings = Settings(
            home=str(home), record=False, link_timeout_s=link_timeout_s, robot=robot
        )
        super().__init__(
            settings, ["dialogue", "tasks", "gate"], (Offer, DialogueStatus, AlarmStatus)
        )
        decoder = Component()
        decoder.publishes = (Selection, InputStatus, SetupStatus)
        pulses = [Pulse(name) for name in ("acquisition", "decoder", "stimulus")]
        self.components = [decoder, *pulses]

    def select(self, cell):
        """As soon as it is on offer. Gives the time at which the selection was published."""
        self.wait(
            lambda: any(each.id == cell for offer in self.of(Offer)[-1:] for each in offer.cells)
        )
        selected_s = time.perf_counter()
        self.send(Selection(self.of(Offer)[-1].id, cell))
        return selected_s

    def start_endless(self):
        self.select("endless")
        self.select("yes")
        self.wait(lambda: self.lab.running and self.lab.allowed[-1][1])

    def stop(self):
        """Seconds from the selection to the cancel, and to the interlock's false."""
        selected_s = self.select("stop")
        self.wait(lambda: self.lab.heard[-1][1] == "cancel" and not self.lab.allowed[-1][1])
        dropped_s = min(at_s for at_s, value in self.lab.allowed if at_s > selected_s and not value)
        return self.lab.heard[-1][0] - selected_s, dropped_s - selected_s


@contextmanager
def lab_rig(folder, link_timeout_s):
    (home := Path(folder) / "home.yaml").write_text(HOME, encoding="utf-8")
    with LabRig(home, link_timeout_s) as rig:
        rig.lab = Lab(rig.node)
        rig.send(InputStatus(True), SetupStatus("use"))
        rig.select("wake")
        rig.wait(lambda: rig.lab.allowed)
        yield rig


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=30)
    n_stops, chance, times_ms = parser.parse_args().stops, random.Random(0), []
    with isolated(), tempfile.TemporaryDirectory() as folder, lab_rig(folder, 2.0) as rig:
        for _ in range(n_stops):
            rig.start_endless()
            rig.run(chance.uniform(0.1, 0.3))
            times_ms.append(1000 * np.array(rig.stop()))
            rig.run(0.02)
            rig.lab.end("canceled")
    for name, values in zip(("cancel", "interlock false"), np.transpose(times_ms), strict=True):
        print(f"{name}, {n_stops} stops: median {np.median(values):.1f} ms, max {max(values):.1f}")
    return int(np.max(times_ms) > 100)


if __name__ == "__main__":
    raise SystemExit(main())
