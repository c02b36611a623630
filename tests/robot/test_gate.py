import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.messages.errands import Heartbeat, Steering, Stop
from bci_robot.messages.navigation import BaseVelocity, WantedVelocity
from bci_robot.messages.nodes import Alive
from bci_robot.robot.gate import Gate

STILL = BaseVelocity(0, 0)


class Bench:
    def __init__(self, idle_first=True):
        self.gate, self.now_s = Gate(0.35, 0.5, 1.5), 0.0
        self.gate.start(0.0)
        if idle_first:
            self.send(Heartbeat(), Alive("tasks"))

    def send(self, *messages):
        out = [each for message in messages for each in self.gate.handle(message, self.now_s)]
        return [each for each in out if isinstance(each, BaseVelocity)]

    def wait(self, seconds, *repeated):
        sent = []
        for _ in range(round(seconds / 0.05)):
            self.now_s += 0.05
            sent += self.send(*repeated)
            sent += [each for each in self.gate.tick(self.now_s) if isinstance(each, BaseVelocity)]
        return sent

    def passes(self):
        return self.send(WantedVelocity(0.3, 0.1)) == [BaseVelocity(0.3, 0.1)]


def signals(id):
    return [Heartbeat(id), Alive("tasks"), Steering(id)]


@pytest.fixture
def bench():
    bench = Bench()
    bench.send(*signals("a"))
    assert bench.passes()
    return bench


@pytest.mark.parametrize("missing", range(3))
def test_it_opens_only_on_all_three_signals(missing):
    bench = Bench(idle_first=False)
    bench.send(Heartbeat(), Alive("decoder"))
    bench.send(*[each for index, each in enumerate(signals("a")) if index != missing])
    assert not bench.passes()


def test_stop_sends_zero_at_once_and_only_a_new_task_reopens(bench):
    assert bench.send(Stop("key")) == [STILL]
    bench.wait(2, *signals("a"))
    assert not bench.passes()
    bench.send(*signals("b"))
    assert bench.passes()
    bench.send(*signals("a"))
    assert not bench.passes()


@pytest.mark.parametrize("lost", [0, 1])
def test_a_lapse_gives_zero_within_half_a_second_and_bars_the_task(bench, lost):
    others = [each for index, each in enumerate(signals("a")) if index != lost]
    assert bench.wait(0.45, *others, WantedVelocity(0.3, 0))[-1] == STILL
    bench.wait(1, *signals("a"))
    assert not bench.passes()


def test_a_gap_counts_even_if_the_gate_itself_was_frozen(bench):
    bench.now_s += 5
    bench.send(*signals("a"))
    assert not bench.passes()


def test_a_pause_holds_the_robot_without_barring_the_task(bench):
    assert bench.send(Heartbeat("a", paused=True)) == [STILL]
    assert not bench.passes()
    bench.send(Heartbeat("a"))
    assert bench.passes()


def test_a_task_that_the_heartbeat_dropped_cannot_come_back(bench):
    bench.send(Heartbeat(), *signals("a"))
    assert not bench.passes()


def test_a_restarted_gate_does_not_trust_a_task_already_under_way():
    bench = Bench(idle_first=False)
    bench.wait(1, *signals("a"))
    assert not bench.passes()
    bench.send(*signals("b"))
    assert bench.passes()


def test_an_old_goal_cannot_ride_on_a_new_task(bench):
    bench.send(Heartbeat("b"))
    assert not bench.passes()


def test_stale_steering_shuts_it(bench):
    bench.wait(0.5, Heartbeat("a"), Alive("tasks"))
    assert not bench.passes()


def test_a_silent_navigator_gives_zero_and_then_the_gate_leaves_the_base_alone(bench):
    sent = bench.wait(0.45, *signals("a"))
    assert set(sent) == {STILL}
    bench.wait(1, *signals("a"))
    assert bench.wait(1, *signals("a")) == []


def test_closing_sends_zero(bench):
    assert STILL in bench.gate.close(bench.now_s)


@given(st.floats(), st.floats())
def test_any_command_comes_out_finite_limited_and_on_the_same_curve(linear, angular):
    bench = Bench()
    (out,) = bench.send(*signals("a"), WantedVelocity(linear, angular))
    assert abs(out.linear_m_s) <= 0.5 + 1e-9 and abs(out.angular_rad_s) <= 1.5 + 1e-9
    if not math.isfinite(linear) or not math.isfinite(angular):
        assert out == STILL
    elif 1e-6 < math.hypot(linear, angular) < 1e300:
        turn = math.atan2(out.angular_rad_s, out.linear_m_s)
        assert turn == pytest.approx(math.atan2(angular, linear))


@given(st.lists(st.sampled_from(["a", "b", "c", "", "stop", "gap"]), max_size=25))
def test_no_order_of_events_revives_an_ended_task(events):
    bench, ended, named = Bench(), {""}, ""
    for event in events:
        if event == "stop":
            bench.send(Stop())
        elif event == "gap":
            bench.wait(0.4)
        if event != named:
            ended.add(named)
        if event not in ("stop", "gap"):
            named = event
        bench.send(*signals(named))
        assert bench.passes() == (named not in ended)
