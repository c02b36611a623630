"""What must hold after any sequence of events."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_robot.dialogue.states import HOSTING, STATES
from bci_robot.messages.asking import AskRequest
from bci_robot.messages.dialogue import Alarm, Cell, Selection
from bci_robot.messages.errands import Stop, TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.setup import InputStatus, SetupStatus
from tests.dialogue.conversation import HOME, Conversation

ERRANDS = {icon.id: (icon.task, icon.target) for icon in HOME.errands.values()} | {
    "help": ("help", HOME.carer)
}
ANY_CELL = st.sampled_from(["", "yes", "no", "wake", "stop", "kitchen", "help", "nonsense"])
EVENTS = st.one_of(
    # Offered cells are drawn most, or few runs would get as far as moving.
    *[st.tuples(st.just("offered"), st.sampled_from([0, 0, 0, 0, 1, 3, 7, 12, 13, 14, 15, 16]))]
    * 4,
    st.tuples(st.just("cell"), ANY_CELL),
    st.tuples(st.just("stale"), ANY_CELL),
    st.tuples(st.just("wait"), st.sampled_from([0.1, 3.5, 11.0])),
    st.tuples(st.just("result"), st.sampled_from(["succeeded", "failed", "stopped"])),
    st.tuples(st.just("progress"), st.sampled_from(["going", "following", "unheard of"])),
    st.tuples(
        st.just("message"),
        st.sampled_from(
            [
                AskRequest("q", "Go?", (Cell("yes", "Yes"), Cell("kitchen", "Kitchen"))),
                *(Stop("page"), Alarm(False), InputStatus(True), InputStatus(False, "eeg")),
                *(SetupStatus("use"), SetupStatus("calibrating"), TaskResult("old", "succeeded")),
            ]
        ),
    ),
)
WAYS_IN = {
    "setting_up": ("wake", "recalibrate", "yes"),
    "asleep": (),
    "choosing": ("wake",),
    "confirming": ("wake", "kitchen"),
    "executing": ("wake", "kitchen", "yes"),
    "checking_in": ("wake", "kitchen", "yes"),
    "stopping": ("wake", "kitchen", "yes", "stop"),
    "reporting": ("wake", "say", "speak"),
    "spelling": ("wake", "say"),
    "answering": ("wake",),
    "confirming_answer": ("wake", "answer.tea"),
    "recovering": ("nonsense",),
    "ended": ("quit", "yes"),
}


def as_message(talk, kind, value):
    offer, task = talk.dialogue.offer, talk.dialogue.awaited_id
    if kind == "offered":
        return Selection(offer.id, offer.cells[value % len(offer.cells)].id if offer.cells else "")
    return {
        "cell": Selection(offer.id, value),
        "stale": Selection(offer.id - 1, value),
        "result": TaskResult(task, value),
        "progress": TaskProgress(task, value),
    }.get(kind, value)


@settings(max_examples=200)
@given(st.sampled_from(list(WAYS_IN.values())), st.lists(EVENTS, min_size=5, max_size=40))
def test_only_yes_to_the_chosen_errand_starts_motion_and_stop_ends_it(way_in, events):
    talk = Conversation().select(*way_in[:1])
    chosen, permitted = None, ""
    for kind, value in [("cell", cell) for cell in way_in[1:]] + events:
        offer, n_before = talk.dialogue.offer, len(talk.tap.of(TaskRequest))
        message = as_message(talk, kind, value)
        talk.loop.run(value) if kind == "wait" else talk.loop.publish(message)

        answered = isinstance(message, Selection) and message.offer_id == offer.id
        cell = message.cell if answered else ""
        if requests := talk.tap.of(TaskRequest)[n_before:]:
            assert (offer.purpose, cell) == ("confirm", "yes")
            assert [(each.kind, each.target) for each in requests] == [ERRANDS[chosen]]
            permitted = requests[0].id
        if isinstance(message, Stop) or cell in ("stop", "help"):
            permitted = ""
        if cell or isinstance(message, Stop):
            chosen = cell if offer.purpose == "choose" or cell == "help" else None
        assert talk.heartbeat.task_id in ("", permitted)


@pytest.mark.parametrize("state", STATES)
def test_stop_is_honoured_in_every_state(state):
    talk = (Conversation().ask() if state in HOSTING else Conversation()).select(*WAYS_IN[state])
    talk.work(state == "checking_in", metres=19)
    assert talk.state == state
    offer_before, requests = talk.dialogue.offer, talk.tap.of(TaskRequest)

    talk.loop.publish(Stop("page"))
    assert talk.heartbeat.task_id == ""
    assert [each.id for each in talk.tap.of(TaskCancel)] == [each.id for each in requests]

    talk.loop.publish(Selection(offer_before.id, "yes"))
    talk.loop.run(30)
    assert talk.tap.of(TaskRequest) == requests
    assert talk.heartbeat.task_id == ""


def test_every_state_without_a_menu_has_a_deadline():
    for name, state in STATES.items():
        assert state.offers or state.timeout_s or name == "ended"
        assert bool(state.timeout_s) == ("timeout" in state.expects)


def test_a_yes_from_before_a_restart_confirms_nothing():
    old_yes = Selection(Conversation().select("wake", "kitchen").dialogue.offer.id, "yes")
    restarted = Conversation().select("wake", "bedroom")
    restarted.loop.publish(old_yes)
    assert not restarted.tap.of(TaskRequest)
