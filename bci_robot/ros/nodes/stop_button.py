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


class StopButton:
    """A context in which `press` sends stop at once, and `answers` says who has it."""

    def __init__(self, wait_s: float) -> None:
        if reason := runtime_reason():
            raise BciRobotError(f"{reason} Without ROS, use the page's stop button.")
        self._wait_s = wait_s
        self._senders: list[Any] = []
        self._closing = ExitStack()

    def __enter__(self) -> "StopButton":
        from bci_robot.ros.launching.isolation import loopback_variables, running_domains

        for variables in [*map(loopback_variables, running_domains()), {}]:
            sender = subprocess.Popen(
                [sys.executable, "-m", __name__, str(self._wait_s)],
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


def _serve(wait_s: float) -> None:
    """Send a stop whenever standard input speaks, and answer 1 if a gate has it, else 0."""
    import rclpy
    from rclpy.duration import Duration
    from rclpy.signals import SignalHandlerOptions
    from std_msgs.msg import String

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    rclpy.init(args=list(NO_LOG_FILE), signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("bci_stop", enable_rosout=False, start_parameter_services=False)
    publisher = node.create_publisher(String, TOPIC, 10)
    presses = sys.stdin.fileno()
    while os.read(presses, 64):
        deadline_s, n_told, heard = time.monotonic() + wait_s, 0, False
        while not heard and time.monotonic() < deadline_s:
            listeners = node.get_subscriptions_info_by_topic(TOPIC)
            if (n_listeners := publisher.get_subscription_count()) != n_told:
                publisher.publish(String(data="command"))
                n_told = n_listeners
            if any(each.node_name == _GATE for each in listeners) and n_told >= len(listeners):
                heard = publisher.wait_for_all_acked(Duration(nanoseconds=100_000_000))
            if not heard and select([presses], [], [], 0.01)[0]:
                break  # for a newer press
        if heard or time.monotonic() >= deadline_s:
            print(int(heard), end="", flush=True)


if __name__ == "__main__":
    _serve(float(sys.argv[1]))
