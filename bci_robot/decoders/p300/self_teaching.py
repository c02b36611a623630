"""What a learner does with its finished rounds, in short steps between the blocks of EEG."""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace

from bci_robot.decoders.p300.blind_history import BlindHistory
from bci_robot.decoders.p300.blocks import decimation
from bci_robot.decoders.p300.default import P300Decoder
from bci_robot.decoders.p300.refitting import latest, refit
from bci_robot.decoders.p300.seen_round import SeenRound
from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.eeg import StreamInfo
from bci_robot.runtime.steps import finished

SURE = 0.95
FIRST_MODEL_ROUNDS = 5
"""With fewer, a reading in which every item is off by one step may still lead."""
REVIEWED_ROUNDS = 10
"""After its first model, it still doubts all its guesses for this many attended rounds."""
LESSON_S = 6.0
"""Once the robot may move, a lesson has this long, so that no question has to wait for it."""


class SelfTeaching:
    """A lesson takes effect at a time of the EEG, so no decision depends on its steps' pace."""

    def __init__(
        self, info: StreamInfo, rounds: Sequence[SeenRound], fitted: P300Decoder | None
    ) -> None:
        self.rounds, self.fitted = list(rounds), fitted
        self._info, self._period_s = info, decimation(info.rate_hz) / info.rate_hz
        self.history = BlindHistory(len(info.channels), self._period_s)
        if rounds and not fitted:
            self.history.read(rounds)
        self._n_to_review = 0 if fitted else REVIEWED_ROUNDS
        self._waiting: list[SeenRound] = []
        self._lesson: Iterator[None] | None = None
        self._outcome: tuple[list[SeenRound], P300Decoder] | None = None
        self._began_s = self._due_s = -math.inf

    def note(self, seen: SeenRound, question: Question, decision: Decision) -> None:
        sure = decision.choice and decision.probability >= SURE
        reviewed = self._n_to_review > 0 and decision.evidence.idle < 0.5
        if sure or reviewed or not self.fitted:
            target = question.targets.index(decision.choice) if sure else -1
            self._waiting.append(replace(seen, target=target))
        if self._waiting and not self._lesson:
            self._lesson, self._waiting = self._learn(self._waiting), []
            self._began_s = decision.time_s
            self._due_s = decision.time_s + LESSON_S if self.fitted else -math.inf

    def step(self) -> None:
        if self._lesson:
            next(self._lesson, None)

    def settle(self, time_s: float) -> bool:
        """End a lesson that is due by then. Gives whether there is a new model."""
        if not self._lesson or self._began_s - LESSON_S < time_s < self._due_s:
            return False
        finished(self._lesson)
        outcome, self._outcome, self._lesson = self._outcome, None, None
        if outcome:
            self.rounds, self.fitted = outcome
        return bool(outcome)

    def _learn(self, new: list[SeenRound]) -> Iterator[None]:
        if self._n_to_review > 0:
            rounds = yield from self._review(new)
        else:
            rounds = [*self.rounds, *(each for each in new if each.target >= 0)]
        rounds = latest(rounds, self._period_s)
        if rounds and (fitted := (yield from refit(self.fitted, self._info, rounds))):
            self._outcome = rounds, fitted

    def _review(self, new: list[SeenRound]) -> Generator[None, None, list[SeenRound]]:
        """The rounds that it believes in after a fresh search; none until it is proven."""
        self._n_to_review -= len(new) if self.fitted else 0
        for seen in new:
            yield from self.history.add(seen)
        if self.history.proof.progress < 1:
            return []
        rounds = [each for each in (yield from self.history.believed()) if each.target >= 0]
        return rounds if len(rounds) >= FIRST_MODEL_ROUNDS else []
