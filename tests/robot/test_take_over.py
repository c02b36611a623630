"""An operator's goal, as from RViz, moves the robot only during a take-over."""

import pytest

from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import Stop
from bci_robot.robot.take_over import TakeOverRequest
from tests.robot.rig import Node, Rig

FROM_RVIZ = nav.NavigateGoal(9000, nav.Pose(8.1, 2.6))


def taken_over(seconds=60):
    """A rig in which the operator has not begun yet."""
    request = TakeOverRequest("operator", seconds)
    operator = Node(request)
    operator.alive = False
    return Rig(others=[operator]), operator


def drive(rig, operator):
    operator.alive = True
    rig.run(0.5)
    rig.publish(FROM_RVIZ)
    assert rig.run(10, lambda: rig.robot.state.linear_m_s > 0.3)


def test_the_operator_drives_with_no_dialogue_running_and_not_before():
    rig, operator = taken_over()
    with rig:
        rig.kill("dialogue")
        rig.publish(FROM_RVIZ)
        assert rig.stays_still(3)
        operator.alive = True
        rig.run(1)
        assert rig.stays_still(3), "a goal from before the take-over must not come alive"
        drive(rig, operator)


@pytest.mark.parametrize("ending", ["stopped", "lapsed", "link_lost", "gate restarts"])
def test_a_take_over_ends_for_good(ending):
    rig, operator = taken_over(seconds=6)
    with rig:
        drive(rig, operator)
        operator.component.handle = lambda *_: ()  # the operator's end goes on asking
        if ending == "stopped":
            rig.publish(Stop("page"))
        elif ending == "lapsed":
            rig.run(7.1 - rig.loop.now_s)
        elif ending == "link_lost":
            operator.alive = False
            rig.run(0.35)
        else:
            rig.restart("gate")
        rig.run(0.15)
        assert not rig.moving
        operator.alive = True
        rig.publish(FROM_RVIZ)
        assert rig.stays_still(3)
        assert rig.do("go", "armchair").outcome == "succeeded"


def test_the_person_is_told_that_an_operator_has_the_robot():
    rig, operator = taken_over()
    with rig:
        id = rig.get_going()
        operator.alive = True
        assert rig.result(id, within_s=0.2).reason == "taken_over"
        assert rig.do("go", "kitchen").reason == "taken_over"
        rig.publish(*operator.component.close(0))
        assert operator.component.ended == "given_back"
        operator.component.finished = False
        assert rig.do("go", "kitchen").outcome == "succeeded"
