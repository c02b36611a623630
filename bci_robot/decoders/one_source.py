"""The evidence for a response that comes from one source, whose scalp pattern is unknown."""

import numpy as np


def mean_over_patterns(sizes: np.ndarray) -> np.ndarray:
    """The log of the mean of exp(p'Mp / 2) over unit vectors p, for M with these eigenvalues.

    They rise along the last axis. It is the saddle-point approximation of Kume and Wood (2005,
    Biometrika 92:465).
    """
    n, gaps = sizes.shape[-1], sizes[..., -1:] - sizes
    point = np.ones((*sizes.shape[:-1], 1))
    for _ in range(12):  # Newton's method on the reciprocal, which is nearly a straight line
        shares = 1 / (point + gaps)
        total = shares.sum(axis=-1, keepdims=True)
        point += total * (total - 1) / np.square(shares).sum(axis=-1, keepdims=True)
    shares = 1 / (point + gaps)
    volume = np.log(n * shares).sum(axis=-1) - np.log(n * np.square(shares).sum(axis=-1))
    return np.asarray(sizes[..., -1] + point[..., 0] - n + volume) / 2
