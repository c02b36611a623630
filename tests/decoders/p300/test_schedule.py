from collections import Counter
from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.config.sections.stimulus import StimulusSettings
from bci_robot.decoders.p300.presenter import Presenter
from bci_robot.decoders.p300.schedule import FlashSchedule
from bci_robot.messages.decoding import Evidence
from bci_robot.messages.stimulus import Flash, Option, Round
from bci_robot.runtime.loop import Loop
from bci_robot.sim.person.virtual_screen import VirtualScreen
from tests.support import Tap

MENUS = (st.integers(1, 64), st.integers(0, 9), st.sampled_from(["auto", "rows_columns", "single"]))


@given(*MENUS, st.integers(0, 999), st.booleans())
def test_no_item_is_lit_twice_in_a_row(n_items, columns, pattern, seed, adaptive):
    schedule, random = FlashSchedule(n_items, columns, pattern, seed), np.random.default_rng(seed)
    slots = schedule.repetition()
    for _ in range(20):
        weights = random.dirichlet([0.1] * n_items) if adaptive else ()
        slots += schedule.repetition(slots[-1], weights)
    assert not any(set(first) & set(second) for first, second in pairwise(slots))


@given(*MENUS)
def test_a_repetition_is_even_and_tells_every_item_apart(n_items, columns, pattern):
    schedule = FlashSchedule(n_items, columns, pattern, 0)
    slots = schedule.repetition()
    codes = [tuple(item in slot for slot in slots) for item in range(n_items)]
    assert len(slots) == schedule.slots_per_repetition
    assert len(set(codes)) == n_items
    assert {sum(code) for code in codes} in ({1}, {2})


def flashes_when_item_3_leads(cue="", **settings):
    tap = Tap(Flash)
    presenter = Presenter(StimulusSettings(flash_pattern="single", **settings), seed=1)
    options = tuple(Option(str(item)) for item in range(16))
    with Loop([presenter, VirtualScreen(("screen",)), tap]) as loop:
        loop.publish(Round(1, options=options, max_s=32, cue=cue))
        loop.publish(Evidence(tuple(0.97 if item == 3 else 0.002 for item in range(16)), 0, 1))
        loop.run(40)
    return [flash.items[0] for flash in tap.of(Flash)]


def test_the_leader_flashes_more_often_but_stays_rare():
    lit = flashes_when_item_3_leads()
    assert len(lit) == 160
    assert 2 / 16 < lit.count(3) / len(lit) <= 1 / 6
    assert all(first != second for first, second in pairwise(lit))


def test_calibration_and_the_plain_schedule_stay_balanced():
    for lit in (flashes_when_item_3_leads(cue="5"), flashes_when_item_3_leads(adaptive=False)):
        assert set(Counter(lit).values()) == {10}
