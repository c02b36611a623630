"""Several ROS nodes in the test's own process, spun in turn."""

import time
from contextlib import ExitStack

import psutil

from bci_robot.config.settings import Settings
from bci_robot.ros.wiring import namespace_arguments

PATIENT = {"link_timeout_s": 5.0}
"""So that a loaded machine does not end an errand."""


class LocalNodes(ExitStack):
    def __init__(self):
        super().__init__()
        self._inboxes = []

    def open(self, *arguments):
        from bci_robot.ros.nodes.stack_node import opened

        node, inbox = self.enter_context(opened(f"local_{len(self._inboxes)}", arguments))
        self._inboxes.append(inbox)
        return node

    def loop(self, *components, adapters=lambda node: (), node_name="", peers=(), namespace=""):
        from bci_robot.ros.nodes.stack_node import NodeLoop

        node = self.open(*namespace_arguments(namespace))
        return self.enter_context(
            NodeLoop(node, Settings(), components, adapters(node), node_name, peers)
        )

    def until(self, condition, repeating=lambda: None, seconds=60):
        deadline_s = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline_s, "waited in vain"
            repeating()
            for inbox in self._inboxes:
                inbox.spin_once(0.005)

    def spin(self, seconds):
        end_s = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end_s)


def wait_for(condition, seconds=120):
    deadline_s = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline_s, "waited in vain"
        time.sleep(0.02)
    return result


def marked_processes(mark):
    """The live processes that inherited this value of BCI_ROBOT_DATA, but this one."""
    found = []
    for process in psutil.process_iter(["environ"]):
        inherited = (process.info["environ"] or {}).get("BCI_ROBOT_DATA")
        if inherited == str(mark) and process.pid != psutil.Process().pid:
            found.append(process)
    return found
