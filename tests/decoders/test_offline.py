from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bci_robot.decoders.base import Selector
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE
from bci_robot.runtime.errors import BciRobotError
from tests.decoders import synthetic
from tests.decoders.fitted import PARADIGMS, cut, real_model, real_test, synthetic_model
from tests.support import real_data

CASES = [*((each, "default") for each in PARADIGMS), ("p300", "shape")]
every_case = pytest.mark.parametrize(("paradigm", "method"), CASES)


@cache
def rows_of(paradigm, method, forced=False):
    rows = decode(real_model(paradigm, method), real_test(paradigm), forced)
    assert any(row.choice for row in rows), "a test of these rows would prove nothing"
    return rows


@every_case
def test_hiding_the_targets_changes_no_row(paradigm, method):
    test = real_test(paradigm)
    blind = synthetic.relabelled(test, "?" * len(test.trials))
    assert decode(real_model(paradigm, method), blind) == rows_of(paradigm, method)


@every_case
@pytest.mark.parametrize("forced", [False, True])
def test_cutting_the_file_after_a_decision_changes_no_row(paradigm, method, forced):
    rows = rows_of(paradigm, method, forced)
    for count in (1,) if forced else (1, 2, 3):
        short = cut(real_test(paradigm), rows[count - 1].onset + rows[count - 1].seconds)
        assert decode(real_model(paradigm, method), short, forced)[:count] == rows[:count]


@every_case
@pytest.mark.parametrize("chunk_samples", [1, 125, 10**6])
def test_chunk_size_changes_no_row(paradigm, method, chunk_samples):
    rows = decode(real_model(paradigm, method), real_test(paradigm), chunk_samples=chunk_samples)
    assert rows == rows_of(paradigm, method)


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_forced_rows_always_choose_and_use_the_whole_trial(paradigm):
    for row, trial in zip(
        rows_of(paradigm, "default", True), real_test(paradigm).trials, strict=True
    ):
        assert row.choice in real_model(paradigm).targets
        assert row.seconds == pytest.approx(trial.duration_s, abs=1.0)


def test_more_caution_takes_longer():
    quick, careful = (
        sum(row.seconds for row in decode(real_model("ssvep"), real_test("ssvep"), caution=each))
        for each in ("quick", "careful")
    )
    assert quick < careful


def test_leaving_one_symbol_out_spells_the_bci2000_text():
    speller = read_recording(real_data("formats", "bci2000-speller.dat"))
    text = ""
    for held in speller.trials:
        model = calibrate([replace(speller, trials=tuple(t for t in speller.trials if t != held))])
        (row,) = decode(model, replace(speller, trials=(held,)), forced=True)
        text += "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"[int(row.choice)]
    assert text == "AH71K"


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_trials_that_abut_are_each_decided_in_full(paradigm):
    targets = synthetic.TARGETS[paradigm][:2] * 2
    abutting = synthetic.recording(paradigm, targets, seed=5, gap_s=0)
    rows = decode(synthetic_model(paradigm), abutting, forced=True)
    assert tuple(row.choice for row in rows) == targets
    assert decode(synthetic_model(paradigm), abutting, forced=True, chunk_samples=7) == rows
    if paradigm == "p300":  # the last flash's response lies in the next trial
        assert all(row.seconds > abutting.trials[0].duration_s + 0.3 for row in rows)


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_a_trial_with_no_samples_is_an_abstention_and_the_next_is_decided(paradigm):
    test = synthetic.later(paradigm)
    data_uv = test.data_uv.copy()
    data_uv[:, 200 : round((test.trials[0].duration_s + 2.5) * test.info.rate_hz)] = np.nan
    rows = decode(synthetic_model(paradigm), replace(test, data_uv=data_uv))
    assert rows[0].choice is None
    assert rows[-1].probability > 0.8


@pytest.mark.parametrize(("model", "recording"), [("p300", "ssvep"), ("imagery", "p300")])
def test_a_model_of_another_paradigm_is_refused(model, recording):
    with pytest.raises(BciRobotError, match=f"model is for {model}"):
        decode(synthetic_model(model), synthetic.later(recording))


class Listener(Selector):
    """Keeps the questions, and answers only when the stream ends."""

    def __init__(self):
        self.questions = []

    def selector(self):
        return self

    def begin(self, question):
        self.questions.append(question)

    def push(self, chunk):
        self.latest_s = chunk.times_s[-1]

    def finish(self):
        return Decision(self.questions[-1].targets[0], 1.0, self.latest_s, Evidence((), 0.0))

    def cancel(self):
        pass

    def evidence(self):
        pass


def listened(paradigm, recording, **options):
    listener = Listener()
    rows = decode(replace(synthetic_model(paradigm), decoder=listener), recording, **options)
    return listener.questions, rows


def test_a_file_cut_before_every_item_has_flashed_asks_the_same_question():
    test = synthetic.later("p300")
    assert listened("p300", cut(test, 2.5))[0] == listened("p300", test)[0][:1]


def test_a_smaller_menu_than_the_calibrations_is_asked_as_flashed():
    test = synthetic.later("p300")
    smaller = replace(test, flashes=tuple(f for f in test.flashes if f.items[0] in (1, 2, 4)))
    assert {each.targets for each in listened("p300", smaller)[0]} == {("1", "2", "4")}


def asked_live(paradigm, question, **changes):
    test = synthetic.later(paradigm)
    return replace(test, trials=(replace(test.trials[0], question=question, **changes),))


LIVE = Question(2.0, ("13Hz", "21Hz"), 8.0, 0.7, (3.0, 1.0), paradigm="ssvep", round_id=9)


def test_a_live_trial_is_asked_as_it_was_and_ends_with_its_stimulation():
    questions, (row,) = listened("ssvep", asked_live("ssvep", LIVE))
    assert questions == [LIVE]
    assert row.seconds == pytest.approx(3.0, abs=0.02)


def test_a_withdrawn_question_has_no_choice_unless_forced():
    withdrawn = asked_live("ssvep", LIVE, withdrawn=True)
    assert listened("ssvep", withdrawn)[1][0].choice is None
    assert listened("ssvep", withdrawn, forced=True)[1][0].choice == "13Hz"


def test_a_hybrid_recording_gives_rows_for_the_models_paradigm_alone():
    test = asked_live("ssvep", LIVE)
    other = replace(test.trials[0], onset_s=9, target=IDLE, question=replace(LIVE, paradigm="p300"))
    _, rows = listened("ssvep", replace(test, trials=(*test.trials, other)))
    assert [row.onset for row in rows] == [2.0]


def test_samples_laid_out_by_row_are_refused_and_not_misread():
    test = synthetic.later("p300")
    with pytest.raises(BciRobotError, match=r"\(channels, samples\)"):
        decode(synthetic_model("p300"), replace(test, data_uv=test.data_uv.T))
