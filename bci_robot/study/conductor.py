"""Leads a participant through a block: shows each cue, and judges what became of it.

It never selects for the person. The dialogue runs as always, so Help and Stop are always there.
"""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from bci_robot.dialogue.states import UNDER_WAY
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import AlarmStatus, DialogueStatus, Offer, Selection, Speech
from bci_robot.messages.errands import Stop, TaskProgress, TaskResult
from bci_robot.messages.setup import InputStatus
from bci_robot.messages.study import CueKind, CueReply, StudyCue
from bci_robot.runtime.component import Component, Messages
from bci_robot.study.plan import Block, BlockStep

IDLE_OVERRUN_S = 60.0
"""An idle period ends with a menu's end, so that no selection straddles it; or this much late."""
LINGER_S = 1.0
"""After the last step, so that its end lies within the recording."""
_NOT_ASKING = ("setting_up", "stopping", "reporting", "recovering", "ended")


@dataclass(frozen=True)
class CueOutcome:
    """What became of a step. Its times leave out those in which the person could not select."""

    step: int
    kind: str
    request: str
    outcome: str = ""
    seconds: float = 0.0
    goal_s: float | None = None
    """From the cue to the success of an errand that was to be carried out, or of a text."""
    stop_s: float | None = None
    """From the cue to stop until the person selected Stop."""
    false_selections: int = 0
    answer: str = ""


class Conductor(Component):
    """Runs the steps numbered in `left`. An alarm holds the block until a carer has answered."""

    subscribes = (
        *(Offer, Selection, DialogueStatus, InputStatus, AlarmStatus),
        *(TaskProgress, TaskResult, Stop, CueReply),
    )
    publishes = (StudyCue, CueOutcome, Speech, Stop)
    period_s = 0.1

    def __init__(
        self, block: Block, left: Sequence[int], labels: Mapping[str, str], words: Words
    ) -> None:
        self._block, self._labels, self._words = block, labels, words
        self._left = deque(left)
        self._cue = StudyCue()
        self._so_far = CueOutcome(0, "", "")
        self._offer = Offer(0)
        self._status = DialogueStatus("setting_up")
        self._ready = self._alarm = False
        self._ticked_s = 0.0
        self._stop_cue_s = self._done_s = math.inf
        self._errand_outcome = ""

    def handle(self, message: Any, now_s: float) -> Messages:
        self._count_time(now_s)
        match message:
            case Offer():
                self._offer = message
            case InputStatus(ready):
                self._ready = ready
            case AlarmStatus(causes):
                self._alarm = bool(causes)
            case DialogueStatus():
                before, self._status = self._status, message
                return self._on_status(before)
            case _ if not self._cue.kind:
                pass
            case Selection(offer_id=self._offer.id):
                return self._on_selection(message.cell)
            case TaskProgress(phase="following") if self._is_on_cued_errand(self._status):
                self._plan_stop()  # following never ends by itself
            case TaskResult():
                self._errand_outcome = self._errand_outcome or message.outcome
            case Stop("eeg") if self._cue.kind == "stop" and self._so_far.stop_s is None:
                stop_s = round(self._so_far.seconds - self._stop_cue_s, 3)
                self._so_far = replace(self._so_far, stop_s=stop_s)
            case Stop():  # a follow task calls that a success, but nobody asked for it yet
                self._errand_outcome = "stopped"
            case CueReply(self._cue.step, answer) if answer in ("", *self._cue.answers):
                self._so_far = replace(self._so_far, answer=answer)
                return self._end("answered" if answer else "skipped")
        return ()

    def tick(self, now_s: float) -> Messages:
        self._count_time(now_s)
        unasked = self._cue.kind in ("", "rest", "question") and self._status.state in UNDER_WAY
        if unasked and not self._alarm:
            return (Stop("study"),)
        if not self._cue.kind:
            return self._begin_next(now_s)
        seconds, limit_s = self._so_far.seconds, self._step.seconds
        if self._cue.kind == "ask" and seconds >= self._stop_cue_s:
            self._stop_cue_s = seconds
            return self._show("stop", self._words("cue.stop"))
        limits = {
            "rest": (limit_s, "done"),
            "idle": (limit_s + IDLE_OVERRUN_S, "done"),
            "question": (math.inf, ""),
        }
        limit_s, outcome = limits.get(self._cue.kind, (limit_s, "timed_out"))
        return self._end(outcome) if seconds >= limit_s and not self._alarm else ()

    def close(self, now_s: float) -> Messages:
        return (StudyCue(),)

    @property
    def _step(self) -> BlockStep:
        return self._block.steps[self._cue.step - 1]

    @property
    def _can_select(self) -> bool:
        return self._ready and self._status.state not in _NOT_ASKING

    def _count_time(self, now_s: float) -> None:
        elapsed_s, self._ticked_s = now_s - self._ticked_s, now_s
        if elapsed_s and (self._can_select or self._cue.kind in ("rest", "question")):
            self._so_far = replace(self._so_far, seconds=self._so_far.seconds + elapsed_s)

    def _begin_next(self, now_s: float) -> Messages:
        """The cue shows while the last errand is being reported, which gives time to read it."""
        if self._alarm or self._status.state in ("setting_up", "stopping", "ended"):
            return ()
        if not self._left:
            self._done_s = min(self._done_s, now_s)
            self.finished = now_s - self._done_s >= LINGER_S
            return ()
        self._cue = StudyCue(self._left.popleft(), len(self._block.steps))
        step = self._step
        self._so_far = CueOutcome(self._cue.step, step.kind, step.request)
        self._stop_cue_s = math.inf
        if question := step.question:
            answers = tuple(map(str, range(question.scale[0], question.scale[1] + 1)))
            self._cue = replace(self._cue, answers=answers, ends=question.ends or ())
            return self._show("question", question.text)
        icon, _, detail = step.request.partition(":")
        if step.kind != "ask":
            return self._show(step.kind, self._words(f"cue.{step.kind}"))
        key = "cue.say" if icon == "say" else "cue.decline" if detail == "no" else "cue.ask"
        label = detail if icon == "say" else self._labels[icon]
        return self._show("ask", self._words(key, label=label))

    def _show(self, kind: CueKind, words: str) -> Messages:
        self._cue = replace(self._cue, kind=kind, request=self._step.request, words=words)
        return (self._cue, Speech(words))

    def _end(self, outcome: str, reached_goal: bool = False) -> Messages:
        seconds, self._cue = round(self._so_far.seconds, 3), StudyCue(n_steps=self._cue.n_steps)
        goal_s = seconds if reached_goal else None
        ended = replace(self._so_far, outcome=outcome, seconds=seconds, goal_s=goal_s)
        return (ended, self._cue)

    def _is_on_cued_errand(self, status: DialogueStatus) -> bool:
        icon = self._cue.request.partition(":")[0]
        under_way = status.state in (*UNDER_WAY, "stopping")
        return self._cue.kind in ("ask", "stop") and under_way and status.subject == icon

    def _plan_stop(self) -> None:
        self._stop_cue_s = min(self._stop_cue_s, self._so_far.seconds + self._block.stop_after_s)

    def _on_selection(self, cell: str) -> Messages:
        icon, _, detail = self._cue.request.partition(":")
        if self._cue.kind == "idle":
            n_false = self._so_far.false_selections + bool(cell)
            self._so_far = replace(self._so_far, false_selections=n_false)
            return self._end("done") if self._so_far.seconds >= self._step.seconds else ()
        if self._cue.kind != "ask":
            return ()
        if icon == "say" and (cell, self._offer.purpose) == ("speak", "spell"):
            typed = self._status.typed.strip()
            self._so_far, right = (
                replace(self._so_far, answer=typed),
                typed.lower() == detail.lower(),
            )
            return self._end("succeeded" if right else "misspelled", right)
        if cell == icon and any(each.id == icon and each.is_answer for each in self._offer.cells):
            return self._end("succeeded", reached_goal=True)
        if detail == "no" == cell and self._status.subject == icon:
            return self._end("succeeded")
        return ()

    def _on_status(self, before: DialogueStatus) -> Messages:
        detail = self._cue.request.partition(":")[2]
        was_on, is_on = map(self._is_on_cued_errand, (before, self._status))
        if is_on and not was_on:
            self._errand_outcome = ""
            if detail == "stop":
                self._plan_stop()
        if is_on or not was_on:
            return ()
        if detail == "no":
            return self._end("not_declined")
        if self._so_far.stop_s is not None:
            return self._end("succeeded")
        outcome = self._errand_outcome or "failed"
        if outcome == "succeeded" and detail == "stop":
            return self._end("not_stopped")
        return self._end(outcome, reached_goal=outcome == "succeeded")
