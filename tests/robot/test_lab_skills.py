import math

import pytest

from bci_robot.messages.calls import Call, CallCancel
from bci_robot.messages.errands import (
    Addressed,
    GateStatus,
    Heartbeat,
    Stop,
    TakeOver,
    TaskProgress,
)
from bci_robot.messages.navigation import SpinGoal
from bci_robot.messages.skills import CancelIgnored, MotionAllowed, RobotSpeech
from bci_robot.sim.robot.household import MockServers
from tests.robot.rig import Rig
from tests.robot.skilled_home import skilled_home
from tests.support import Tap


@pytest.fixture
def tap():
    return Tap(Call, CallCancel, CancelIgnored, MotionAllowed, RobotSpeech)


@pytest.fixture
def rig(tmp_path, tap):
    with Rig(skilled_home(tmp_path), others=[tap]) as rig:
        yield rig


def waving(rig):
    id = rig.ask("skill", "wave")
    rig.run(1)
    return id


def test_a_lab_s_steps_chain_with_ours_and_show_their_progress(rig, tap):
    began_m, id = rig.at_m, rig.ask("skill", "door")
    assert rig.run(60, lambda: bool(tap.of(Call)))
    assert math.dist(rig.at_m, (4.3, 2.8)) < 0.4
    assert rig.result(id).outcome == "succeeded"
    assert math.dist(rig.at_m, began_m) < 0.4
    assert rig.phases(id) == ["going", "working", "returning"]
    assert tap.of(RobotSpeech) == [RobotSpeech("Come in")]
    shares = [each.share for each in rig.tap.of(TaskProgress) if each.step == "Opening the door"]
    assert shares == sorted(shares)
    assert 0.2 == shares[0] < 0.35 < shares[-1] <= 0.4


def test_stop_cancels_the_action_and_drops_the_interlock_in_the_same_instant(rig, tap):
    id = waving(rig)
    assert tap.of(MotionAllowed)[-1].allowed
    rig.publish(Stop("eeg"))
    assert tap.of(CallCancel) == [CallCancel(tap.of(Call)[0].id)]
    assert not tap.of(MotionAllowed)[-1].allowed
    assert rig.result(id).outcome == "stopped"
    rig.run(10)
    assert not tap.of(CancelIgnored)


def test_an_action_that_ignores_its_cancel_is_reported_after_the_errand_has_ended(rig, tap):
    rig.robot.faults.add("ignores_cancel")
    waving(rig)
    rig.publish(Stop("eeg"))
    rig.run(1.8)
    assert not tap.of(CancelIgnored)
    rig.run(0.5)
    assert tap.of(CancelIgnored) == [CancelIgnored("wave")]


def test_a_step_past_its_deadline_is_cancelled(rig, tap):
    assert rig.do("skill", "hasty").reason == "timed_out"
    assert len(tap.of(CallCancel)) == 1


def test_a_pause_cancels_the_action_and_it_is_sent_again_afterwards(rig, tap):
    id, rig.caller.paused = waving(rig), True
    rig.run(70)
    assert (len(tap.of(Call)), len(tap.of(CallCancel))) == (1, 1)
    assert not tap.of(MotionAllowed)[-1].allowed
    rig.caller.paused = False
    assert rig.result(id).outcome == "succeeded"
    assert len(tap.of(Call)) == 2


@pytest.mark.parametrize("node_name", ["dialogue", "tasks"])
def test_the_interlock_drops_when_a_node_dies(rig, tap, node_name):
    waving(rig)
    rig.kill(node_name)
    rig.run(0.5)
    assert not tap.of(MotionAllowed)[-1].allowed


def test_nothing_may_move_for_an_operator_or_an_unconfirmed_task(rig, tap):
    rig.publish(TakeOver("operator", 5.0))
    assert rig.tap.of(GateStatus)[-1].open
    rig.run(6)
    rig.caller.tick = lambda _: (Heartbeat(rig.caller.task_id, unconfirmed=True),)
    assert rig.do("skill", "lamp").outcome == "succeeded"
    rig.ask("go", "kitchen")
    assert rig.stays_still(5)
    assert not any(each.allowed for each in tap.of(MotionAllowed))


def test_the_gate_opens_only_for_an_action_that_says_that_it_drives(rig):
    for skill, opens in (("wave", False), ("back_up", True)):
        assert rig.do("skill", skill).outcome == "succeeded"
        assert any(each.open for each in rig.tap.of(GateStatus)) == opens


def test_a_voice_does_not_turn_the_robot_under_a_working_arm(rig):
    id = waving(rig)
    rig.publish(Addressed(1.0))
    assert rig.result(id).outcome == "succeeded"
    assert not rig.tap.of(SpinGoal)


def test_a_lamp_needs_no_pose_and_no_battery(tmp_path):
    with Rig(skilled_home(tmp_path), faults=("not_localised", "low_battery")) as rig:
        rig.run(2)
        assert rig.do("go", "kitchen").reason == "battery_low"
        assert rig.result(rig.ask("skill", "lamp"), within_s=1).outcome == "succeeded"


def test_a_server_that_falls_silent_ends_the_errand_and_is_reported(rig, tap):
    id = waving(rig)
    for node in rig.nodes["mock_robot"]:
        node.alive = not isinstance(node.component, MockServers)
    assert rig.result(id, within_s=65).reason == "not_cancelled"
    assert tap.of(CancelIgnored)
