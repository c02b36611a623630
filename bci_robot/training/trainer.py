"""Leads a person who cannot touch anything through practice, calibration and a game."""

import itertools
import math
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from bci_robot.decoders.imagery.online import OnlineCsp
from bci_robot.decoders.imagery.paradigm import IMAGERY_CLASSES, IMAGERY_TRIAL_S
from bci_robot.decoders.model import Model, calibrate
from bci_robot.messages.decoding import Decision, Quality, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.errands import Heartbeat, Stop
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.messages.stimulus import Onset, Option, Round
from bci_robot.recordings.builder import RECORDED, RecordingBuilder
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import Jobs
from bci_robot.selection.cues import (
    CuedRun,
    cued_trials,
    question_for,
)
from bci_robot.study.trials import PATIENCE_S
from bci_robot.training.letters import letter_codes
from bci_robot.training.paddle import Court, PaddleGame
from bci_robot.training.plan import (
    Activity,
    AfterResult,
    Ending,
    Enough,
    Plan,
    Stage,
    TrainingStatus,
)
from bci_robot.training.practice import Bars, Practice
from bci_robot.training.speller import Boards, TreeSpeller

SCENES = (TrainingStatus, Bars, Court, Boards)
READING_S = 8.0
"""How long instructions, and the verdict before a game, stay on the page."""
_MISSING = {
    "eeg": "No EEG has come for minutes. Check that the headset is on, charged and in range.",
    "display": "No page showed the training for minutes. Open its address and keep it in sight.",
}


class Trainer(Component):
    """Without EEG or a page in sight everything stands still, and the open trial is repeated.

    `models` is shared with the component that decodes: a model fitted here is put there.
    """

    subscribes = (*RECORDED, InputStatus, Stop, Enough, AfterResult)
    publishes = (Round, Question, SetupStatus, Heartbeat, *SCENES)
    period_s = 0.1

    def __init__(
        self,
        plan: Plan,
        models: dict[str, Model],
        jobs: Jobs,
        on_fitted: Callable[[Model], None] = lambda _: None,
        patience_s: float = PATIENCE_S,
    ) -> None:
        self.practice: Practice | None = None
        self.game: PaddleGame | TreeSpeller | None = None
        self.quality: Quality | None = None
        self.earlier: list[Practice | PaddleGame | TreeSpeller] = []
        """What was put aside to go again."""
        self.failure = ""
        """The cause and the fix, if the last activity had to be given up."""
        self._plan = plan
        self._models = models
        self._jobs = jobs
        self._on_fitted = on_fitted
        self._patience_s = patience_s
        self._activity: Activity = "practice" if plan.n_trials else plan.activity
        self._stage: Stage = "intro"
        self._ending: Ending = ""
        self._stage_s = self._waited_s = self._ticked_s = 0.0
        self._stream: StreamInfo | None = None
        self._imagine_until_s = -math.inf
        self._input = InputStatus(False, "eeg")
        self._round_ids = itertools.count(1)
        self._run = CuedRun((), self._round_ids)
        self._builder = RecordingBuilder()
        self._fit: Future[Model] | None = None
        self._shown: dict[type, Any] = {}

    def start(self, now_s: float) -> Messages:
        self._ticked_s = now_s
        return self._news(now_s)

    def handle(self, message: Any, now_s: float) -> Messages:
        practice = self.practice if self._activity == "practice" else None
        if self._activity == "practice" and self._stage in ("intro", "running"):
            self._builder.add(message)
        trial = self._run.current
        match message:
            case Chunk() if practice and practice.push(message):
                return self._run.end_trial(now_s)
            case StreamInfo():
                self._stream = message
            case Round(options=()) if practice:
                practice.drop()
            case InputStatus():
                self._input = message
                return () if message.ready else self._run.close(now_s)
            case Onset() if trial and self._stream and message.round_id == trial.id:
                self._run.handle(message, now_s)
                self._imagine_until_s = message.time_s + trial.max_s
                if not practice:
                    return (question_for(trial, message.time_s, forced=True), *self._news(now_s))
                practice.begin(trial.cue, message.time_s, self._stream.rate_hz)
                return self._news(now_s)
            case Decision() if self.game and trial and message.round_id == trial.id:
                left, right = message.evidence.probabilities
                self.game.weigh(0.5 + (left - right) / 2)
                return (*self._run.end_trial(now_s), *self._news(now_s))
            case Enough() if self._stage == "running":
                return self._end("finished", now_s)
            case Stop() if self._stage != "done":
                return self._end("stopped", now_s)
            case AfterResult(again=True) if self._stage == "done":
                return self._go_again(now_s)
            case AfterResult() if self._stage == "done":
                self.finished = True
        return ()

    def tick(self, now_s: float) -> Messages:
        step_s, self._ticked_s = now_s - self._ticked_s, now_s
        self._waited_s = 0.0 if self._input.ready else self._waited_s + step_s
        rounds: Messages = ()
        if self._waited_s > self._patience_s:
            rounds = self._give_up(now_s)
        elif not self._paused:
            self._stage_s += step_s
            rounds = self._step(step_s, now_s)
        return (Heartbeat(), *self._news(now_s), *rounds)

    def close(self, now_s: float) -> Messages:
        return self._run.close(now_s)

    @property
    def model(self) -> Model | None:
        return self._models.get("imagery")

    @property
    def has_played(self) -> bool:
        return any(not isinstance(each, Practice) for each in (*self.earlier, self.game) if each)

    @property
    def _paused(self) -> bool:
        return not self._input.ready and self._stage in ("intro", "running")

    @property
    def _targets(self) -> tuple[str, ...]:
        known = () if self._activity == "practice" else self._models["imagery"].targets
        sided = not known or set(IMAGERY_CLASSES) <= set(known)
        return IMAGERY_CLASSES if sided else tuple(sorted(known)[:2])

    def _step(self, step_s: float, now_s: float) -> Messages:
        was_read = self._stage_s >= READING_S
        match self._stage:
            case "intro" if was_read:
                self._begin_activity()
                return self._enter("running", now_s)
            case "running" if self.game:
                return self._play(self.game, step_s, now_s)
            case "running" if self._run.finished:
                recordings = [self._builder.recording()]
                self._fit = self._jobs.start(calibrate, recordings, self._plan.method)
                return self._enter("fitting", now_s)
            case "running":
                return self._run.tick(now_s)
            case "fitting" if self._fit and self._fit.done():
                self._accept(self._fit)
                usable = self.quality and self.quality.usable
                if usable and self._plan.activity != "practice":
                    return self._enter("verdict", now_s)
                return self._end("finished", now_s)
            case "verdict" if was_read:
                self._activity = self._plan.activity
                return self._enter("intro", now_s)
        return ()

    def _enter(self, stage: Stage, now_s: float) -> Messages:
        self._stage, self._stage_s, self._waited_s = stage, 0.0, 0.0
        return self._run.close(now_s)

    def _end(self, ending: Ending, now_s: float) -> Messages:
        self._ending, self.finished = ending, not self._plan.asks_again
        return self._enter("done", now_s)

    def _give_up(self, now_s: float) -> Messages:
        """Minutes have passed without EEG, or with nobody looking."""
        if self._stage == "done":
            self.finished = True
            return ()
        self.failure = _MISSING[self._input.problem]
        if self._input.problem == "eeg" and self._plan.asks_again:
            return self._end("no_eeg", now_s)
        raise BciRobotError(self.failure)

    def _go_again(self, now_s: float) -> Messages:
        if self._activity == "practice":
            self.earlier += filter(None, [self.practice])
            self.practice = self.quality = None
            self._run, self._builder = CuedRun((), self._round_ids), RecordingBuilder()
            self._builder.add(self._stream)
        self.earlier += filter(None, [self.game])
        self.game, self._ending, self.failure = None, "", ""
        self._shown.clear()
        return self._enter("intro", now_s)

    def _begin_activity(self) -> None:
        plan = self._plan
        if self._activity == "practice":
            trial = self._trial(IMAGERY_TRIAL_S)
            model = OnlineCsp(plan.classifier, recompute=plan.recompute)
            self.practice = Practice(plan.n_trials, trial.max_s, model)
            trials = cued_trials(trial, plan.n_trials, idle=False, seed=plan.seed)
            self._run = CuedRun(trials, self._round_ids)
        elif self._activity == "paddle":
            self.game = PaddleGame(plan.seed)
        else:
            self.game = TreeSpeller(letter_codes(plan.language), plan.fork_certainty)

    def _trial(self, usual_s: float) -> Round:
        options, task_s = tuple(map(Option, self._targets)), self._plan.task_s or usual_s
        return Round(
            0, "imagery", options, lead_s=self._plan.pause_s, max_s=task_s, stimulus="task"
        )

    def _play(self, game: PaddleGame | TreeSpeller, step_s: float, now_s: float) -> Messages:
        if self._stage_s >= self._plan.game_s:
            return self._end("finished", now_s)
        trial = self._trial(self._models["imagery"].trial_s)
        game.advance(step_s / (trial.lead_s + trial.max_s))
        if not self._run.current:
            self._run = CuedRun([trial], self._round_ids)
        return self._run.tick(now_s)

    def _accept(self, fit: Future[Model]) -> None:
        try:
            model = fit.result()
        except BciRobotError as error:
            self.quality = Quality(False, math.nan, math.nan, self._plan.n_trials, str(error))
            return
        self.quality = model.quality
        if model.quality.usable:
            self._models["imagery"] = model
            self._on_fitted(model)

    def _news(self, now_s: float) -> Messages:
        """What has changed since it was last shown."""
        trial = self._run.current
        if not trial:
            self._imagine_until_s = -math.inf
        status = TrainingStatus(
            self._activity,
            self._stage,
            self._targets,
            trial.cue if trial else "",
            now_s < self._imagine_until_s,
            self._paused,
            self.quality,
            bool(self.practice if self._activity == "practice" else self.game),
            self._ending,
        )
        setup = SetupStatus("use")
        if self._activity == "practice":
            progress = self._run.n_done / self._plan.n_trials
            setup = replace(setup, step="calibrating", progress=progress)
        scenes = [each.scene for each in (self.practice, self.game) if each]
        news = [each for each in (setup, *scenes, status) if each != self._shown.get(type(each))]
        self._shown.update((type(each), each) for each in news)
        return news
