"""A calibration or a check as the person sits through it: briefing, practice, parts and rests."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal

from bci_robot.messages.dialogue import Offer
from bci_robot.messages.setup import InputStatus, SetupStatus, SittingPart, Step
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Messages
from bci_robot.selection.cues import LAST_RESPONSE_S, CuedRun, cued_trials
from bci_robot.setup.calibration import Calibration, Check, block_size, plan_of

Kind = Literal["brief", "calibrate", "recalibrate", "check"]
"""The action that began it. Only after "brief" is a carer known to be there to click."""

BRIEFING_S = 10.0
REST_S = 30.0
CERTAIN_SHARE = 0.85
"""How much of the bar the trials fill that are always needed. Most calibrations end with them."""
_BETWEEN_TRIALS_S = 0.2


class Sitting:
    """`template` gives a paradigm's cued trial, and `begin` the part that is made of such."""

    def __init__(
        self,
        kind: Kind,
        paradigms: Sequence[str],
        template: Callable[[str], Round],
        begin: Callable[[Round], Calibration | Check],
        round_ids: Iterator[int],
        now_s: float,
    ) -> None:
        self.kind = kind
        self.activity: Calibration | Check | None = None
        self._paradigms = list(paradigms)
        self._template, self._begin, self._round_ids = template, begin, round_ids
        self._templates = list(map(template, paradigms))
        self._index = 0
        self._input = InputStatus(False, "eeg")
        self._practice: CuedRun | None = None
        self._practised = False
        self._briefs = kind in ("brief", "recalibrate")
        self._begin_at_s = now_s + {"brief": math.inf, "recalibrate": BRIEFING_S}.get(kind, 0.0)

    @property
    def left(self) -> list[str]:
        """The paradigms of the present part and of those to come."""
        return self._paradigms[self._index :]

    @property
    def step(self) -> Step:
        if self._practice:
            return "practice"
        if self.activity is None and self._briefs:
            return "briefing"
        if self.activity and self.activity.run.finished and not self.activity.verdict:
            return "fitting"
        return "check" if self.kind == "check" else "calibrating"

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, InputStatus):
            self._input = message
        elif isinstance(message, Offer) and not self.activity:
            self._templates = list(map(self._template, self._paradigms))
        if self._practice and isinstance(message, self._practice.subscribes):
            return self._practice.handle(message, now_s)
        return self.activity.handle(message, now_s) if self.activity else ()

    def tick(self, now_s: float) -> Messages:
        if practice := self._practice:
            rounds = practice.tick(now_s)
            if practice.finished:
                self._practice, self._practised = None, True
            return rounds
        if self.activity is None and now_s >= self._begin_at_s:
            self.activity = self._begin(self._templates[self._index])
            self.activity.handle(self._input, now_s)
        return self.activity.tick(now_s) if self.activity else ()

    def practise(self, now_s: float) -> None:
        """One trial, which teaches the person and not the model."""
        trials = cued_trials(self._templates[self._index], 1, idle=False, seed=None)
        self._practice, self._begin_at_s = CuedRun(trials, self._round_ids), math.inf
        self._practice.handle(self._input, now_s)

    def begin(self, now_s: float) -> None:
        self._briefs, self._begin_at_s = False, now_s

    def next_part(self, now_s: float) -> bool:
        """Rest, if there is another part."""
        if len(self.left) == 1:
            return False
        self._index += 1
        self.activity, self._briefs, self._practised = None, True, False
        self._begin_at_s = now_s + {"brief": math.inf, "check": BRIEFING_S}.get(self.kind, REST_S)
        return True

    def go_dark(self, now_s: float) -> Messages:
        """Ends a practice, which leads back to the briefing, or the trial under way."""
        run, self._practice = self._practice or (self.activity and self.activity.run), None
        return run.close(now_s) if run else ()

    def described(self, status: SetupStatus, now_s: float) -> SetupStatus:
        n_done = self.activity.run.n_done if self.activity else 0
        parts = tuple(
            self._part(template, n_done if index == self._index else 0)
            for index, template in enumerate(self._templates)
        )
        timed = self.step == "briefing" and math.isfinite(self._begin_at_s)
        return replace(
            status,
            step=self.step,
            actions=self._actions(),
            progress=(self._index + self._share(n_done)) / len(parts),
            parts=parts,
            part=self._index,
            checking=self.kind == "check",
            wait_s=float(max(1, math.ceil(self._begin_at_s - now_s))) if timed else 0.0,
        )

    def _actions(self) -> tuple[str, ...]:
        if self.step == "briefing":
            if self.kind == "check":
                return ("begin", "cancel")
            return (
                *(("begin", "practise") if self._practised else ("practise", "begin")),
                "cancel",
            )
        return ("brief", "cancel") if self._practice else ("cancel",)

    def _trials(self, template: Round) -> tuple[int, int]:
        """The fewest and the most."""
        plan = plan_of(template)
        if self.kind == "check":
            return (plan.check * block_size(template, idle=False),) * 2
        block = block_size(template, plan.idle)
        return plan.fewest * block, plan.most * block

    def _share(self, n_done: int) -> float:
        fewest, most = self._trials(self._templates[self._index])
        if fewest == most:
            return n_done / most
        if n_done <= fewest:
            return CERTAIN_SHARE * n_done / fewest
        return CERTAIN_SHARE + (1 - CERTAIN_SHARE) * (n_done - fewest) / (most - fewest)

    def _part(self, template: Round, n_done: int) -> SittingPart:
        fewest, most = self._trials(template)
        trial_s = template.lead_s + template.max_s + LAST_RESPONSE_S + _BETWEEN_TRIALS_S
        # A check's trial ends with its decision.
        least_s = 0.0 if self.kind == "check" else max(fewest - n_done, 0) * trial_s
        return SittingPart(
            *(template.paradigm, template.stimulus, template.device, plan_of(template).idle),
            *(least_s, (most - n_done) * trial_s),
        )
