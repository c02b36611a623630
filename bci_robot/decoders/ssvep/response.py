"""A person's response to flicker, and how likely it makes what was measured.

At harmonic h the whitened channels hold  gain * (exp(i h phase) * pattern[h] + deviation) + noise.
The phase and gain are unknown in each trial, but all harmonics share them, so the response keeps
its waveform. Deviation and noise are circular complex Gaussians.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.ssvep.background import Lines
from bci_robot.decoders.ssvep.frequencies import N_HARMONICS

_ATTENDED_GAINS = (0.5, 0.75, 1.0, 1.5)
_IGNORED_GAINS = (0.0, 0.15, 0.3)
"""A light that is in view, and not looked at, still drives the cortex a little."""
_TURNS = np.exp(2j * np.pi * np.outer(np.arange(1, N_HARMONICS + 1), np.arange(32) / 32))
_TAIL_FREEDOM = 30.0
_SHARED_TRIALS = 8.0
"""How many trials the pattern that all lights share counts for, in each light's own."""
_PATTERN_KEPT, _SPREAD_GAINED = 0.85, 0.2
"""On another day the cap sits otherwise: less of the pattern recurs, and more is unforeseen."""
_N_STEPS = 4
_SAME_LIGHT = 0.04


@dataclass(frozen=True, eq=False)
class Response:
    """One row for each light."""

    frequencies_hz: np.ndarray
    patterns: np.ndarray
    """Shape (n_lights, N_HARMONICS, n_channels), complex."""
    spreads: np.ndarray
    """The deviation's covariance: shape (n_lights, N_HARMONICS, n_channels, n_channels)."""

    def at(self, frequencies_hz: np.ndarray) -> "Response":
        """For other lights. One that is new has no waveform, and the known ones' mean spread."""
        away = np.abs(frequencies_hz[:, None] / self.frequencies_hz - 1)
        nearest, known = away.argmin(axis=1), away.min(axis=1) < _SAME_LIGHT
        typical = _typical_spread(self.patterns, self.spreads)
        return Response(
            frequencies_hz,
            self.patterns[nearest] * known[:, None, None],
            np.where(known[:, None, None, None], self.spreads[nearest], typical),
        )

    def projected(self, matrices: np.ndarray) -> "Response":
        spreads = matrices @ self.spreads @ _adjoint(matrices)
        return Response(self.frequencies_hz, _times(matrices, self.patterns), spreads)

    def log_ratios(self, lines: Lines, counted: np.ndarray, strays: np.ndarray) -> np.ndarray:
        """Attended against ignored, for each light.

        `counted` and `strays` have shape (n_lights, N_HARMONICS): which lines are evidence, and
        the chance that a rhythm of the brain's own looks like a response at each.
        """
        whiten = np.linalg.inv(np.linalg.cholesky(lines.noise))
        spread, axes = np.linalg.eigh(whiten @ self.spreads @ _adjoint(whiten))
        rotate = _adjoint(axes) @ whiten
        values, patterns = _times(rotate, lines.values), _times(rotate, self.patterns)
        gains = np.array(_ATTENDED_GAINS + _IGNORED_GAINS)[:, None, None, None]
        precision = 1 / (1 + gains**2 * spread.clip(min=0))
        size = np.sum((np.abs(values) ** 2 + np.abs(gains * patterns) ** 2) * precision, axis=-1)
        overlap = np.sum(patterns.conj() * values * precision, axis=-1, keepdims=True)
        misfit = size[..., None] - 2 * gains * (overlap * _TURNS.conj()).real
        # Student's tails, because the noise covariance is itself an estimate.
        cost = (_TAIL_FREEDOM + values.shape[-1]) * np.log1p(misfit.clip(min=0) / _TAIL_FREEDOM)
        fit = (np.log(precision).sum(axis=-1, keepdims=True) - cost) * counted[..., None]
        attended, ignored = np.split(fit, [len(_ATTENDED_GAINS)])
        stray = _log_mean(attended, (0, 3))[..., None] + np.log(strays)[..., None]
        ignored = np.logaddexp(ignored + np.log1p(-strays)[..., None], stray)
        return _log_mean(attended.sum(axis=2), (0, 2)) - _log_mean(ignored.sum(axis=2), (0, 2))


def fit_response(
    frequencies_hz: np.ndarray, values: Sequence[np.ndarray], noises: Sequence[np.ndarray]
) -> Response:
    """Expectation-maximisation, first of the spreads alone and then with the waveforms.

    For each light, `values` has shape (n_trials, N_HARMONICS, n_channels), and `noises` one more
    channel axis.
    """
    n_channels = values[0].shape[-1]
    n_trials = np.array([len(each) for each in values])[:, None, None, None]
    level = np.median(np.concatenate([_power(each) for each in noises])) / n_channels
    patterns = np.zeros((len(values), N_HARMONICS, n_channels), dtype=complex)
    spreads = _outer(patterns) + level / 2 * np.eye(n_channels)
    expected = spreads
    for step in range(2 * _N_STEPS):
        moments = np.empty_like(spreads)
        for light, (value, noise) in enumerate(zip(values, noises, strict=True)):
            if step == _N_STEPS:
                patterns[light] = _first_pattern(value, noise, spreads[light])
                spreads[light] /= 2
            precision = np.linalg.inv(noise + spreads[light])
            smoother = spreads[light] @ precision
            moment = spreads[light] - smoother @ spreads[light]
            if step >= _N_STEPS:
                weighed = _times(precision, value)
                turns = _expected_turns(patterns[light], weighed)
                patterns[light] = _times(
                    np.linalg.inv(precision.sum(axis=0) + np.linalg.inv(expected[light])),
                    np.sum(turns.conj() * weighed, axis=0),
                )
                value = value - turns * patterns[light]
                doubt = 1 - np.abs(turns[..., None]) ** 2
                moment = moment + doubt * _outer(_times(smoother, patterns[light]))
            moments[light] = np.mean(moment + _outer(_times(smoother, value)), axis=0)
        power = _power(moments)
        shared = _shared_shape(moments) * (0.7 * power + 0.3 * power.mean(axis=0))
        if step < _N_STEPS:
            expected = shared
        spreads = (n_trials * moments + _SHARED_TRIALS * shared) / (n_trials + _SHARED_TRIALS)
    spreads = spreads + _SPREAD_GAINED * _typical_spread(patterns, spreads)
    return Response(frequencies_hz, _PATTERN_KEPT * patterns, spreads)


def _typical_spread(patterns: np.ndarray, spreads: np.ndarray) -> np.ndarray:
    """The covariance of the response to any light, at each harmonic."""
    whole = spreads + _outer(patterns)
    return _shared_shape(whole) * _power(whole).mean(axis=0)


def _first_pattern(values: np.ndarray, noises: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Each harmonic's main direction, with the phases of the trial that best explains the rest."""
    weighed = _times(np.linalg.inv(noises + spread), values)
    responses = _times(spread, weighed)
    powers, axes = np.linalg.eigh(_outer(responses).mean(axis=0))
    main = axes[..., -1] * np.sqrt(powers[:, -1:].clip(min=0))
    phases = np.angle(np.sum(main.conj() * responses, axis=-1, keepdims=True))
    candidates = main * np.exp(1j * phases)
    overlaps = np.einsum("khc,thc->kth", candidates.conj(), weighed)
    return candidates[np.argmax((overlaps @ _TURNS.conj()).real.max(axis=2).sum(axis=1))]


def _expected_turns(pattern: np.ndarray, weighed: np.ndarray) -> np.ndarray:
    """The posterior mean of exp(i h phase): shape (n_trials, N_HARMONICS, 1)."""
    fit = 2 * (np.sum(pattern.conj() * weighed, axis=-1) @ _TURNS.conj()).real
    chances = np.exp(fit - fit.max(axis=1, keepdims=True))
    return (chances / chances.sum(axis=1, keepdims=True) @ _TURNS.T)[..., None]


def _shared_shape(covariances: np.ndarray) -> np.ndarray:
    """The spatial shape, of unit power, that all lights and harmonics have in common."""
    total = covariances.sum(axis=(0, 1))
    return 0.8 * total / np.trace(total).real + 0.2 * np.eye(len(total)) / len(total)


def _log_mean(logs: np.ndarray, axes: tuple[int, ...]) -> np.ndarray:
    top = logs.max(axis=axes, keepdims=True)
    return np.log(np.exp(logs - top).mean(axis=axes)) + top.squeeze(axes)


def _power(covariances: np.ndarray) -> np.ndarray:
    return np.einsum("...ii->...", covariances).real[..., None, None]


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]


def _outer(vectors: np.ndarray) -> np.ndarray:
    return vectors[..., :, None] * vectors[..., None, :].conj()


def _adjoint(matrices: np.ndarray) -> np.ndarray:
    return matrices.conj().swapaxes(-1, -2)
