"""The ant and particle transforms against their exact optima."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.decoders.ssvep.swarm import transforms
from bci_robot.decoders.ssvep.swarm.ica import score_pairs, transformed
from bci_robot.decoders.ssvep.swarm.transforms import (
    AntTransform,
    ParticleTransform,
    ant_route,
    particle_smooth,
    smoothing_cost,
    standardised,
    step_lengths,
)
from bci_robot.runtime.errors import BciRobotError

seeds = st.integers(0, 2**32 - 1)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def length_of(trace):
    return np.hypot(1, np.diff(trace)).sum()


def shortest_length(data):
    """By dynamic programming."""
    totals = np.zeros(len(data))
    for before, after in zip(data.T, data.T[1:], strict=False):
        totals = (totals[:, None] + np.hypot(1, after - before[:, None])).min(axis=0)
    return totals.min()


def ant_trace(data, seed, crossings_only=False, **options):
    route = ant_route(step_lengths(data, crossings_only), np.random.default_rng(seed), **options)
    return route, data[route, np.arange(data.shape[1])]


def smoothest(original):
    differences = np.diff(np.eye(len(original)), axis=0)
    return np.linalg.solve(np.eye(len(original)) + differences.T @ differences, original)


@given(seed=seeds, n_channels=st.integers(1, 4), crossings_only=st.booleans())
def test_ants_never_beat_the_exact_shortest_route(seed, n_channels, crossings_only):
    data = noise(n_channels, 40, seed=seed)
    route, trace = ant_trace(data, seed, crossings_only)
    assert length_of(trace) >= shortest_length(data) - 1e-9
    for t in np.flatnonzero(np.diff(route)) if crossings_only else ():
        assert np.prod(data[route[t], t : t + 2] - data[route[t + 1], t : t + 2]) <= 0


def test_ants_find_the_exact_route_of_a_small_problem():
    for seed in range(10):
        data = noise(2, 7, seed=seed)
        assert length_of(ant_trace(data, seed, n_ants=200)[1]) == pytest.approx(
            shortest_length(data)
        )


def test_pheromone_beats_as_many_ants_that_never_learn():
    def total(**options):
        return sum(length_of(ant_trace(noise(3, 30, seed=s), s, **options)[1]) for s in range(8))

    assert total(n_ants=20, n_iterations=30) < 0.99 * total(n_ants=600, n_iterations=1)


def test_identical_channels_come_back_unchanged():
    epochs = np.repeat(noise(2, 1, 200), 3, axis=1)
    assert np.array_equal(AntTransform().fit_transform(epochs), standardised(epochs, 250)[:, :1])


@given(seed=seeds, n_times=st.integers(2, 200))
def test_particles_end_between_the_input_and_the_exact_optimum(seed, n_times):
    original = noise(n_times, seed=seed)
    found = particle_smooth(original, np.random.default_rng(seed))
    costs = smoothing_cost(np.array([smoothest(original), found, original]), original, 1.0)
    assert costs[0] - 1e-9 <= costs[1] < costs[2]


def test_particles_reach_the_exact_optimum_of_a_small_problem():
    original = noise(6)
    found = particle_smooth(original, np.random.default_rng(0), n_iterations=200)
    assert found == pytest.approx(smoothest(original), abs=1e-3)


@pytest.mark.parametrize("transform", [AntTransform(), ParticleTransform()])
def test_an_epochs_result_depends_on_no_other_epoch_offset_or_unit(transform):
    epochs = noise(3, 2, 128)
    assert transform.transform(1e-6 * epochs[2:] + 0.06) == pytest.approx(
        transform.transform(epochs)[2:], abs=1e-6
    )


def test_a_flat_channel_is_zero_and_a_gap_is_refused():
    assert not transforms.standardised(np.full((1, 1, 100), 0.1), 250).any()
    with pytest.raises(BciRobotError, match="finite"):
        AntTransform().transform(np.full((1, 2, 100), np.nan))


def test_the_ica_score_is_circular_so_even_independent_noise_wins():
    scores = {s.pair: s for s in score_pairs(transformed(noise(4, 2, 1280), ("O1", "O2"), 250))}
    assert scores["O1", "O2"].original < 0.1
    assert 0.3 < scores["O1", "ants"].original < scores["O1", "average"].original
    assert scores["O1", "average"].original == pytest.approx(0.5**0.5, abs=0.03)
    assert all(s.extracted == pytest.approx(s.original, abs=1e-6) for s in scores.values())
