"""How much evidence a confirmation takes, through the dialogue's own offers."""

from types import SimpleNamespace

import numpy as np
import pytest

from bci_robot.config.settings import Settings
from bci_robot.decoders.p300.schedule import FlashSchedule
from bci_robot.messages.dialogue import Selection
from bci_robot.selection.policy import Policy
from tests.dialogue.conversation import Conversation

MODEL = SimpleNamespace(targets=("6Hz", "7.5Hz", "13Hz", "14Hz"), trial_s=5.0)


def plan_for(talk, paradigm="p300", caution="balanced"):
    settings = Settings(paradigm=paradigm, caution=caution)
    policy = Policy(settings, {paradigm: MODEL}, np.random.default_rng(0))
    return policy.prepare(talk.dialogue.offer)[0].next_round()


def evidence_for(cell, talk, caution="balanced"):
    """The likelihood ratio that selects the cell, against all else at its prior."""
    plan = plan_for(talk, caution=caution)
    weight = plan.prior[[option.cells for option in plan.options].index((cell,))]
    share = 0.75 * weight / sum(plan.prior)
    return plan.certainty / (1 - plan.certainty) * (1 - share) / share


def chosen(cell, probability):
    return Conversation().select("wake").select(cell, probability=probability)


@pytest.mark.parametrize("probability", [0.95, 0.96, 0.98, 0.99])
def test_the_two_selections_of_an_errand_leave_one_doubt_in_ten_thousand(probability):
    talk = chosen("kitchen", probability)
    assert talk.state == "confirming"
    assert (1 - probability) * (1 - plan_for(talk).certainty) == pytest.approx(1e-4)


@pytest.mark.parametrize("caution", ["quick", "balanced", "careful"])
def test_the_surest_selection_still_leaves_as_much_to_show_as_stop_needs(caution):
    talk = chosen("kitchen", 1.0)
    eased = evidence_for("yes", talk, caution)
    assert eased < evidence_for("yes", chosen("kitchen", 0.9), caution) / 2
    assert eased >= evidence_for("stop", talk.select("yes"), caution)


def test_no_stays_as_easy_as_yes_and_help_as_hard_as_it_was():
    sure, unsure = chosen("kitchen", 1.0), chosen("kitchen", 0.9)
    assert evidence_for("no", sure) == pytest.approx(evidence_for("yes", sure))
    assert evidence_for("help", sure) == pytest.approx(evidence_for("help", unsure), rel=0.1)


@pytest.mark.parametrize("pattern", ["auto", "rows_columns"])
def test_yes_and_no_never_flash_together(pattern):
    policy = Policy(Settings(stimulus={"flash_pattern": pattern}), {"p300": MODEL}, None)
    strategy, round_ = policy.prepare(chosen("kitchen", 1.0).dialogue.offer)
    cells = [option.cells for option in strategy.next_round().options]
    pair = {cells.index(("yes",)), cells.index(("no",))}
    groups = FlashSchedule(len(cells), round_.columns, pattern).repetition()
    assert not any(pair <= set(group) for group in groups)


def test_nothing_but_an_errands_first_confirmation_is_eased():
    supplied = Conversation().select("wake")
    supplied.loop.publish(Selection(supplied.dialogue.offer.id, "kitchen", 1.0, supplied=True))
    taking_back = chosen("help", 1.0).select("no")
    assert taking_back.dialogue.status.subject == "end_alarm"
    after_silence = chosen("kitchen", 1.0).select("")
    others = [chosen("kitchen", 1.0).select("help"), chosen("recalibrate", 1.0)]
    for talk in (supplied, taking_back, after_silence, Conversation().select("quit"), *others):
        assert talk.state == "confirming" and plan_for(talk).certainty == 0.998


@pytest.mark.parametrize("paradigm", ["ssvep", "cvep"])
def test_a_selection_that_a_passing_gaze_could_make_eases_nothing(paradigm):
    assert plan_for(chosen("kitchen", 1.0), paradigm) == plan_for(chosen("kitchen", 0.5), paradigm)
