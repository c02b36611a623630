"""Starting from nothing, with the real nodes in simulated time."""

import pytest

from bci_robot.decoders.model import load_model
from bci_robot.messages.dialogue import AlarmStatus, DialogueStatus, Selection, Speech
from bci_robot.messages.errands import Heartbeat, TaskRequest, TaskResult
from bci_robot.messages.setup import LearningStatus, SetupAction
from bci_robot.messages.stimulus import Round
from bci_robot.setup.profiles import Profile
from bci_robot.setup.stored_models import earlier_models
from tests.setup.test_wizard import REHEARSAL, Day
from tests.support import Tap


class FirstDay(Day):
    def __init__(self, paradigm, *asks, **changes):
        chosen = {"paradigm": paradigm, "method": "unsupervised", "simulation.ask": asks}
        super().__init__(**chosen, **{"simulation.strength": 1.5, "record": False} | changes)
        self.seen = Tap(
            *(LearningStatus, Heartbeat, TaskRequest, TaskResult),
            *(AlarmStatus, DialogueStatus, Selection, Speech),
        )
        self.loop.components.append(self.seen)

    @property
    def proven(self):
        return self.seen.of(LearningStatus)[-1].proven

    def assert_robot_was_held(self):
        proven = True
        for _, message in self.seen.timed:
            proven = message.proven if isinstance(message, LearningStatus) else proven
            assert proven or not isinstance(message, TaskRequest)
            assert proven or not isinstance(message, Heartbeat) or message.paused


@pytest.mark.parametrize("paradigm", ["p300", "cvep"])
def test_the_robot_moves_once_the_person_is_read_and_that_is_kept_for_the_next_day(paradigm):
    path = Profile.of(REHEARSAL).model_path(paradigm)
    with FirstDay(paradigm, "kitchen") as day:
        assert not {"check", "calibrate"}.intersection(day.status.actions)
        day.click("use").loop.run(1)
        assert not day.proven
        assert not path.exists()
        assert day.loop.run(300, lambda: day.seen.of(TaskRequest))
        day.assert_robot_was_held()
        assert any(0 < each.progress < 1 for each in day.seen.of(LearningStatus))
        assert not any(each.cue for each in day.tap.of(Round))
    learned = load_model(path)
    assert learned.quality.usable
    assert learned.decoder.baseline_

    with FirstDay(paradigm) as day:
        day.click("use").loop.run(1)
        assert day.proven
        stored = path.read_bytes()
        day.loop.publish(SetupAction("recalibrate"))
        day.reach("use").loop.run(2)
        assert not day.proven
        assert day.seen.of(DialogueStatus)[-1].state == "asleep"
    assert path.read_bytes() == stored
    assert not earlier_models(Profile.of(REHEARSAL), (paradigm,))


def test_until_then_an_errand_is_practice_and_help_sounds_the_alarm(monkeypatch):
    monkeypatch.setattr("bci_robot.decoders.proof.ODDS", 1e300)
    with FirstDay("p300", "help") as day:
        day.click("use")
        said = day.seen.of
        assert day.loop.run(200, lambda: any("cannot fetch" in s.text for s in said(Speech)))
        assert day.seen.of(AlarmStatus)[-1].causes == ("help",)
        assert not day.proven
        day.assert_robot_was_held()


def test_for_a_person_who_is_never_read_the_robot_stays_and_the_alarm_sounds():
    with FirstDay("p300", **{"alarm.unreadable_s": 20}) as day:
        day.click("use").loop.run(55)
        assert not day.seen.of(AlarmStatus)
        day.loop.run(10)
        assert day.seen.of(AlarmStatus)[-1].causes == ("learning",)
        assert day.seen.of(Heartbeat)[-1].paused
        assert max(each.progress for each in day.seen.of(LearningStatus)[1:]) < 0.5
