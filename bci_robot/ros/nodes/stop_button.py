"""Sends stop to every ROS graph that this user's robots may be in.

A process can hold only one DDS profile, so each graph gets a process: this module, run as a script.
"""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from select import select
from typing import Any

from bci_robot.ros.launching.environment import NO_LOG_FILE, child_environment, runtime_reason
from bci_robot.runtime.errors import BciRobotError

TOPIC = "bci/stop"
_GATE = "bci_gate"
_STARTING_S = 30.0
_OTHERS_S = 1.0
"""How long to look for more gates, when the first was in a namespace."""


class StopButton:
    """A context in which `press` sends stop at once, and `answers` says who has it."""

    def __init__(self, wait_s: float, namespace: str = "") -> None:
        """Without a namespace, the gates in all namespaces are told."""
        if reason := runtime_reason():
            raise BciRobotError(f"{reason} Without ROS, use the page's stop button.")
        self._wait_s, self._namespace = wait_s, namespace
        self._senders: list[Any] = []
        self._closing = ExitStack()

    def __enter__(self) -> "StopButton":
        from bci_robot.ros.launching.isolation import loopback_variables, running_domains

        for variables in [*map(loopback_variables, running_domains()), {}]:
            sender = subprocess.Popen(
                [sys.executable, "-m", __name__, str(self._wait_s), self._namespace],
                env={**child_environment(), **variables},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
            )
            self._senders.append(self._closing.enter_context(sender))
            self._closing.callback(sender.terminate)
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def press(self) -> None:
        for sender in self._senders:
            with suppress(BrokenPipeError):
                sender.stdin.write(b"!")

    def answers(self, unless_readable: Sequence[Any] = ()) -> Iterator[bool]:
        """For each graph as it answers, whether a gate has acknowledged the stop."""
        waiting = [sender.stdout for sender in self._senders]
        while waiting:
            ready = select([*waiting, *unless_readable], [], [], self._wait_s + _STARTING_S)[0]
            if not ready or ready[0] not in waiting:
                return
            waiting.remove(ready[0])
            yield ready[0].read(64).endswith(b"1")


class _StopLine:
    """The stop topic of one namespace."""

    def __init__(self, node: Any, namespace: str) -> None:
        from std_msgs.msg import String

        self._node, self._topic = node, f"{namespace.rstrip('/')}/{TOPIC}"
        self._publisher = node.create_publisher(String, self._topic, 10)
        self._stop = String(data="command")
        self._n_told = 0
        self.heard = False

    def press(self) -> None:
        self._n_told, self.heard = 0, False

    def tell_newcomers(self) -> None:
        from rclpy.duration import Duration

        listeners = self._node.get_subscriptions_info_by_topic(self._topic)
        if (n_listeners := self._publisher.get_subscription_count()) != self._n_told:
            self._publisher.publish(self._stop)
            self._n_told = n_listeners
        gated = any(each.node_name == _GATE for each in listeners)
        if gated and self._n_told >= len(listeners) and not self.heard:
            self.heard = self._publisher.wait_for_all_acked(Duration(nanoseconds=100_000_000))


def _serve(wait_s: float, only: str) -> None:
    """Send a stop whenever standard input speaks, and answer 1 if every gate has it, else 0."""
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    rclpy.init(args=list(NO_LOG_FILE), signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("bci_stop", enable_rosout=False, start_parameter_services=False)
    first = f"/{only.strip('/')}"
    lines = {first: _StopLine(node, first)}
    presses = sys.stdin.fileno()
    while os.read(presses, 64):
        for line in lines.values():
            line.press()
        deadline_s, heard = time.monotonic() + wait_s, False
        while time.monotonic() < deadline_s:
            gates = {space for name, space in node.get_node_names_and_namespaces() if name == _GATE}
            gates = {first} if only else gates
            lines |= {space: _StopLine(node, space) for space in gates - set(lines)}
            for line in lines.values():
                line.tell_newcomers()
            before, heard = heard, bool(gates) and all(lines[space].heard for space in gates)
            if heard and not before:
                deadline_s = time.monotonic() + (0.0 if first in gates else _OTHERS_S)
            elif before and not heard:
                deadline_s = time.monotonic() + wait_s
            elif select([presses], [], [], 0.01)[0]:
                break  # for a newer press
        else:
            print(int(heard), end="", flush=True)


if __name__ == "__main__":
    _serve(float(sys.argv[1]), sys.argv[2])
