"""Answers the dialogue's offers by putting rounds to the person."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bci_robot.decoders.paradigm.lookup import accepts_supplied, paradigm_named
from bci_robot.decoders.paradigm.strategy import RoundPlan, SelectionStrategy
from bci_robot.messages.asking import SuppliedSelection
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.dialogue import Offer, Selection
from bci_robot.messages.errands import Stop
from bci_robot.messages.setup import InputStatus, LearningStatus, SetupStatus
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.runtime.component import Component, Messages
from bci_robot.selection.cues import question_for
from bci_robot.selection.policy import Policy
from bci_robot.selection.rest import Rest

READING_S = 1.5
"""For finding one's cell in a menu that has changed."""
BREATH_S = 0.8
"""Between rounds that ask the same; the last response has faded by then."""


class Chooser(Component):
    """Asks nothing while the set-up runs or the input is not ready, then starts the offer anew."""

    subscribes: tuple[type, ...] = (
        *(Offer, Onset, Evidence, Decision),
        *(InputStatus, SetupStatus, LearningStatus),
    )
    publishes = (Round, Question, Selection, Stop)
    period_s = 0.25

    def __init__(
        self, policy: Policy, round_ids: Iterator[int], grace_s: float, rest: Rest | None = None
    ) -> None:
        self._rest = rest or Rest(policy.settings.stimulus)
        if accepts_supplied(policy.settings):
            self.subscribes = (*self.subscribes, SuppliedSelection)
        self._resting = False
        self._cut_off = True
        """Whether the last menu went unanswered while the person was awake, or this is a start."""
        self._idle_probability = 1.0
        self._grace_s = grace_s
        self._policy = policy
        self._round_ids = round_ids
        self._offer = Offer(0)
        self._ready = False
        self._in_use = False
        self._strategy: SelectionStrategy | None = None
        self._plan = RoundPlan(())
        self._round = Round(0)
        self._deadline_s = math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Offer() if message.id != self._offer.id:
                self._take(message)
            case InputStatus(ready) if ready != self._ready:
                self._ready = ready
            case SetupStatus(step) if (step == "use") != self._in_use:
                self._in_use = step == "use"
            case Onset(self._round.id, time_s) if self._strategy:
                if self._resting:
                    self._rest.begin(time_s)
                return (self._question(time_s),)
            case LearningStatus(proven):
                self._rest.note_learning(not proven)
                return ()
            case Evidence(round_id=self._round.id):
                self._idle_probability = message.idle
                return ()
            case Decision(round_id=self._round.id) if self._strategy:
                return self._count(self._strategy, message, now_s)
            # Even with the EEG gone: Stop and Help must pass, and the interlock holds the robot.
            case SuppliedSelection(self._offer.id, cell, probability) if self._is_offered(cell):
                selection = Selection(self._offer.id, cell, probability, now_s, supplied=True)
                return self._answer(selection, now_s)
            case _:
                return ()
        return self._begin(now_s)

    def tick(self, now_s: float) -> Messages:
        if self._rest.is_in_vain(self._idle_probability, now_s):
            return self._answer(Selection(self._offer.id, "", 1.0, now_s), now_s)
        if now_s < self._deadline_s:
            return ()
        # The round was never shown or never decided, so the person could not have said stop.
        stop = [Stop("unanswered")] if self._offer.purpose == "stop" else []
        return (*stop, *self._answer(Selection(self._offer.id, "", 1.0, now_s), now_s))

    def close(self, now_s: float) -> Messages:
        return self._go_dark(now_s)

    def _take(self, offer: Offer) -> None:
        self._offer = offer
        if offer.cells:
            if offer.purpose == "wake" and self._cut_off:
                self._rest.expect()
            self._cut_off = offer.purpose != "wake"

    def _is_offered(self, cell: str) -> bool:
        return self._in_use and any(each.id == cell for each in self._offer.cells)

    def _begin(self, now_s: float) -> Messages:
        if not (self._offer.cells and self._ready and self._in_use):
            return self._go_dark(now_s)
        self._strategy, self._round = self._policy.prepare(self._offer)
        if self._offer.purpose != "wake":
            self._rest.wake()
        tiring = self._round.device == "screen" and paradigm_named(self._round.paradigm).rests
        return self._next_round(self._strategy, now_s, tiring and self._offer.purpose == "wake")

    def _next_round(
        self, strategy: SelectionStrategy, now_s: float, resting: bool = False
    ) -> Messages:
        self._rest.end(now_s)
        self._resting, self._idle_probability = resting, 1.0
        plan = strategy.next_round()
        lead_s = plan.lead_s or (BREATH_S if plan.options == self._plan.options else READING_S)
        wait_s = self._rest.wait_s(now_s) if resting else 0.0
        brightness = self._rest.brightness if wait_s > lead_s else 1.0
        self._plan, lead_s = plan, max(lead_s, wait_s)
        self._round = replace(
            self._round,
            id=next(self._round_ids),
            options=plan.options,
            lead_s=lead_s,
            lead_brightness=brightness,
            agreed=plan.agreed,
            must_agree=plan.must_agree,
        )
        self._deadline_s = now_s + lead_s + self._round.max_s + self._grace_s
        return (self._round,)

    def _question(self, onset_s: float) -> Question:
        question = question_for(self._round, onset_s, self._plan.forced)
        return replace(question, certainty=self._plan.certainty, prior=self._plan.prior)

    def _count(self, strategy: SelectionStrategy, decision: Decision, now_s: float) -> Messages:
        result = strategy.count(decision)
        if result is None:
            return self._next_round(strategy, now_s)
        return self._answer(
            Selection(self._offer.id, result.cell, float(result.probability), decision.time_s),
            now_s,
        )

    def _answer(self, selection: Selection, now_s: float) -> Messages:
        self._offer, self._cut_off = Offer(0), False
        return (selection, *self._go_dark(now_s))

    def _go_dark(self, now_s: float) -> Messages:
        self._rest.end(now_s)
        was_asking, self._strategy, self._deadline_s = self._strategy, None, math.inf
        return (Round(next(self._round_ids)),) if was_asking else ()
