import itertools
from datetime import time
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.config.sections.stimulus import StimulusSettings
from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import Cell, Offer, Selection
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.runtime.loop import Loop
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.policy import Policy
from bci_robot.selection.rest import EXPECTED_S, PROBE_S, Rest
from tests.support import Tap


@given(st.lists(st.sampled_from([PROBE_S, PROBE_S + 1, 12.0, 35.0]), min_size=1, max_size=9))
def test_chances_keep_their_beat_and_flash_at_most_a_quarter_of_the_time(lengths_s):
    rest, now_s, flashed_s = Rest(StimulusSettings()), 0.0, 0.0
    while now_s < 8 * 3600:
        for length_s in lengths_s:
            now_s += rest.wait_s(now_s)
            assert now_s % 20 == 0
            rest.begin(now_s)
            now_s, flashed_s = now_s + length_s, flashed_s + length_s
            rest.end(now_s)
    assert flashed_s / now_s <= 0.25


def test_a_chance_goes_on_only_while_somebody_seems_to_attend():
    rest = Rest(StimulusSettings())
    rest.begin(0.0)
    assert not rest.is_in_vain(0.9, PROBE_S - 0.1)
    assert rest.is_in_vain(0.5, PROBE_S)
    assert not rest.is_in_vain(0.1, PROBE_S) and not rest.is_in_vain(0.5, PROBE_S + 1)
    assert rest.is_in_vain(0.9, PROBE_S + 2)


def test_the_night_is_darker_and_its_chances_are_rarer():
    day, night = Rest(StimulusSettings()), Rest(StimulusSettings(), lambda: True)
    for rest in (day, night):
        rest.begin(0.0)
        rest.end(3.0)
    assert (day.wait_s(3.0), night.wait_s(3.0)) == (17.0, 42.0)
    assert night.brightness < day.brightness < 1


@pytest.mark.parametrize(("hour", "is_night"), [(21, False), (22, True), (3, True), (7, False)])
def test_the_night_may_span_midnight(hour, is_night):
    assert StimulusSettings(night="22:00-7:00").is_night(time(hour)) == is_night


@pytest.mark.parametrize("cut_off", [True, False])
def test_the_screen_rests_at_once_only_if_the_person_answered_the_last_menu(cut_off):
    policy = Policy(Settings(), {"p300": SimpleNamespace(trial_s=30)}, np.random.default_rng(0))
    tap = Tap(Round, Selection)
    with Loop([Chooser(policy, itertools.count(1), grace_s=4), tap]) as loop:
        loop.publish(InputStatus(True), SetupStatus("use"), Offer(1, "choose", (Cell("go", ""),)))
        if not cut_off:
            loop.run(until=lambda: tap.of(Selection))
        loop.publish(Offer(2, "wake", (Cell("wake", ""),)))
        began_s = loop.now_s
        loop.publish(Onset(tap.of(Round)[-1].id, began_s))
        loop.run(until=lambda: any(each.offer_id == 2 for each in tap.of(Selection)))
    assert loop.now_s - began_s == pytest.approx(EXPECTED_S if cut_off else PROBE_S, abs=0.3)


def test_a_decoder_that_is_learning_gets_whole_rounds_but_not_for_ever():
    rest, now_s, waits_s = Rest(StimulusSettings()), 0.0, []
    rest.note_learning(True)
    while now_s < 3600:
        waits_s.append(rest.wait_s(now_s))
        rest.begin(now_s := now_s + waits_s[-1])
        now_s += 14
        assert not rest.is_in_vain(1.0, now_s)
        rest.end(now_s)
    assert not any(waits_s[:10])
    assert 14 * len(waits_s) < 0.3 * now_s
