"""Live calibration, and the short check that stands in for it on later days."""

import math
from collections.abc import Iterator
from concurrent.futures import Future
from typing import Any

from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.paradigm.base import CalibrationPlan
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.messages.decoding import Decision, Quality, Verdict
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.recordings.builder import RecordingBuilder
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.component import Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import Jobs
from bci_robot.selection.cues import CuedRun, cued_trials, question_for

FIT_DEADLINE_S = 300.0


def plan_of(template: Round) -> CalibrationPlan:
    """How the paradigm of this cued trial is calibrated."""
    plan = paradigm_named(template.paradigm).calibration
    assert plan is not None
    return plan


def block_size(template: Round, idle: bool) -> int:
    return len(template.options) + idle if plan_of(template).every_target else 1


def calibration_trials(template: Round, n_blocks: int, seed: int | None) -> list[Round]:
    idle = plan_of(template).idle
    return cued_trials(template, n_blocks * block_size(template, idle), idle, seed)


class Calibration:
    """Runs cued trials, fitting in the background, until the model is good enough or time is up."""

    def __init__(
        self,
        template: Round,
        info: StreamInfo,
        method: str,
        round_ids: Iterator[int],
        jobs: Jobs,
        seed: int | None = None,
    ) -> None:
        self._plan = plan_of(template)
        self.run = CuedRun(calibration_trials(template, self._plan.most, seed), round_ids)
        self.model: Model | None = None
        self.verdict: Verdict | None = None
        self._paradigm = template.paradigm
        self._method = method
        self._jobs = jobs
        self._block = len(self.run.trials) // self._plan.most
        self._next_fit = self._plan.fewest * self._block
        self._builder = RecordingBuilder()
        self._builder.add(info)
        self._fit: Future[Model] | None = None
        self.recording: Recording | None = None
        self._n_fitted = 0
        self._fit_deadline_s = math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        self._builder.add(message)
        return self.run.handle(message, now_s) if isinstance(message, self.run.subscribes) else ()

    def tick(self, now_s: float) -> Messages:
        over = self._fit and (self._fit.done() or now_s > self._fit_deadline_s)
        if self._fit and over and self._accept(self._fit):
            self.run.finished = True
            return self.run.close(now_s)
        due = self.run.n_done >= min(self._next_fit, len(self.run.trials))
        if due and not self._fit and not self.run.current:
            self.recording, self._n_fitted = self._builder.recording(), self.run.n_done
            self._next_fit = self._n_fitted + 2 * self._block
            self._fit_deadline_s = now_s + FIT_DEADLINE_S
            self._fit = self._jobs.start(calibrate, [self.recording], self._method)
        return self.run.tick(now_s)

    def _accept(self, fit: Future[Model]) -> bool:
        self._fit, last = None, self._n_fitted == len(self.run.trials)
        try:
            model = fit.result(timeout=0)
        except Exception as error:  # the person may be alone, so the old model must live on
            if last:
                known = isinstance(error, BciRobotError)
                cause = str(error) if known else f"The fit failed ({error!r}). Calibrate again."
                quality = Quality(False, 0.0, 0.0, self._n_fitted, cause)
                self.verdict = Verdict(self._paradigm, quality)
            return last
        good = model.quality.usable and model.quality.accuracy >= self._plan.good_enough
        if good or last:
            self.model, self.verdict = model, Verdict(self._paradigm, model.quality)
        return good or last


class Check:
    """A few cued selections with the stored model."""

    def __init__(self, template: Round, round_ids: Iterator[int], seed: int | None = None) -> None:
        n_trials = plan_of(template).check * block_size(template, idle=False)
        self.run = CuedRun(cued_trials(template, n_trials, False, seed), round_ids)
        self.verdict: Verdict | None = None
        self._paradigm = template.paradigm
        self._onset_s = 0.0
        self._seconds: list[float] = []
        self._n_right = 0

    def handle(self, message: Any, now_s: float) -> Messages:
        trial = self.run.current
        replies = list(
            self.run.handle(message, now_s) if isinstance(message, self.run.subscribes) else ()
        )
        if trial and isinstance(message, Onset) and message.round_id == trial.id:
            self._onset_s = message.time_s
            replies.append(question_for(trial, message.time_s, plan_of(trial).forced_check))
        elif trial and isinstance(message, Decision) and message.round_id == trial.id:
            self._n_right += message.choice == trial.cue
            self._seconds.append(message.time_s - self._onset_s)
            replies += self.run.end_trial(now_s)
        return replies

    def tick(self, now_s: float) -> Messages:
        rounds = self.run.tick(now_s)
        if self.run.finished:
            n_trials = len(self.run.trials)
            passed = self._n_right >= math.ceil(2 / 3 * n_trials)
            cause = (
                f"{self._n_right} of {n_trials} right. Check the electrodes, or calibrate again."
            )
            seconds = sum(self._seconds) / max(len(self._seconds), 1)
            quality = Quality(
                passed, self._n_right / n_trials, seconds, n_trials, "" if passed else cause
            )
            self.verdict = Verdict(self._paradigm, quality)
        return rounds
