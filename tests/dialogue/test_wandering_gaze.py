"""The worst case for waking: each round is decided, for certain, on a light drawn at random."""

import pytest

from bci_robot.decoders.paradigm import agreement
from benchmarks.wandering import RandomGaze

ROUNDS_IN_EIGHT_HOURS = 8 * 3600 // 3


@pytest.mark.parametrize("paradigm", ["ssvep", "cvep"])
@pytest.mark.parametrize("seed", range(3))
def test_eight_hours_start_no_errand_and_never_end_the_program(seed, paradigm):
    assert RandomGaze(paradigm, seed).bout(ROUNDS_IN_EIGHT_HOURS) == "asleep"


@pytest.mark.parametrize("paradigm", ["ssvep", "cvep"])
def test_the_start_of_a_bout_seldom_wakes_the_dialogue(paradigm):
    gaze = RandomGaze(paradigm, seed=0)
    assert sum(gaze.bout(12, until="choosing") == "choosing" for _ in range(1000)) <= 12


def test_it_is_the_growing_suspicion_that_guards(monkeypatch):
    monkeypatch.setattr(agreement, "MOST_EXTRA_ROUNDS", 0)
    ends = [RandomGaze("ssvep", seed).bout(ROUNDS_IN_EIGHT_HOURS) for seed in range(3)]
    assert set(ends) & {"executing", "ended", "spelling", "setting_up"}
