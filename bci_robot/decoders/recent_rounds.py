"""What the last rounds say about the next: people attend, and rest, for spells of many rounds."""

from typing import NamedTuple

import numpy as np

from bci_robot.messages.decoding import Decision, Question

IDLE_IN_USE = 0.6
"""How much of the usual idle prior is left while the person keeps making selections."""
ATTENDING_OUT_OF_USE = 0.1
DISTRACTED_IN_USE = 0.005
"""Of the idle prior."""
FIRST_SPELL = (0.7, 0.2, 0.1)
"""The chances of the spells: in use, away, and with responses that the model misreads."""
NEXT_SPELL = np.array([[0.977, 0.02, 0.003], [0.05, 0.95, 0.0], [0.05, 0.0, 0.95]])
SURE_OF_MISFIT = 0.9


class Ways(NamedTuple):
    """A number for each way in which a round can go."""

    attending: float
    calm: float
    distracted: float
    """There are responses, but they belong to no one target."""


class RecentRounds:
    """A hidden Markov model of the spells, which gives each round its prior.

    A question that names its certainty, as waking and Stop do, mostly goes unanswered. So its
    silence teaches nothing, and it keeps `idle_prior` however long the person has been away.
    """

    def __init__(self, idle_prior: float) -> None:
        def in_use(idle: float) -> list[float]:
            return [1 - idle, idle * (1 - DISTRACTED_IN_USE), idle * DISTRACTED_IN_USE]

        rare = ATTENDING_OUT_OF_USE
        away, misread = [rare, 1 - rare, 0.0], [rare, 0.0, 1 - rare]
        self._ways = np.array([in_use(IDLE_IN_USE * idle_prior), away, misread])
        self._named_ways = np.array([in_use(idle_prior), in_use(idle_prior), misread])
        self._spells = np.array(FIRST_SPELL)

    @property
    def misread(self) -> bool:
        return bool(self._spells[-1] > SURE_OF_MISFIT)

    def prior(self, question: Question) -> Ways:
        named = question.certainty or question.forced
        return Ways(*(self._spells @ (self._named_ways if named else self._ways)).tolist())

    def note(self, question: Question, chosen: bool, likelihoods: Ways) -> None:
        """Take a round's likelihoods, on any common scale."""
        if question.forced or (question.certainty and not chosen):
            return
        joint = self._spells * (self._ways @ likelihoods)
        if joint.sum() > 0:
            self._spells = joint / joint.sum() @ NEXT_SPELL


class IdlePrior:
    """The same for a decoder that knows only one way to be idle."""

    def __init__(self, usual: float) -> None:
        self._usual, self._rounds = usual, RecentRounds(usual)

    def __call__(self, question: Question) -> float:
        named = question.certainty or question.forced
        return self._usual if named else 1 - self._rounds.prior(question).attending

    def note(self, question: Question, decision: Decision) -> None:
        prior, idle = self(question), decision.evidence.idle
        likelihoods = Ways((1 - idle) / (1 - prior), idle / prior, idle / prior)
        self._rounds.note(question, bool(decision.choice), likelihoods)
