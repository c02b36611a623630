"""What a learner makes of its rounds before it has a model: its guesses, and their proof."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np

from bci_robot.decoders.p300.blind import Noise, WhiteRound, noise_of, whitener_for
from bci_robot.decoders.p300.guesses import Guesses
from bci_robot.decoders.p300.seen_round import SeenRound
from bci_robot.decoders.proof import Proof, agreement
from bci_robot.runtime.steps import finished

FEWEST_ROUNDS = 2
"""That must agree with a response found in earlier ones."""
MOST_ROUNDS = 16
BELIEVED = 0.9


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
        yield from self._guesses.restart()

    def read(self, rounds: Sequence[SeenRound]) -> None:
        """Begin with these rounds, however many they are."""
        self._noises = list(map(noise_of, rounds))
        white = whitener_for(self._noises)
        self._rounds = [WhiteRound(seen, self._period_s, white) for seen in rounds]
        for each in self._rounds:
            self._test(each, white)
            self._guesses.add(each.sums(white), each.seen.prior)
        finished(self._guesses.restart())

    def believed(self) -> Generator[None, None, list[SeenRound]]:
        """The rounds, each with its target if the guesses leave little doubt. In short steps."""
        rounds = []
        for index, each in enumerate(self._rounds):
            yield
            chances = self._guesses.chances(index)[:-1]
            target = int(chances.argmax()) if chances.max() >= BELIEVED else -1
            rounds.append(replace(each.seen, target=target))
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
