"""What a learner makes of its rounds before it has a model: its guesses, and their proof."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from bci_robot.decoders.p300.blind import (
    Guesses,
    Noise,
    Sums,
    WhiteRound,
    evidence,
    noise_of,
    whitener_for,
)
from bci_robot.decoders.p300.seen_round import SeenRound
from bci_robot.decoders.proof import Proof, agreement

FEWEST_ROUNDS = 2
"""That must agree with a response found in earlier ones."""
MOST_ROUNDS = 24
BELIEVED = 0.9
_SWEEPS = 2


class BlindHistory:
    def __init__(self, n_channels: int, period_s: float) -> None:
        self.proof = Proof(FEWEST_ROUNDS)
        self._n_channels, self._period_s = n_channels, period_s
        self._rounds: list[WhiteRound] = []
        self._noises: list[Noise] = []
        self._guesses = Guesses(n_channels)

    def log_ratios(self, seen: SeenRound) -> np.ndarray:
        """Of each item of the round under way, against none."""
        white = whitener_for([*self._noises, noise_of(seen)])
        return self._guesses.log_ratios(WhiteRound(seen, self._period_s, white).sums(white))

    def add(self, seen: SeenRound) -> Iterator[None]:
        """Test the guesses on a round that is over, then guess afresh. It takes short steps."""
        self._noises = [*self._noises[1 - MOST_ROUNDS :], noise_of(seen)]
        white = whitener_for(self._noises)
        self._rounds = [*self._rounds[1 - MOST_ROUNDS :], WhiteRound(seen, self._period_s, white)]
        self._test(self._rounds[-1], white)
        self._guesses = Guesses(self._n_channels)
        for each in self._rounds:
            yield
            self._guesses.add(each.sums(white), each.seen.prior)

    def read(self, rounds: Sequence[SeenRound]) -> None:
        """Begin with these rounds, however many they are."""
        self._noises = list(map(noise_of, rounds))
        white = whitener_for(self._noises)
        self._rounds = [WhiteRound(seen, self._period_s, white) for seen in rounds]
        for each in self._rounds:
            self._test(each, white)
            self._guesses.add(each.sums(white), each.seen.prior)

    def believed(self) -> list[SeenRound]:
        """The rounds, each with the target that the others point to, if they leave little doubt."""
        white = whitener_for(self._noises)
        sums, items = [each.sums(white) for each in self._rounds], self._guesses.items[0].copy()
        own = [_of(each, item) for each, item in zip(sums, items, strict=True)]
        gram, cross = (np.sum(each, axis=0) for each in zip(*own, strict=True))
        rounds = [each.seen for each in self._rounds]
        for index in list(range(len(rounds))) * _SWEEPS:
            gram, cross = gram - own[index].gram, cross - own[index].cross
            ratios = evidence(Sums(gram + sums[index].gram, cross + sums[index].cross))
            prior = rounds[index].prior.clip(1e-12)
            none = evidence(Sums(gram, cross)) + np.log(1 - prior.sum())
            chances = special.softmax(np.r_[ratios + np.log(prior), none])
            best = int(chances.argmax()) if chances[:-1].max() > chances[-1] else -1
            own[index] = _of(sums[index], best)
            gram, cross = gram + own[index].gram, cross + own[index].cross
            rounds[index] = replace(rounds[index], target=best if chances[best] >= BELIEVED else -1)
        return rounds

    def _test(self, round_: WhiteRound, white: np.ndarray) -> None:
        """Each repetition has a fresh random order, so by chance it favours any item alike."""
        lit, scores = round_.seen.lit, round_.flash_scores(white, self._guesses.response())
        starts = repetitions(lit)
        counts = np.add.reduceat(lit.astype(int), starts)
        totals = np.add.reduceat(lit * scores[:, None], starts)
        self.proof.add(agreement(totals, round_.seen.prior, counts))


def repetitions(lit: np.ndarray) -> list[int]:
    """The first flash of each: a group has come round again, or every item has been lit twice."""
    starts = [0]
    for index in range(1, len(lit)):
        before = lit[starts[-1] : index]
        if (before == lit[index]).all(axis=1).any() or before.sum(axis=0).min() >= 2:
            starts.append(index)
    return starts


def _of(sums: Sums, item: int) -> Sums:
    return Sums(sums.gram[item] * (item >= 0), sums.cross[item] * (item >= 0))
