"""Tells the dialogue which way the rounds for Stop lean, long before they decide."""

from typing import Any

from bci_robot.messages.decoding import Evidence, Question
from bci_robot.messages.dialogue import Leaning, Offer, StopEvidence
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Component, Messages

AT_REST = 0.9
LIKELY = 0.8
STILL_LIKELY = 0.5
"""Each round starts afresh from its prior, so a leaning holds until the evidence contradicts it."""
RISE = 50.0
"""A wish that begins late in a round must first outweigh the rest before it. A probability that
has grown this many times from its lowest shows it long before the round can."""


class StopEvidenceMonitor(Component):
    """Says nothing of forced rounds, or of a decoder with no idle state: they cannot show rest."""

    subscribes = (Offer, Round, Question, Evidence)
    publishes = (StopEvidence,)

    def __init__(self) -> None:
        self._leaning: Leaning = "unknown"
        self._offers_stop = False
        self._round = Round(0)
        self._forced = False
        self._lowest = 1.0

    def start(self, now_s: float) -> Messages:
        return (StopEvidence(),)

    def handle(self, message: Any, now_s: float) -> Messages:
        before = self._leaning
        match message:
            case Offer(purpose=purpose, cells=cells):
                self._offers_stop = purpose == "stop" and bool(cells)
                if not self._offers_stop:
                    self._leaning, self._round = "unknown", Round(0)
            case Round() if self._offers_stop:
                self._round = message
            case Question():
                self._forced, self._lowest = message.forced, 1.0
            case Evidence(round_id=self._round.id) if self._round.options and not self._forced:
                self._leaning = self._weigh(message)
        return () if self._leaning == before else (StopEvidence(self._leaning),)

    def _weigh(self, evidence: Evidence) -> Leaning:
        if self._leaning == "unknown" and not evidence.idle:
            return "unknown"
        # Help halts the robot too. A blank is no wish, but neither is it rest.
        options = zip(self._round.options, evidence.probabilities, strict=False)
        wanted = max((probability for option, probability in options if option.cells), default=0.0)
        self._lowest = min(self._lowest, wanted)
        if wanted >= (STILL_LIKELY if self._leaning == "stop" else LIKELY):
            return "stop"
        if wanted > RISE * self._lowest:
            return "unclear"
        return "rest" if evidence.idle >= AT_REST or self._leaning == "rest" else "unclear"
