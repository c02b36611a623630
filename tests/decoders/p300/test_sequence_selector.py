"""The promises of the causal path, on real EEG."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from bci_robot.decoders.p300.stopping import default_rule
from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.stimulus import Flash
from tests.decoders.p300.playing import (
    PANEL,
    SPELLER,
    ask,
    attended,
    calibrated,
    chunks_round,
    idle,
    outcomes,
    question_for,
    recording,
)

METHODS = pytest.mark.parametrize("method", ["default", "lda"])


def case(person=SPELLER, method="default"):
    played = recording(person, "test")
    return calibrated(person, method)[0], played, attended(played)[2]


@pytest.mark.parametrize(("person", "n_attended"), [(PANEL, 7), (SPELLER, 8)])
def test_attended_items_are_chosen_and_idle_trials_are_not(person, n_attended):
    assert outcomes(calibrated(person)[0], recording(person, "test")) == (n_attended, 0)


@METHODS
@pytest.mark.parametrize("size", [1, 7, 100_000])
def test_chunk_size_changes_nothing(method, size):
    decoder, played, trial = case(method=method)
    decision = ask(decoder, played, trial, chunks=chunks_round(played, trial, size))
    assert decision == ask(decoder, played, trial)
    assert decision.choice == trial.target


@METHODS
def test_nothing_after_the_decision_is_used(method):
    decoder, played, trial = case(method=method)
    whole = ask(decoder, played, trial)
    chunks = list(chunks_round(played, trial, until_s=whole.time_s))
    assert chunks[-1].times_s[-1] == pytest.approx(whole.time_s)
    cut = replace(played, flashes=tuple(f for f in played.flashes if f.onset_s <= whole.time_s))
    assert ask(decoder, cut, trial, chunks=chunks) == whole


@METHODS
@pytest.mark.parametrize("late_s", [0.0, 0.1])
@pytest.mark.parametrize("forced", [False, True])
def test_news_may_come_before_or_just_after_its_samples(method, late_s, forced):
    decoder, played, trial = case(method=method)
    late = ask(decoder, played, trial, late_s, chunks_round(played, trial, 1), forced=forced)
    assert late == ask(decoder, played, trial, forced=forced)


def test_news_a_second_late_loses_no_evidence():
    decoder, played, trial = case()
    trial = replace(trial, duration_s=4.0)
    question = replace(question_for(played, trial, forced=True), max_s=9.0)
    evidence = []
    for late_s in (0.0, 1.0):
        selector, waiting = decoder.selector(), list(played.flashes_in(trial))
        selector.begin(question)
        for chunk in chunks_round(played, trial, 4):
            while waiting and waiting[0].onset_s + late_s <= chunk.times_s[-1]:
                selector.flash(waiting.pop(0))
            selector.push(chunk)
        evidence.append(selector.evidence())
    assert evidence[0] == evidence[1]
    assert max(evidence[0].probabilities) > 0.2


def test_flashes_may_be_announced_out_of_order():
    decoder, played, trial = case()
    backwards = replace(played, flashes=played.flashes[::-1])
    assert ask(decoder, backwards, trial) == ask(decoder, played, trial)


@METHODS
def test_more_certainty_takes_longer_and_is_reached(method):
    decoder, played, trial = case(method=method)
    quick, sure = (ask(decoder, played, trial, certainty=p) for p in (0.9, 0.99999))
    assert quick.probability >= 0.9
    assert sure.probability >= 0.99999
    assert quick.time_s < sure.time_s


def test_a_named_certainty_is_not_relaxed_at_the_end():
    decoder, played, _ = case()
    for trial, duration_s in product(attended(played), np.arange(2.0, 8.0, 0.375)):
        short = replace(trial, duration_s=duration_s)
        decision = ask(decoder, played, short)
        if decision.choice and decision.probability < 0.99:
            assert not ask(decoder, played, short, certainty=0.99).choice
            return
    pytest.fail("no length of trial ended between the two certainties")


def test_the_shorter_the_round_the_less_a_doubtful_end_is_worth():
    short, long = default_rule(10.0), default_rule(40.0)
    assert long(0.8, ended=True)
    assert not short(0.8, ended=True)
    assert not long(0.8, ended=False)
    assert not long(0.8, ended=True, idle=0.15)


@METHODS
def test_the_prior_speeds_a_likely_target_and_bars_an_impossible_one(method):
    decoder, played, trial = case(method=method)
    is_target = np.arange(36) == int(trial.target)
    likely = ask(decoder, played, trial, prior=tuple(1 + 200.0 * is_target))
    assert likely.time_s < ask(decoder, played, trial).time_s
    assert ask(decoder, played, trial, prior=tuple(1.0 - is_target)).choice != trial.target


@METHODS
def test_a_forced_question_uses_the_whole_trial_and_chooses_even_when_idle(method):
    decoder, played, _ = case(PANEL, method)
    trial = idle(played)[1]
    decision = ask(decoder, played, trial, forced=True)
    assert decision.choice
    assert decision.time_s >= trial.onset_s + trial.duration_s
    assert decision.evidence.idle > 0.5
    assert sum(decision.evidence.probabilities) + decision.evidence.idle == pytest.approx(1)


def test_an_item_is_not_favoured_for_flashing_more_often():
    decoder, played, _ = case(PANEL)
    lopsided = tuple(replace(f, items=(0,)) if f.items[0] < 4 else f for f in played.flashes)
    for trial in idle(played):
        assert not ask(decoder, replace(played, flashes=lopsided), trial).choice


def test_responses_to_flashes_of_no_one_item_are_not_a_choice():
    """Strong, well-timed responses, credited to items at random."""
    decoder, played, _ = case(PANEL)
    rng, chosen = np.random.default_rng(0), 0
    for _ in range(6):
        flashes = tuple(replace(f, items=(int(rng.integers(7)),)) for f in played.flashes)
        shuffled = replace(played, flashes=flashes)
        for trial in attended(played):
            chosen += bool(ask(decoder, shuffled, trial, certainty=0.9999).choice)
    assert chosen <= 1


@METHODS
def test_a_question_is_answered_once_and_a_cancelled_one_never(method):
    decoder, played, trial = case(method=method)
    for cancelled in (False, True):
        selector = decoder.selector()
        selector.begin(question_for(played, trial))
        for flash in played.flashes_in(trial):
            selector.flash(flash)
        if cancelled:
            selector.cancel()
        answers = [*map(selector.push, chunks_round(played, trial)), selector.finish()]
        assert len(list(filter(None, answers))) == (not cancelled)
        assert selector.evidence() is None


@METHODS
def test_a_prior_alone_chooses_nothing(method):
    selector = calibrated(PANEL, method)[0].selector()
    selector.begin(Question(0.0, ("0", "1"), 2.0, certainty=0.5, prior=(1.0, 0.0)))
    selector.flash(Flash(9.0, (0,)))
    assert selector.push(Chunk(np.zeros((8, 1024)), np.arange(1024) / 256)).choice == ""
