"""The person is never stranded."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.messages.dialogue import Alarm, AlarmAction, Speech
from bci_robot.messages.eeg import RecorderStatus
from bci_robot.messages.errands import Stop, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.setup import InputStatus, Readability, SetupStatus
from bci_robot.stack.pulse import Pulse
from tests.dialogue.conversation import HOME, Conversation
from tests.dialogue.test_safety import EVENTS, WAYS_IN, as_message

FAULTS = {
    "signal": (Readability(False, "off"), Readability(True)),
    "eeg": (InputStatus(False, "eeg"), InputStatus(True)),
    "display": (InputStatus(False, "display"), InputStatus(True)),
    "disk": (RecorderStatus("a", "The disk is full."), RecorderStatus("a")),
}


def after(talk, message, seconds):
    talk.loop.publish(message)
    talk.loop.run(seconds)
    return talk


@pytest.mark.parametrize("state", ["asleep", "confirming", "spelling", "executing"])
@pytest.mark.parametrize("cause", FAULTS)
def test_two_minutes_of_a_fault_raise_the_alarm_with_its_cause(state, cause):
    talk = after(Conversation().select(*WAYS_IN[state]), FAULTS[cause][0], 119)
    assert not talk.causes
    talk.loop.run(2)
    assert (talk.causes, talk.tap.of(Alarm)) == ((cause,), [Alarm(True)])
    assert talk.dialogue.words(f"alarm.{cause}") in talk.tap.of(Speech)[-1].text


def test_a_node_that_will_not_come_back_raises_the_alarm():
    alive, dead = Conversation(Pulse("decoder"), watched=["decoder"]), Conversation(watched=["x"])
    assert not after(alive, Stop(), 125).causes
    assert after(dead, Stop(), 125).causes == ("node",)


def test_moments_of_signal_and_changes_of_fault_do_not_restart_the_wait():
    talk = Conversation()
    for cause in ("eeg", "signal", "display", "signal", "eeg"):
        after(after(talk, FAULTS[cause][0], 23), FAULTS[cause][1], 2)
    assert talk.causes == ("eeg",)


@pytest.mark.parametrize(("seconds", "causes"), [(1, ("signal",)), (5, ("signal", "display"))])
def test_a_passing_fault_adds_no_cause_to_a_sounding_alarm(seconds, causes):
    talk = after(after(Conversation(), FAULTS["signal"][0], 125), FAULTS["display"][0], seconds)
    assert after(talk, FAULTS["display"][1], 20).causes == causes


def test_short_faults_far_apart_raise_nothing():
    talk = Conversation()
    for _ in range(3):
        after(after(talk, FAULTS["eeg"][0], 100), FAULTS["eeg"][1], 15)
    assert not talk.causes


@pytest.mark.parametrize(("cause", "again"), [("eeg", True), ("disk", False)])
def test_a_carer_is_called_again_only_if_the_person_still_cannot_call(cause, again):
    talk = after(after(Conversation(), FAULTS[cause][0], 121), Alarm(False), 100)
    assert not talk.causes
    talk.loop.run(25)
    assert bool(talk.causes) == again


def test_a_planned_break_raises_nothing_and_ends_by_itself():
    talk = after(after(Conversation(), AlarmAction("break", 5), 1), FAULTS["eeg"][0], 410)
    assert not talk.causes
    talk.loop.run(15)
    assert talk.causes == ("eeg",)
    assert after(Conversation(), AlarmAction("break", 5), 1).select("wake", "help").causes


def test_the_person_cannot_take_back_an_alarm_that_a_fault_raised():
    talk = after(Conversation(), FAULTS["disk"][0], 121).select("wake", "help", "no")
    assert "disk" in talk.select("yes").causes


@pytest.mark.parametrize("state", ["asleep", "executing"])
def test_help_from_a_menu_that_runs_for_hours_stops_the_robot_and_is_confirmed(state):
    talk = Conversation().select(*WAYS_IN[state], "help")
    assert not talk.causes and not talk.heartbeat.task_id
    assert talk.select("yes").causes == ("help",)
    assert talk.tap.of(TaskRequest)[-1].kind == "help"


def test_a_carers_answer_ends_the_errand_that_fetches_help():
    talk = Conversation().select("wake", "help", "yes")
    task = talk.heartbeat.task_id
    talk.loop.publish(TaskProgress(task, "approaching"))
    assert talk.tap.of(Speech)[-1].text == "I see them: Carer."
    talk.loop.publish(Alarm(False))
    assert not talk.heartbeat.task_id
    talk.loop.publish(TaskResult(task, "stopped"))
    assert "answered your call" in talk.tap.of(Speech)[-1].text


def test_a_carers_answer_leaves_another_errand_alone():
    talk = after(Conversation().select("wake", "kitchen", "yes"), Alarm(True), 1)
    assert after(talk, Alarm(False), 1).heartbeat.task_id


def test_quit_is_offered_only_if_a_setting_asks():
    dialogue = Dialogue(HOME)
    dialogue.fire("set_up", 0.0)
    assert [cell.id for cell in dialogue.offer.cells] == ["wake", "help"]


TROUBLE = st.sampled_from(
    [
        *(message for pair in FAULTS.values() for message in pair),
        *(SetupStatus("electrodes"), SetupStatus("verdict"), InputStatus(False, "model")),
    ]
)


@settings(max_examples=120)
@given(
    st.sampled_from([way for state, way in WAYS_IN.items() if state != "ended"]),
    st.lists(EVENTS | st.tuples(st.just("message"), TROUBLE), max_size=25),
)
def test_after_any_faults_help_is_reachable_or_is_called(way_in, events):
    talk = Conversation(offer_quit=False).select(*way_in)
    talk.component.period_s = 1.0
    latest = {InputStatus: InputStatus(True), Readability: Readability(True)}
    latest[SetupStatus] = SetupStatus("use")
    for kind, value in events:
        message = as_message(talk, kind, value)
        latest[type(message)] = message
        talk.loop.run(value) if kind == "wait" else talk.loop.publish(message)
    if latest[InputStatus].ready and latest[Readability].readable:
        talk.loop.run(10, until=lambda: talk.dialogue.offer.cells)
        for _ in range(2):
            offered = [cell.id for cell in talk.dialogue.offer.cells]
            if not talk.causes:
                talk.select("help" if "help" in offered else "yes")
        assert talk.causes or talk.state == "setting_up"
    assert talk.loop.run(610, until=lambda: talk.causes)
