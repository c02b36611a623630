import pytest

from bci_robot.messages.nodes import Alive
from bci_robot.runtime.component import Component
from bci_robot.runtime.loop import Loop
from bci_robot.stack.pulse import Pulse
from tests.support import Tap


class Farewell(Component):
    publishes = (Alive,)

    def close(self, now_s):
        return (Alive("closed"),)


class Broken(Component):
    period_s = 1.0

    def tick(self, now_s):
        return (Alive("undeclared"),)


def test_components_tick_at_their_own_periods():
    tap = Tap(Alive)
    with Loop([Pulse("slow", 1.0), Pulse("quick", 0.25), tap]) as loop:
        assert not loop.run(2)
    assert [at_s for at_s, alive in tap.timed if alive.node_name == "slow"] == [0, 1, 2]
    assert len(tap.timed) == 3 + 9


def test_every_component_is_closed_and_heard_after_an_error():
    tap = Tap(Alive)
    with (
        pytest.raises(TypeError, match="does not declare"),
        Loop([tap, Farewell(), Broken()]) as loop,
    ):
        loop.run(1)
    assert tap.of(Alive) == [Alive("closed")]
