"""Showing, without labels, that a decoder reads a person.

A round is cut into pieces with no EEG or stimulus in common, and a response learned from earlier
rounds scores each target in each piece. If the EEG does not follow the stimulus, the target that
one piece favours says nothing of the next, however wrong or overconfident the scores are. So the
test bets that they agree, and counts its winnings: a test martingale (Ville's inequality), which
may be stopped at any time.
"""

import math
from collections.abc import Hashable

import numpy as np
from scipy import special

ODDS = 1e6
"""By chance, the test passes once in at least this many rounds."""
STAKE = 0.5
"""Of the winnings, in each round. The rest outlasts a round in which nobody attends."""


def agreement(scores: np.ndarray, prior: np.ndarray, kinds: np.ndarray | None = None) -> np.ndarray:
    """Each target's log winnings; their exponentials' sum is 1 on average, by chance.

    `scores` are log-likelihoods of shape (n_pieces, n_targets). Within a piece, a target is
    compared with those of the same `kinds`, which by chance would score alike.
    """
    kinds = np.zeros(scores.shape) if kinds is None else kinds
    peers = kinds[:, :, None] == kinds[:, None, :]
    usual = special.logsumexp(np.where(peers, scores[:, None, :], -np.inf), axis=2)
    won = (scores - usual + np.log(peers.sum(axis=2))).sum(axis=0)
    return np.asarray(won + np.log((prior / prior.sum()).clip(1e-300)))


class Proof:
    """The winnings so far. A target that wins again and again counts as one round at most.

    That is for a gaze that rests on one place, and for interference that resembles one stimulus.
    """

    def __init__(self, fewest_rounds: int) -> None:
        self._most = 1 / fewest_rounds
        self.progress = 0.0
        """From 0 to 1. It falls in rounds that show nothing, but stays once it is 1."""
        self._leader: Hashable = None
        self._lead = 0.0

    def add(self, winnings: np.ndarray) -> None:
        """Take a round's `agreement`."""
        if self.progress >= 1:
            return
        total = np.logaddexp(math.log(1 - STAKE), math.log(STAKE) + special.logsumexp(winnings))
        gain = float(total) / math.log(ODDS)
        if gain > 0:
            if (leader := (len(winnings), int(winnings.argmax()))) != self._leader:
                self._leader, self._lead = leader, 0.0
            gain = min(gain, self._most - self._lead)
        self._lead = max(self._lead + gain, 0.0)
        self.progress = max(0.0, self.progress + gain)
        if self.progress > 1 - 1e-9:
            self.progress = 1.0
