"""The slope horizontal chain code and the shape vector (Alvarado-González, doctoral thesis).

Everything works along the last axis. Chains are kept in hundredths, as whole numbers.
"""

from typing import Literal

import numpy as np

Rounding = Literal["nearest", "ceiling"]
N_SEGMENTS = 16


def sample_points(curves: np.ndarray, n_segments: int = N_SEGMENTS) -> np.ndarray:
    """`n_segments + 1` evenly spaced samples from the first on; the tail is dropped."""
    step = (curves.shape[-1] - 1) // n_segments
    if not step:
        raise ValueError(f"{n_segments} segments need more than {curves.shape[-1]} samples")
    return curves[..., : n_segments * step + 1 : step]


def chain_code(points: np.ndarray, rounding: Rounding = "nearest") -> np.ndarray:
    """Each segment's slope once the curve fills the unit square; zeros for a flat curve."""
    span = np.ptp(points, axis=-1, keepdims=True)
    slopes = (points.shape[-1] - 1) * np.diff(points, axis=-1) / np.where(span > 0, span, 1)
    if rounding == "ceiling":
        return np.ceil(slopes - 1e-9).astype(int)
    return np.floor(slopes + 0.5).astype(int)


def chain_distance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.abs(first - second).sum(axis=-1) / 100


def tortuosity(chain: np.ndarray) -> np.ndarray:
    return np.abs(chain).sum(axis=-1) / 100


def shape_vector(
    template: np.ndarray, points: np.ndarray, rounding: Rounding = "nearest"
) -> np.ndarray:
    """The `2 * n_segments + 2` features of a candidate's points against a template's.

    In order: the area between the curves over each segment but the last, the sum of those areas,
    the distance between the chains, the candidate's tortuosity, and its chain.
    """
    gaps = template - points
    areas = (gaps[..., :-2] + gaps[..., 1:-1]) / 2
    chain = chain_code(points, rounding)
    distance = chain_distance(chain_code(template, rounding), chain)
    totals = np.stack([areas.sum(axis=-1), distance, tortuosity(chain)], axis=-1)
    return np.concatenate([areas, totals, chain / 100], axis=-1)


def auroc(target_distances: np.ndarray, other_distances: np.ndarray) -> np.ndarray:
    """The chance that a target lies nearer than another, ties counting half. Pairs on axis 0."""
    order = np.sign(other_distances[None] - target_distances[:, None])
    return (order.mean(axis=(0, 1)) + 1) / 2
