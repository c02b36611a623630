"""The ant and particle transforms. Experimental: no benefit to decoding is claimed for them.

S. M. Fernández Fraga, "Diseño de algoritmos basados en inteligencia colectiva animal para el diseño
de interfaces cerebrales basadas en neuro-mecanismos por eventos visuales", PhD thesis, Universidad
Autónoma de Querétaro, 2018.
"""

from typing import Any

import numpy as np
from scipy import signal
from sklearn.base import BaseEstimator, TransformerMixin

from bci_robot.eeg.filters import band_pass
from bci_robot.runtime.errors import BciRobotError

_BAND_HZ = (0.5, 40.0)
_FEWEST_SAMPLES = 32
_INERTIA, _PULL, _TOP_SPEED, _SCATTER = 0.729, 1.494, 0.5, 0.1


def standardised(epochs: np.ndarray, rate_hz: float) -> np.ndarray:
    """Each channel filtered to 0.5-40 Hz with no phase shift, then z-scored; a flat one is 0."""
    epochs = np.asarray(epochs, dtype=float)
    if epochs.ndim != 3 or epochs.shape[2] < _FEWEST_SAMPLES or not np.isfinite(epochs).all():
        raise BciRobotError(
            f"Epochs must be finite, of shape (n, channels, times) with {_FEWEST_SAMPLES} times "
            "or more. Leave out those with gaps."
        )
    centred = epochs - epochs.mean(axis=2, keepdims=True)
    # The default, short padding would set so low a high-pass ringing at both ends.
    sections = band_pass(*_BAND_HZ, rate_hz, order=4)
    filtered = signal.sosfiltfilt(sections, centred, padtype="even", padlen=epochs.shape[2] - 1)
    filtered -= filtered.mean(axis=2, keepdims=True)
    spread = filtered.std(axis=2, keepdims=True)
    return filtered / np.where(np.ptp(epochs, axis=2, keepdims=True) > 0, spread, np.inf)


def step_lengths(data: np.ndarray, crossings_only: bool = False) -> np.ndarray:
    """[t, a, b] is the distance from channel a at t to channel b at t + 1; inf where forbidden."""
    before, after = data.T[:-1], data.T[1:]
    lengths = np.hypot(1, after[:, None, :] - before[:, :, None])
    if crossings_only:
        gaps = data.T[:, None, :] - data.T[:, :, None]
        lengths[gaps[:-1] * gaps[1:] > 0] = np.inf
    return lengths


def ant_route(
    lengths: np.ndarray,
    random: np.random.Generator,
    n_ants: int = 20,
    n_iterations: int = 5,
    evaporation: float = 0.25,
) -> np.ndarray:
    """The channel at each sample on the shortest route that Ant System finds (alpha 1, beta 2)."""
    n_steps, n_channels, _ = lengths.shape
    steps = np.arange(n_steps)[:, None]
    greedy = _follow(lengths.argmin(axis=2)[:, None], np.zeros(1, dtype=int))
    deposit = lengths[steps, greedy[:-1], greedy[1:]].sum()
    trails = np.ones_like(lengths)
    best, shortest = greedy[:, 0], np.inf
    for _ in range(n_iterations):
        odds = np.cumsum(trails / lengths**2, axis=2)
        odds /= odds[..., -1:]
        draws = random.random((n_steps, n_ants, 1))
        moves = np.zeros((n_steps, n_ants, n_channels), dtype=int)
        for channel in range(n_channels - 1):
            moves += odds[:, None, :, channel] <= draws
        routes = _follow(moves, random.integers(n_channels, size=n_ants))
        edges = (steps, routes[:-1], routes[1:])
        totals = lengths[edges].sum(axis=0)
        if totals.min() < shortest:
            best, shortest = routes[:, totals.argmin()], totals.min()
        if (routes == routes[:, :1]).all():
            break
        trails *= 1 - evaporation
        np.add.at(trails, edges, np.broadcast_to(deposit / totals, routes[1:].shape))
    return best


def _follow(moves: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Routes (n_steps + 1, n_ants), where moves[t, ant, a] is that ant's next channel from a."""
    n_steps, n_ants, n_channels = moves.shape
    firsts = n_channels * np.arange(n_ants)
    places = [firsts + starts]
    for step in (moves + firsts[:, None]).reshape(n_steps, -1):
        places.append(step[places[-1]])
    return np.array(places) - firsts


def smoothing_cost(candidates: np.ndarray, original: np.ndarray, smoothness: float) -> np.ndarray:
    misfit, steps = candidates - original, np.diff(candidates)
    return np.einsum("pt,pt->p", misfit, misfit) + smoothness * np.einsum("pt,pt->p", steps, steps)


def particle_smooth(
    originals: np.ndarray,
    random: np.random.Generator,
    n_particles: int = 30,
    n_iterations: int = 30,
    smoothness: float = 1.0,
) -> np.ndarray:
    """The lowest `smoothing_cost` that a global-best swarm finds for each row of (..., n_times).

    Every row's swarm gets the same random numbers, so no row affects another.
    """
    shape = (n_particles, originals.shape[-1])
    scatter = random.normal(0, _SCATTER, shape)
    scatter[0] = 0
    pulls = _PULL * random.random((n_iterations, 2, *shape), dtype=np.float32)

    def fly(original: np.ndarray) -> np.ndarray:
        places, speeds = original + scatter, np.zeros(shape)
        bests, costs = places.copy(), smoothing_cost(places, original, smoothness)
        for own, shared in pulls:
            speeds *= _INERTIA
            speeds += own * (bests - places)
            speeds += shared * (bests[costs.argmin()] - places)
            places += speeds.clip(-_TOP_SPEED, _TOP_SPEED, out=speeds)
            new_costs = smoothing_cost(places, original, smoothness)
            better = new_costs < costs
            bests[better], costs[better] = places[better], new_costs[better]
        return bests[costs.argmin()]

    return np.apply_along_axis(fly, -1, originals)


class _Stateless(TransformerMixin, BaseEstimator):
    def fit(self, X: np.ndarray, y: Any = None) -> "_Stateless":
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return True


class AntTransform(_Stateless):
    """Experimental. Merges channels along the shortest route that ants find through their traces.

    It takes (n_epochs, n_channels, n_times), gives (n_epochs, 1, n_times) in standard deviations,
    and learns nothing. After Fernández Fraga (2018), who gives the ants, iterations and
    evaporation; the trellis is our reading.

    Parameters
    ----------
    rate_hz : float, default=250.0
        The sampling rate of the epochs.
    n_ants : int, default=20
        The routes tried in each iteration.
    n_iterations : int, default=5
        How often the colony sets out.
    evaporation : float, default=0.25
        The share of the pheromone that is lost after each iteration.
    crossings_only : bool, default=False
        Let a route change channel only where two traces cross.
    random_state : int or None, default=0
        Seeds the random draws, so that a fit can be repeated.
    """

    def __init__(
        self,
        rate_hz: float = 250.0,
        n_ants: int = 20,
        n_iterations: int = 5,
        evaporation: float = 0.25,
        crossings_only: bool = False,
        random_state: int | None = 0,
    ) -> None:
        self.rate_hz = rate_hz
        self.n_ants = n_ants
        self.n_iterations = n_iterations
        self.evaporation = evaporation
        self.crossings_only = crossings_only
        self.random_state = random_state

    def transform(self, X: np.ndarray) -> np.ndarray:
        return np.array([self._merged(epoch) for epoch in standardised(X, self.rate_hz)])

    def _merged(self, epoch: np.ndarray) -> np.ndarray:
        lengths = step_lengths(epoch, self.crossings_only)
        random = np.random.default_rng(self.random_state)
        route = ant_route(lengths, random, self.n_ants, self.n_iterations, self.evaporation)
        return np.take_along_axis(epoch, route[None], axis=0)


class ParticleTransform(_Stateless):
    """Experimental. Smooths each channel with a particle swarm of its own.

    Takes and gives (n_epochs, n_channels, n_times), in standard deviations. After Fernández Fraga
    (2018), who gives the iterations but no cost function: that, and the swarm's size, are ours.

    It learns nothing.

    Parameters
    ----------
    rate_hz : float, default=250.0
        The sampling rate of the epochs.
    n_particles : int, default=30
        The size of each swarm.
    n_iterations : int, default=30
        How often the particles move.
    smoothness : float, default=1.0
        The weight of roughness in the cost, against the distance from the original trace.
    random_state : int or None, default=0
        Seeds the random draws, so that a fit can be repeated.
    """

    def __init__(
        self,
        rate_hz: float = 250.0,
        n_particles: int = 30,
        n_iterations: int = 30,
        smoothness: float = 1.0,
        random_state: int | None = 0,
    ) -> None:
        self.rate_hz = rate_hz
        self.n_particles = n_particles
        self.n_iterations = n_iterations
        self.smoothness = smoothness
        self.random_state = random_state

    def transform(self, X: np.ndarray) -> np.ndarray:
        epochs, random = standardised(X, self.rate_hz), np.random.default_rng(self.random_state)
        return particle_smooth(epochs, random, self.n_particles, self.n_iterations, self.smoothness)
