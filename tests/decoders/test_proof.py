"""The test by which a decoder shows, without labels, that it reads a person."""

import numpy as np
import pytest
from scipy import special

from bci_robot.decoders.p300.blind_history import repetitions
from bci_robot.decoders.p300.schedule import PAUSE, FlashSchedule
from bci_robot.decoders.proof import Proof, agreement


def winnings(target, n_targets=6, size=5.0):
    scores = np.zeros((10, n_targets))
    scores[:, target] = size
    return agreement(scores, np.ones(n_targets))


@pytest.mark.parametrize(("n_items", "columns"), [(6, 3), (12, 4)])
def test_by_chance_it_wins_nothing_however_overconfident_the_scores(n_items, columns):
    """The scores drift and are far too large. Only the order of the flashes is random."""
    random = np.random.default_rng(0)
    schedule, prior = FlashSchedule(n_items, columns, seed=random), random.dirichlet([1] * n_items)
    scores, won = 20 * random.normal(size=30).cumsum(), []
    for _ in range(1000):
        slots = [slot for _ in range(3) for slot in schedule.repetition() if slot != PAUSE][:-2]
        lit = np.array([[item in slot for item in range(n_items)] for slot in slots])
        starts = repetitions(lit)
        totals = np.add.reduceat(lit * scores[: len(lit), None], starts)
        won.append(special.logsumexp(agreement(totals, prior, np.add.reduceat(lit * 1, starts))))
    assert len(starts) == 3
    won = np.exp(won)
    assert won.mean() < 1 + 3 * won.std() / np.sqrt(won.size)


def test_it_passes_on_several_targets_and_never_on_one_alone():
    staring, choosing = Proof(3), Proof(3)
    for _ in range(50):
        staring.add(winnings(2))
    assert staring.progress == pytest.approx(1 / 3)
    for target in (2, 0, 2):
        assert choosing.progress < 1
        choosing.add(winnings(target))
    assert choosing.progress == 1


def test_rounds_that_show_nothing_undo_progress_but_not_a_pass():
    nothing = agreement(9 * np.eye(6), np.ones(6))
    halfway, passed = Proof(2), Proof(1)
    for proof in (halfway, passed):
        proof.add(winnings(0))
        for _ in range(12):
            proof.add(nothing)
    assert (halfway.progress, passed.progress) == (0, 1)
