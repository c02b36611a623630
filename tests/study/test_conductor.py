"""A block through the real dialogue, with the test as the participant and the robot."""

import pytest

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import Alarm
from bci_robot.messages.errands import Stop, TaskProgress, TaskResult
from bci_robot.messages.setup import InputStatus
from bci_robot.messages.stimulus import Onset, Option, Round
from bci_robot.messages.study import CueReply, StudyCue
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile
from bci_robot.stack.session_log import dialogue_side
from bci_robot.stack.study_blocks import block_settings
from bci_robot.study.plan import blocks_of
from bci_robot.study.progress import steps_left, study_sessions
from bci_robot.study.study_file import Study
from tests.dialogue.conversation import Conversation
from tests.support import Tap


def block_of(*errands, **more):
    fields = {"name": "s", "participants": ["ana"], "conditions": {"one": {}}, "order": "listed"}
    return blocks_of(Study(**fields, errands=errands, **more), "ana")[0]


class Sitting(Conversation):
    def __init__(self, *errands, **more):
        settings = block_settings(
            Settings(simulation={"unpaced": True}), block_of(*errands, **more)
        )
        logger, self.conductor = dialogue_side(settings)
        self.heard = Tap(StudyCue, Stop)
        super().__init__(logger, self.conductor, self.heard)
        self.loop.run(1)

    @property
    def cue(self):
        return self.heard.of(StudyCue)[-1]

    def select(self, *cells):
        for cell in cells:
            super().select(cell)
            self.loop.run(1)

    def drive(self, seconds):
        for _ in range(seconds):
            self.loop.publish(TaskProgress(self.dialogue.awaited_id, "going"))
            self.loop.run(1)

    def result(self, outcome):
        self.loop.publish(TaskResult(self.dialogue.awaited_id, outcome))
        self.loop.run(4)

    def log(self, *kinds):
        self.loop.__exit__()
        return [e for each in study_sessions("s", Profile.of("ana")) for e in each.of(*kinds)]


def test_undoing_a_mistake_is_right_and_the_goal_is_timed_from_the_cue():
    talk = Sitting("kitchen")
    assert talk.cue.words == "Ask for: Kitchen"
    talk.select("wake", "", "bedroom", "yes", "stop")
    talk.result("stopped")
    talk.select("answers", "back", "kitchen", "yes", "")
    talk.loop.publish(InputStatus(False, "eeg"))
    talk.drive(20)
    talk.loop.publish(InputStatus(True))
    talk.result("succeeded")
    assert talk.conductor.finished
    *selections, end = talk.log("selection", "abstention", "cue_end")
    assert " ".join(each["verdict"] for each in selections) == (
        "right abstained wrong wrong right wrong right right right quiet"
    )
    # A second before each of ten selections, less the wait for the robot to stop, and one after.
    assert (end["outcome"], end["goal_s"]) == ("succeeded", pytest.approx(11, abs=0.3))


def test_each_kind_of_request_has_its_own_end():
    talk = Sitting(
        "bedroom:no", "bedroom:no", "pain", "say:hi", "say:hi", "kitchen", "kitchen:stop"
    )
    talk.select("wake", "bedroom", "no", "bedroom", "yes", "stop")
    talk.result("stopped")
    talk.select("answers", "pain", "back")
    for keys in (["letter:H", "letter:X", "delete", "letter:I"], ["letter:H"]):
        talk.select("say", *keys, "speak")
        talk.loop.run(3)
    for outcome in ("failed", "succeeded"):
        talk.select("kitchen", "yes")
        talk.result(outcome)
    events = talk.log("cue_end", "selection")
    assert [e["outcome"] for e in events if "outcome" in e] == [
        *("succeeded", "not_declined", "succeeded", "succeeded"),
        *("misspelled", "failed", "not_stopped"),
    ]
    wrong = [e["choice"] for e in events if e.get("verdict") == "wrong"]
    assert wrong == ["yes", "letter:X", "speak"]


def test_the_time_to_stop_runs_from_its_cue_and_a_menu_that_straddles_it_is_not_scored():
    talk = Sitting("kitchen:stop", stop_after_s=3)
    talk.select("wake", "kitchen", "yes")
    shown = Round(1, options=(Option("0", ("stop",)),), offer_id=talk.dialogue.offer.id)
    talk.loop.publish(shown, Onset(1, talk.loop.now_s))
    talk.drive(6)
    assert talk.cue.kind == "stop"
    talk.select("stop")
    talk.result("stopped")
    *_, stop, end = talk.log("selection", "cue_end")
    assert (stop["verdict"], end["outcome"]) == ("", "succeeded")
    assert end["stop_s"] == pytest.approx(4, abs=0.15)


def test_an_idle_period_counts_false_selections_and_its_errand_is_stopped():
    talk = Sitting(idle_periods=1, idle_s=5.5, questions=[{"id": "tired", "text": "Tired?"}])
    talk.select("", "wake", "kitchen", "", "", "yes")
    assert talk.heard.of(Stop) == [Stop("study")]
    talk.result("stopped")
    talk.select("bedroom", "yes")
    assert talk.heard.of(Stop) == [Stop("study")] * 2 and talk.cue.kind == "question"
    for reply in (CueReply(1, "3"), CueReply(2, "8"), CueReply(2, "4")):
        talk.loop.publish(reply)
    idle, question = talk.log("cue_end")
    assert (idle["false_selections"], question["answer"]) == (3, "4")


def test_a_call_for_help_holds_the_block_and_its_errand_until_a_carer_comes():
    talk = Sitting("kitchen", limit_s=10)
    talk.select("wake", "help", "yes")
    talk.drive(30)
    assert talk.state == "executing" and not (talk.heard.of(Stop) or talk.conductor.finished)
    talk.loop.publish(Alarm(False))
    talk.result("stopped")
    assert talk.conductor.finished and talk.log("cue_end")[0]["outcome"] == "timed_out"


def test_an_interrupted_block_resumes_at_its_open_step_unless_the_study_has_changed():
    errands = ("bedroom:no", "kitchen:no", "drink:no")
    first = Sitting(*errands)
    first.select("wake", "bedroom", "no", "kitchen")
    first.log()
    second = Sitting(*errands)
    assert (second.cue.step, second.cue.request) == (2, "kitchen:no")
    second.loop.publish(CueReply(2))
    second.loop.run(1)
    second.select("wake", "drink", "no")
    assert [e["outcome"] for e in second.log("cue_end")] == ["succeeded", "skipped", "succeeded"]
    assert steps_left(block_of(*errands), Profile.of("ana")) == []
    with pytest.raises(BciRobotError, match="another version"):
        steps_left(block_of(*errands[::-1]), Profile.of("ana"))
