"""Each node's sign of life."""

from bci_robot.messages.nodes import Alive
from bci_robot.runtime.component import Component, Messages


class Pulse(Component):
    """Says that its node's process is running."""

    publishes = (Alive,)

    def __init__(self, node_name: str, period_s: float = 0.1) -> None:
        self._alive = Alive(node_name)
        self.period_s = period_s

    def start(self, now_s: float) -> Messages:
        self._alive = Alive(self._alive.node_name, now_s)
        return ()

    def tick(self, now_s: float) -> Messages:
        return (self._alive,)
