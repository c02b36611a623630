"""The highlight steps through a menu's rows, then through the cells of the row that was pressed."""

import math
from collections import deque
from collections.abc import Sequence
from typing import Any

from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.errands import Stop
from bci_robot.messages.presses import Press
from bci_robot.messages.stimulus import Flash, FlashPlan, Round, Slot
from bci_robot.runtime.component import Component, Messages

NAME = "switch"
MOST_SINGLE_CELLS = 6
LIT_SHARE = 0.85
REACTION_S = 0.15
"""A press sooner than this after a step was meant for the step before."""
CELL_PASSES = 2
"""Then the rows return, which is the way out of a wrong row."""
Group = tuple[int, ...]


def first_steps(filled: Sequence[bool], columns: int) -> list[Group]:
    items = [item for item, is_filled in enumerate(filled) if is_filled]
    if len(items) <= MOST_SINGLE_CELLS:
        return [(item,) for item in items]
    rows = sorted({item // columns for item in items})
    return [tuple(item for item in items if item // columns == row) for row in rows]


def plan(round_: Round, step_s: float, first_slot: int = 0, row: Group = ()) -> FlashPlan:
    steps = first_steps([bool(option.cells) for option in round_.options], round_.columns)
    # A step with nothing lit gives time to find the first cell of the row.
    cells = [(), *[(item,) for item in row] * CELL_PASSES] if row else []
    groups = cells + steps * math.ceil(round_.max_s / step_s / len(steps))
    return FlashPlan(round_.id, first_slot, tuple(map(Slot, groups)), step_s, LIT_SHARE * step_s)


class ScanPresenter(Component):
    subscribes = (Round,)
    publishes = (FlashPlan,)

    def __init__(self, step_s: float) -> None:
        self._step_s = step_s

    def handle(self, message: Round, now_s: float) -> Messages:
        scanned = message.paradigm == NAME and message.options
        return (plan(message, self._step_s),) if scanned else ()


class Scanner(Component):
    """A press means whatever was really lit when it began. During an errand, any press stops."""

    subscribes = (Round, Question, Flash, Press)
    publishes = (Decision, FlashPlan, Stop)
    period_s = 0.25

    def __init__(self, step_s: float) -> None:
        self._step_s = step_s
        self._round = Round(0)
        self._question: Question | None = None
        self._shown: deque[Flash] = deque(maxlen=20)
        self._n_slots = 0
        self._driving = False

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Round():
                self._round, self._question, self._n_slots = message, None, 0
                self._shown.clear()
                if message.options:
                    self._driving = message.options[0].cells == ("stop",)
            case Question(round_id=self._round.id, paradigm=paradigm) if paradigm == NAME:
                self._question = message
            case Flash(round_id=self._round.id):
                since_s = message.onset_s - self._shown[-1].onset_s if self._shown else 0.0
                self._n_slots += max(1, min(2, round(since_s / self._step_s)))
                self._shown.append(message)
            case Press(time_s):
                return self._press(time_s, now_s)
        return ()

    def tick(self, now_s: float) -> Messages:
        question = self._question
        if question and now_s > question.onset_s + question.max_s + REACTION_S:
            return self._decide(question, None, now_s)
        return ()

    def _press(self, time_s: float, now_s: float) -> Messages:
        lit = [flash.items for flash in self._shown if flash.onset_s + REACTION_S <= time_s]
        if not (self._question and lit):
            return (Stop("press"),) if self._driving else ()
        if len(lit[-1]) == 1:
            return self._decide(self._question, lit[-1][0], now_s)
        return (plan(self._round, self._step_s, self._n_slots, lit[-1]),)

    def _decide(self, question: Question, item: int | None, now_s: float) -> Messages:
        self._question = None
        shares = tuple(float(index == item) for index in range(len(question.targets)))
        evidence = Evidence(shares, float(item is None), question.round_id)
        choice = "" if item is None else question.targets[item]
        return (Decision(choice, 1.0, now_s, evidence, question.round_id),)
