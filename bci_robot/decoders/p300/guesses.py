"""The search for the items that were attended in a person's first rounds.

It has false summits. The flashes of a neighbouring row or column evoke an early visual response
too, so a reading in which every item is off by the same step explains much of the EEG, though less
than the true one. A beam search alone would stay with whichever it met first.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from bci_robot.decoders.p300.blind import N_TERMS, Sums, evidence, expected_response

N_GUESSES = 6
"""How many readings the beam keeps. Restarts add up to half as many again."""
BEAM_WIDTH = 12.0
"""In log-likelihood."""
RIVALRY = 0.5
"""A factor on the differences between whole readings, since the model knows of no neighbours."""
ITEM_RIVALRY = 0.7
"""The same between the items of the round under way."""
SEED_ROUNDS, SEEDS_PER_ROUND = 6, 4
N_SWEEPS = 3


class Guesses:
    """The likeliest readings of the rounds so far."""

    def __init__(self, n_channels: int) -> None:
        self.items = np.zeros((1, 0), dtype=int)
        """Shape (n_guesses, n_rounds), the best first; -1 for none."""
        self._rounds: list[tuple[Sums, np.ndarray]] = []
        """Each round's sums and log prior, for each item and then for none."""
        self._sums = Sums(np.zeros((1, N_TERMS, N_TERMS)), np.zeros((1, N_TERMS, n_channels)))
        self._log_prior = self._evidence = np.zeros(1)

    def log_ratios(self, sums: Sums) -> np.ndarray:
        """Of each item of a new round against none."""
        gained = evidence(self._with(sums)) - self._evidence[:, None]
        ratios = special.logsumexp(gained, 0, self._weights()[:, None])
        # The neighbours' responses make it doubt which item it is, but not that there is one.
        return np.asarray(special.logsumexp(ratios) + special.log_softmax(ITEM_RIVALRY * ratios))

    def response(self) -> np.ndarray:
        """Shape (N_TERMS, n_channels): what the guesses expect of a target's flash."""
        return np.tensordot(self._weights(), expected_response(self._sums), 1)

    def add(self, sums: Sums, prior: np.ndarray) -> None:
        """One step of the beam search."""
        sums = Sums(*(np.concatenate([each, np.zeros_like(each[:1])]) for each in sums))
        self._rounds.append((sums, np.log(np.r_[prior, 1 - prior.sum()].clip(1e-12))))
        joint = self._log_prior[:, None] + self._rounds[-1][1] + evidence(self._with(sums))
        best = np.argsort(-joint, axis=None, kind="stable")[:N_GUESSES]
        guess, item = np.divmod(best[joint.flat[best] > joint.max() - BEAM_WIDTH], len(prior) + 1)
        self._hold(np.c_[self.items[guess], np.where(item < len(prior), item, -1)])

    def restart(self) -> Iterator[None]:
        """Add the summits that are reached from single rounds' best items. It takes short steps."""
        n_rounds = len(self._rounds)
        seeds = []
        for index in np.unique(np.linspace(0, n_rounds - 1, SEED_ROUNDS).round().astype(int)):
            alone = evidence(self._rounds[index][0])[:-1]
            for item in np.argsort(-alone, kind="stable")[:SEEDS_PER_ROUND]:
                seeds.append(np.where(np.arange(n_rounds) == index, item, -1))
        items = np.array([*seeds, self.items[0]])
        is_seed = items >= 0
        total = self._totals(items)
        for sweep in range(N_SWEEPS):
            for index, (sums, log_prior) in enumerate(self._rounds):
                if index % 6 == 0:
                    yield
                rest = _less(total, sums, items[:, index])
                response = expected_response(rest)
                scores = np.tensordot(response, sums.cross, ([1, 2], [1, 2])) + log_prior
                scores -= (
                    np.tensordot(response @ response.swapaxes(1, 2), sums.gram, ([1, 2], [1, 2]))
                    / 2
                )
                best = np.where(scores.argmax(axis=1) < len(log_prior) - 1, scores.argmax(1), -1)
                items[:, index] = np.where(is_seed[:, index] & (sweep == 0), items[:, index], best)
                total = _less(rest, sums, items[:, index], sign=-1)
        yield
        self._hold(np.unique(np.vstack([self.items, items]), axis=0))
        self._hold(self.items[self._varied()])

    def chances(self, index: int) -> np.ndarray:
        """Of each item of one round and, last, of none, given the other rounds."""
        sums, log_prior = self._rounds[index]
        rest = _less(self._sums, sums, self.items[:, index])
        joined = Sums(rest.gram[:, None] + sums.gram, rest.cross[:, None] + sums.cross)
        return self._weights() @ special.softmax(evidence(joined) + log_prior, axis=1)

    def _varied(self) -> list[int]:
        """The best guesses, and the best of those that differ from them in most rounds."""
        kept = list(range(min(N_GUESSES, len(self.items))))
        for guess in range(len(kept), len(self.items)):
            differs = (self.items[kept] != self.items[guess]).mean(axis=1).min() > 0.5
            if differs and 2 * len(kept) < 3 * N_GUESSES:
                kept.append(guess)
        return kept

    def _hold(self, items: np.ndarray) -> None:
        sums = self._totals(items)
        log_prior = np.sum([each[items[:, i]] for i, (_, each) in enumerate(self._rounds)], axis=0)
        found = evidence(sums)
        order = np.argsort(-log_prior - found, kind="stable")
        self.items, self._sums = items[order], Sums(sums.gram[order], sums.cross[order])
        self._log_prior, self._evidence = log_prior[order], found[order]

    def _totals(self, items: np.ndarray) -> Sums:
        picked = [
            (s.gram[at], s.cross[at]) for (s, _), at in zip(self._rounds, items.T, strict=True)
        ]
        return Sums(*(np.sum(each, axis=0) for each in zip(*picked, strict=True)))

    def _weights(self) -> np.ndarray:
        return np.asarray(special.softmax(RIVALRY * (self._log_prior + self._evidence)))

    def _with(self, sums: Sums) -> Sums:
        return Sums(self._sums.gram[:, None] + sums.gram, self._sums.cross[:, None] + sums.cross)


def _less(total: Sums, sums: Sums, items: np.ndarray, sign: int = 1) -> Sums:
    return Sums(total.gram - sign * sums.gram[items], total.cross - sign * sums.cross[items])
