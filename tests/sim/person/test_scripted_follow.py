"""The demo reports a follow as the robot did, and asks again for one that was cut short."""

import pytest

from bci_robot.messages.dialogue import Cell, DialogueStatus, Offer
from bci_robot.messages.errands import Stop, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.stimulus import Option, Round
from bci_robot.sim.person.scripted_user import MOST_TRIES, ScriptedUser


def follow(user, outcome, phase="following"):
    """One errand, which the person's own Stop ends with this outcome."""
    offer = Offer(1, "stop", (Cell("stop", "Stop"),))
    for message in (
        DialogueStatus("executing", subject="carer"),
        TaskRequest("a", "follow", "carer"),
        offer,
    ):
        user.handle(message, 0.0)
    user.handle(TaskProgress("a", phase), 1.0)
    user.tick(9.0)
    assert user.intent(Round(1, options=(Option("0", ("stop",)),), offer_id=1)) == "0"
    for message in (Stop("eeg"), TaskResult("a", outcome), DialogueStatus("reporting")):
        user.handle(message, 10.0)
    user.tick(10.0)
    return [task["outcome"] for task in user.diary.tasks]


@pytest.mark.parametrize(
    ("phase", "outcome"), [("searching", "stopped"), ("following", "succeeded")]
)
def test_a_follow_that_was_to_be_stopped_keeps_the_robots_own_outcome(phase, outcome):
    assert follow(ScriptedUser(["carer:stop"]), outcome, phase) == [outcome]


def test_a_follow_whose_stop_came_with_the_person_out_of_sight_is_asked_for_again():
    user = ScriptedUser(["carer"])
    assert follow(user, "stopped") == []
    assert follow(user, "succeeded") == ["succeeded"]


def test_but_not_for_ever():
    user = ScriptedUser(["carer"])
    assert [follow(user, "stopped") for _ in range(MOST_TRIES)][-1] == ["stopped"]
