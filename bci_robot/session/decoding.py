"""Feeds the live stream to the models' selectors."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bci_robot.decoders.base import Selector
from bci_robot.decoders.messages import Decision, Evidence, Question
from bci_robot.decoders.model import Model
from bci_robot.eeg.messages import Chunk, StreamInfo
from bci_robot.parts import Messages, Part
from bci_robot.stimulus.messages import Flash, Paradigm, Round


class Decoding(Part):
    """Answers questions. `models` may change at any time: a new one is used from the next round."""

    subscribes = (StreamInfo, Chunk, Round, Question, Flash)
    publishes = (Decision, Evidence)

    def __init__(self, models: Mapping[Paradigm, Model], period_s: float = 0.1) -> None:
        self.period_s = period_s
        self._models = models
        self._info: StreamInfo | None = None
        self._selectors: dict[Paradigm, tuple[Model, Selector]] = {}
        self._round_id = 0
        self._asked: Selector | None = None
        self._early_flashes: list[Flash] = []
        self._evidence: Evidence | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Chunk():
                answers = (selector.push(message) for _, selector in self._selectors.values())
                if decisions := [answer for answer in answers if answer]:
                    return self._announce(decisions[0])
            case StreamInfo():
                self._info, self._selectors, self._asked = message, {}, None
                self._renew_selectors()
            case Round():
                if self._asked:
                    self._asked.cancel()
                self._round_id, self._asked, self._early_flashes = message.id, None, []
                self._renew_selectors()
            case Question(round_id=self._round_id) if message.paradigm in self._selectors:
                self._asked = self._selectors[message.paradigm][1]
                self._asked.begin(message)
                for flash in self._early_flashes:
                    self._asked.flash(flash)
            case Flash(round_id=self._round_id):
                if self._asked:
                    self._asked.flash(message)
                else:
                    self._early_flashes.append(message)
        return ()

    def tick(self, now_s: float) -> Messages:
        evidence = self._asked.evidence() if self._asked else None
        if evidence is None or evidence == self._evidence:
            return ()
        self._evidence = evidence
        return (replace(evidence, round_id=self._round_id),)

    def _announce(self, decision: Decision) -> Messages:
        self._asked = None
        evidence = replace(decision.evidence, round_id=self._round_id)
        return (replace(decision, evidence=evidence, round_id=self._round_id), evidence)

    def _renew_selectors(self) -> None:
        if self._info is None:
            return
        known = self._selectors
        self._selectors = {
            paradigm: known[paradigm]
            if paradigm in known and known[paradigm][0] is model
            else (model, model.selector(self._info))
            for paradigm, model in self._models.items()
        }
