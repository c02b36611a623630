from dataclasses import replace

import pytest

from bci_robot.config.paths import shipped
from bci_robot.config.yaml_files import read_yaml
from bci_robot.dialogue.habits import Habits
from bci_robot.dialogue.states import diagram
from bci_robot.home.words import Words
from bci_robot.messages.decoding import Misfit
from bci_robot.messages.dialogue import Alarm, Speech
from bci_robot.messages.errands import Stop, TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.nodes import Alive
from bci_robot.messages.setup import InputStatus, SetupAction, SetupStatus
from bci_robot.runtime.errors import BciRobotError
from bci_robot.stack.pulse import Pulse
from tests.dialogue.conversation import HOME, Conversation
from tests.support import ROOT


def under_way(icon="kitchen", **options):
    talk = Conversation(**options).select("wake", icon, "yes")
    return talk, talk.tap.of(TaskRequest)[-1].id


def last_words(talk):
    return talk.tap.of(Speech)[-1].text


def keep_reporting(talk, task, seconds):
    for _ in range(seconds):
        talk.loop.publish(TaskProgress(task, "paused"))
        talk.loop.run(1)


def test_an_errand_is_reported_and_the_menu_returns():
    talk, task = under_way("medicines")
    talk.loop.publish(TaskResult(task, "succeeded", place="bedroom"))
    assert "Bedroom" in last_words(talk)
    assert "Found:" in last_words(talk)
    talk.loop.run(4)
    assert talk.state == "choosing"


def test_a_failure_is_explained():
    talk, task = under_way()
    talk.loop.publish(TaskResult(task, "failed", "blocked"))
    assert "The way is blocked" in last_words(talk)


def test_an_old_result_leaves_the_new_errand_alone():
    talk, old = under_way()
    talk.loop.publish(Stop("page"))
    talk.loop.run(10)
    new = talk.select("bedroom", "yes").tap.of(TaskRequest)[-1].id
    talk.loop.publish(TaskResult(old, "failed", "blocked"))
    assert (talk.state, talk.heartbeat.task_id) == ("executing", new)


def test_a_robot_that_never_answers_is_given_up():
    talk, task = under_way()
    talk.loop.run(11)
    assert talk.tap.of(TaskCancel) == [TaskCancel(task)]
    assert "did not answer" in last_words(talk)


def test_a_dead_node_ends_the_errand_for_good_within_half_a_second():
    talk = Conversation(watched=["decoder"])
    talk.loop.publish(Alive("decoder"))
    talk.select("wake", "kitchen", "yes").loop.run(0.3)
    assert talk.heartbeat.task_id
    talk.loop.run(0.15)
    assert not talk.heartbeat.task_id
    talk.loop.publish(Alive("decoder"))
    talk.loop.run(0.2)
    assert not talk.heartbeat.task_id


def test_no_errand_is_sent_to_a_robot_that_is_not_there():
    talk = Conversation(Pulse("decoder"), watched=["decoder", "tasks"])
    talk.loop.run(1)
    talk.select("wake", "kitchen", "yes")
    assert not talk.tap.of(TaskRequest)
    assert "did not answer" in last_words(talk)


def test_lost_eeg_pauses_the_errand_and_it_carries_on():
    talk, task = under_way()
    talk.loop.publish(InputStatus(False, "eeg"))
    assert (talk.heartbeat.task_id, talk.heartbeat.paused) == (task, True)
    keep_reporting(talk, task, 20)
    talk.loop.publish(InputStatus(True))
    assert (talk.heartbeat.task_id, talk.heartbeat.paused) == (task, False)


def test_a_long_pause_ends_the_errand():
    talk, task = under_way()
    talk.loop.publish(InputStatus(False, "display"))
    keep_reporting(talk, task, 62)
    talk.loop.publish(InputStatus(True))
    assert talk.heartbeat.task_id == ""


def test_repeated_silence_leads_to_sleep_even_between_chance_choices():
    assert Conversation().select("wake", "", "").state == "choosing"
    assert Conversation().select("wake", "", "", "").state == "asleep"
    assert Conversation().select("wake", "", "kitchen", "", "").state == "asleep"


def test_help_sounds_at_once_and_until_someone_ends_it():
    talk = Conversation().select("wake", "help")
    assert talk.tap.of(Alarm) == [Alarm(True)]
    assert not talk.tap.of(TaskRequest)
    talk.loop.run(40)
    assert sum(speech.urgent for speech in talk.tap.of(Speech)) == 3
    talk.loop.publish(Alarm(False))
    talk.loop.run(40)
    assert sum(speech.urgent for speech in talk.tap.of(Speech)) == 3


def test_taking_back_a_call_for_help_takes_two_sure_selections():
    assert Conversation().select("wake", "help", "no").causes == ("help",)
    assert Conversation().select("wake", "help", "no", "no").causes == ("help",)
    talk = Conversation().select("wake", "help", "no")
    assert talk.dialogue.offer.purpose == "confirm"
    assert talk.select("yes").tap.of(Alarm)[-1] == Alarm(False)


def test_a_run_of_misreadings_offers_recalibration():
    talk = Conversation().select("wake", *["kitchen", "no"] * 3)
    assert talk.state == "choosing"
    talk.select("", probability=0.1)
    assert (talk.state, talk.dialogue.status.subject) == ("confirming", "recalibrate")
    assert talk.select("yes").tap.of(SetupAction) == [SetupAction("recalibrate")]


def test_a_model_that_no_longer_fits_is_announced_and_recalibration_offered():
    talk = Conversation().select("wake")
    talk.loop.publish(Misfit("p300"))
    assert "no longer matches" in talk.tap.of(Speech)[-2].text
    assert talk.select("yes").tap.of(SetupAction) == [SetupAction("recalibrate")]


def test_a_misfit_neither_wakes_a_sleeper_nor_ends_an_errand():
    talk = Conversation()
    n_said = len(talk.tap.of(Speech))
    talk.loop.publish(Misfit("p300"))
    assert "no longer matches" in talk.dialogue.status.words
    assert (talk.state, len(talk.tap.of(Speech))) == ("asleep", n_said)
    talk, _ = under_way()
    talk.loop.publish(Misfit("p300"))
    assert talk.state == "executing"


def test_quitting_needs_a_confirmation():
    assert not Conversation().select("quit").loop.run(20)
    assert not Conversation().select("quit", "no").loop.run(20)
    assert Conversation().select("quit", "yes").loop.run(20)


def test_closing_stops_the_robot():
    talk, _ = under_way()
    talk.loop.__exit__()
    assert talk.tap.of(Stop)
    assert talk.heartbeat.task_id == ""


def test_the_speller_completes_deletes_and_speaks():
    talk = Conversation().select("wake", "say")
    assert (len(talk.dialogue.offer.cells), talk.dialogue.offer.columns) == (36, 6)
    talk.select("letter:W", "letter:X", "delete", "letter:A", "text:water ", "letter:P")
    assert talk.dialogue.status.typed == "water p"
    assert last_words(talk.select("text:water please ", "speak")) == "water please"


def test_the_speller_keeps_its_text_through_a_sleep_and_offers_phrases():
    talk = Conversation().select("wake", "say", "letter:T", "", "", "", "wake", "say")
    assert talk.dialogue.status.typed == "t"
    assert "Thank you" in [cell.label for cell in talk.dialogue.offer.cells]


def test_habits_favour_the_usual_and_keep_the_rest_in_reach():
    habits = Habits()
    for _ in range(1000):
        habits.note("drink")
    usual, *rest = habits.weights(["drink", "help", "phone", "say"])
    assert usual > 0.6
    assert min(rest) >= 0.5 / 4


def test_every_language_says_everything():
    files = sorted(shipped("stimulus", "words").glob("*.yaml"))
    keys = [set(read_yaml(file).data["words"]) for file in files]
    assert len(keys) > 1
    assert all(each == keys[0] for each in keys)


def test_a_home_can_reword_and_its_text_stays_text():
    words = Words("de", {"done.go": "Da: $label {0.__class__} $5"})
    assert words("done.go", label="$place") == "Da: $place {0.__class__} $5"
    with pytest.raises(BciRobotError, match=r"Did you mean 'done\.go'"):
        Words("en", {"done.goo": "x"})


def test_the_diagram_in_the_docs_is_the_machine():
    drawn = diagram(Conversation().dialogue.machine)
    page = ROOT / "docs" / "using" / "dialogue.md"
    assert drawn in page.read_text(), f"paste this in:\n{drawn}"


def test_declining_help_again_leaves_an_earlier_call_sounding():
    talk = Conversation().select("wake", "help", "yes", "stop")
    talk.loop.run(10)
    assert Alarm(False) not in talk.select("help", "no").tap.of(Alarm)


def test_tries_to_wake_that_cannot_be_read_are_told_aloud():
    assert not Conversation().select(*[""] * 8).tap.of(Speech)
    assert "check the headset" in last_words(Conversation().select(*[""] * 4, probability=0.01))


def test_the_next_user_does_not_see_unsent_text():
    talk = Conversation().select("wake", "say", "letter:T", "back")
    talk.loop.publish(SetupStatus("use", "someone else"))
    assert talk.select("say").dialogue.status.typed == ""


def test_a_node_that_restarts_within_the_links_time_out_ends_the_errand_all_the_same():
    talk = Conversation(watched=["decoder"])
    talk.loop.publish(Alive("decoder", 1.0))
    talk.select("wake", "kitchen", "yes")
    talk.loop.publish(Alive("decoder", 1.0), Alive("stranger", 2.0), Alive("stranger", 3.0))
    assert talk.heartbeat.task_id
    talk.loop.publish(Alive("decoder", 9.0))
    assert talk.state == "reporting" and not talk.heartbeat.task_id


@pytest.mark.parametrize("own", [{}, {"input.display": "L'écran"}], ids=["shipped", "reworded"])
def test_a_pause_shows_its_present_cause_unless_the_home_has_its_own_words(own):
    talk = Conversation(home=replace(HOME, words=own))
    for cause, words in (("no_page", "No page"), ("lights_off", "switched off"), ("", "not ready")):
        talk.loop.publish(InputStatus(False, "display", cause))
        assert own.get("input.display", words) in talk.dialogue.status.words
    talk.loop.publish(InputStatus(True))
    assert talk.dialogue.status.words == ""
