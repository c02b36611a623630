"""Holds the gate open for an operator, in the ROS graph of this shell."""

import signal
import uuid
from collections.abc import Callable

from bci_robot.config.settings import Settings
from bci_robot.robot.take_over import TakeOverRequest
from bci_robot.ros.nodes.stack_node import NodeLoop, opened
from bci_robot.ros.wiring import namespace_arguments
from bci_robot.runtime.errors import BciRobotError


def take_over(seconds: float, wait_s: float, namespace: str, granted: Callable[[], None]) -> str:
    """Returns why it ended; "" after Ctrl-C."""
    request, interrupts = TakeOverRequest(uuid.uuid4().hex, seconds), []
    before = signal.signal(signal.SIGINT, lambda *_: interrupts.append(True))
    try:
        with (
            opened("bci_take_over", namespace_arguments(namespace)) as (node, _),
            NodeLoop(node, Settings(), [request]) as loop,
        ):
            if not loop.run(wait_s, lambda: request.granted or bool(interrupts)):
                raise BciRobotError(
                    "No gate answered. Start robot.launch.py, and check ROS_DOMAIN_ID and "
                    "--namespace."
                )
            if request.granted and not request.ended:
                granted()
            loop.run(until=lambda: bool(interrupts))
    finally:
        signal.signal(signal.SIGINT, before)
    return request.ended
