"""The response to one edge, learned by generalised least squares from trials of any codes.

A code's response is the sum of those to its edges (reconvolution: Thielen et al. 2015, PLoS ONE
10:e0133797), so what is learned serves codes that were never shown.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, ndimage

from bci_robot.decoders.cvep.noise import ORDER, Whitened, lagged

N_LAGS = 42
N_TERMS = 2 * N_LAGS
N_SOURCES = 4
N_PASSES = 4
SMOOTHNESS = 0.7
"""The prior's correlation length between lags, in points."""
ENVELOPE_POINTS = 3.0


@dataclass(frozen=True, eq=False)
class Sums:
    """The normal equations of the response. Those of several trials add up."""

    information: np.ndarray
    """Shape (n_channels, n_channels, N_TERMS, N_TERMS)."""
    projection: np.ndarray
    """Shape (n_channels, N_TERMS)."""

    def plus(self, other: "Sums", share: float = 1.0) -> "Sums":
        return Sums(
            self.information + share * other.information, self.projection + share * other.projection
        )

    def times(self, share: float) -> "Sums":
        return Sums(share * self.information, share * self.projection)


@dataclass(frozen=True, eq=False)
class EdgeResponse:
    """A few sources, each with a pattern over the channels and a course after each kind of edge."""

    patterns: np.ndarray
    """Shape (n_sources, n_channels)."""
    courses: np.ndarray
    """Shape (n_sources, N_LAGS, 2), in steps from point to point."""

    @property
    def terms(self) -> np.ndarray:
        return self.patterns.T @ self.courses.reshape(len(self.courses), -1)


@dataclass(frozen=True, eq=False)
class Moments:
    """What makes a trial's `Sums`, in a far smaller form."""

    noise: np.ndarray
    """Shape (ORDER + 1, n_channels, ORDER + 1, n_channels): the whitener times itself."""
    edges: np.ndarray
    """The weighted products of the lagged edges."""
    projection: np.ndarray

    def sums(self) -> Sums:
        n_channels, lags = self.noise.shape[1], range(ORDER + 1)
        spans = [slice(2 * lag, 2 * lag + N_TERMS) for lag in lags]
        blocks = np.array([self.edges[one, other].ravel() for one in spans for other in spans])
        pairs = self.noise.transpose(1, 3, 0, 2).reshape(n_channels**2, -1)
        return Sums((pairs @ blocks).reshape(n_channels, n_channels, N_TERMS, -1), self.projection)


def moments(trial: Whitened, edges: np.ndarray) -> Moments:
    """Of a trial in which the code with these `edges`, of shape (2, n_points), was attended."""
    design = lagged(edges.T, N_LAGS + ORDER)
    weighted = design.T * trial.weights
    cross = weighted @ trial.values
    projection = sum(
        trial.filter[lag] @ cross[2 * lag : 2 * lag + N_TERMS].T for lag in range(ORDER + 1)
    )
    noise = np.tensordot(trial.filter, trial.filter, (2, 2))
    return Moments(noise, weighted @ design, np.asarray(projection))


def smoothness() -> np.ndarray:
    """The prior's correlation between the terms."""
    lags = np.arange(N_LAGS)
    return np.kron(np.exp(-0.5 * ((lags[:, None] - lags) / SMOOTHNESS) ** 2), np.eye(2))


def fit_response(sums: Sums) -> EdgeResponse:
    """One source after another. A source that the data do not support shrinks to nothing."""
    n_channels = len(sums.projection)
    flat = sums.information.reshape(n_channels**2, -1)
    spatial = np.trace(sums.information, axis1=2, axis2=3)
    spatial = spatial + (1e-9 * np.trace(spatial) + 1e-30) * np.eye(n_channels)
    left, patterns, courses = sums.projection, [], []
    for _ in range(min(N_SOURCES, n_channels)):
        pattern, course = _fit_source(flat, spatial, left)
        patterns.append(pattern)
        courses.append(course.reshape(N_LAGS, 2))
        left = left - np.einsum("cdf,d->cf", sums.information @ course, pattern)
    return EdgeResponse(np.array(patterns), np.array(courses))


def _fit_source(
    flat: np.ndarray, spatial: np.ndarray, projection: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Alternates between pattern and course. The course has a Gaussian prior whose size at each
    lag is learned too (MacKay 1992), which finds where the response lies and silences the rest.
    """
    n, root = len(spatial), np.linalg.cholesky(smoothness() + 1e-6 * np.eye(N_TERMS))
    pattern = linalg.eigh(projection @ projection.T, spatial)[1][:, -1]
    variances = np.full(N_TERMS, float(N_TERMS))
    course = np.zeros(N_TERMS)
    for index in range(N_PASSES + 1):
        information = (np.outer(pattern, pattern).ravel() @ flat).reshape(N_TERMS, -1)
        basis = np.sqrt(variances)[:, None] * root
        shrunk = np.linalg.inv(basis.T @ information @ basis + np.eye(N_TERMS))
        doubt = basis @ shrunk @ basis.T
        course = doubt @ (pattern @ projection)
        if index == N_PASSES or not course.any():
            break
        known = np.einsum("ij,ji->i", doubt, information)
        variances = _along_lags(course**2) / _along_lags(known).clip(1e-9)
        weights = (flat @ (np.outer(course, course) + doubt).ravel()).reshape(n, n)
        ridge = (1e-9 * np.trace(weights) + 1e-30) * np.eye(n)
        pattern = np.linalg.solve(weights + ridge, projection @ course)
    return pattern, course


def _along_lags(terms: np.ndarray) -> np.ndarray:
    return ndimage.gaussian_filter1d(terms.reshape(N_LAGS, 2), ENVELOPE_POINTS, axis=0).ravel()


def packed(sums: Sums) -> dict[str, np.ndarray]:
    """For a model file: the information is symmetric, so half of it is kept."""
    matrix = sums.information.transpose(0, 2, 1, 3).reshape(sums.projection.size, -1)
    upper = matrix[np.triu_indices(len(matrix))]
    return {"information": upper.astype(np.float32), "projection": sums.projection}


def unpacked(stored: dict[str, np.ndarray]) -> Sums:
    n_channels, size = len(stored["projection"]), stored["projection"].size
    if stored["information"].size != size * (size + 1) // 2:
        raise ValueError("its sums do not fit together")
    matrix, (rows, columns) = np.empty((size, size)), np.triu_indices(size)
    matrix[rows, columns] = matrix[columns, rows] = stored["information"]
    information = matrix.reshape(n_channels, N_TERMS, n_channels, N_TERMS).transpose(0, 2, 1, 3)
    return Sums(np.ascontiguousarray(information), stored["projection"])
