"""The guided set-up: board, electrodes, calibration or check, verdict, use."""

import math
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.decoders.model import Model
from bci_robot.decoders.paradigm.lookup import models_needed, paradigm_named
from bci_robot.messages.decoding import Decision, Question, Verdict
from bci_robot.messages.dialogue import Offer
from bci_robot.messages.eeg import Chunk, Connect, StreamInfo
from bci_robot.messages.setup import InputStatus, SetupAction, SetupStatus, Step
from bci_robot.messages.stimulus import Flash, Frames, Onset, Round
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import Jobs
from bci_robot.selection.models import model_for_menus
from bci_robot.setup.calibration import Calibration, Check
from bci_robot.setup.profiles import Profile, known_users

VERDICT_S = 8.0
"""How long a verdict shows when the person recalibrated alone, and so cannot click it away."""


def _report(model: Model, recording: Recording, path: Path) -> Verdict:
    """The verdict again, with the report that was too slow to wait for."""
    from bci_robot.evaluation.report import write_report

    write_report(model, [recording], path)
    return Verdict(model.paradigm, model.quality, str(path))


class SetupWizard(Component):
    """Fills `models`, which the decoder and the chooser read. Given all, it starts at "use"."""

    subscribes = (
        *(SetupAction, Connect, StreamInfo, InputStatus, Offer),
        *(Chunk, Round, Onset, Flash, Frames, Decision),
    )
    publishes = (SetupStatus, Verdict, Round, Question)
    period_s = 0.1

    def __init__(
        self,
        settings: Settings,
        models: dict[str, Model],
        round_ids: Iterator[int],
        jobs: Jobs,
    ) -> None:
        self._settings = settings
        self._models = models
        self._given = dict(models)
        self._round_ids = round_ids
        self._jobs = jobs
        self._reports: list[Future[Verdict]] = []
        self._board = settings.eeg.board
        self._profile = Profile.of(settings.user).wearing(self._board)
        self._status = SetupStatus("board")
        self._sent: SetupStatus | None = None
        self._info: StreamInfo | None = None
        self._chosen_board: Connect | None = None
        self._input = InputStatus(False, "eeg")
        self._menu: Offer | None = None
        self._waiting: list[str] = []
        self._checking = False
        self._activity: Calibration | Check | None = None
        self._hands_free = False
        self._use_at_s = math.inf

    def start(self, now_s: float) -> Messages:
        self._go("use" if self._is_calibrated() else "board")
        return self._with_status(())

    def handle(self, message: Any, now_s: float) -> Messages:
        replies = list(self._activity.handle(message, now_s)) if self._activity else []
        match message:
            case SetupAction(name) if name in self._status.actions:
                replies += self._act(message, now_s)
            case Connect():
                self._chosen_board = message
            case StreamInfo():
                replies += self._on_stream(message, now_s)
            case InputStatus():
                self._input = message
            case Offer(purpose="choose") if message.cells:
                self._menu = message
            case _:
                return replies
        return self._with_status(replies)

    def tick(self, now_s: float) -> Messages:
        if now_s >= self._use_at_s:
            self._go("use")
        if self._activity is None and self._waiting:
            self._begin(self._waiting.pop(0))
        if (activity := self._activity) is None:
            return self._with_status(self._finished_reports())
        replies = list(activity.tick(now_s))
        self._status = replace(
            self._status, progress=activity.run.n_done / len(activity.run.trials)
        )
        if activity.verdict:
            replies.append(activity.verdict)
            model = activity.model if isinstance(activity, Calibration) else None
            if isinstance(activity, Calibration) and model and activity.recording:
                path = self._profile.report_path(model.paradigm, model.quality.usable)
                self._reports.append(self._jobs.start(_report, model, activity.recording, path))
            self._conclude(activity.verdict, model, now_s)
        elif activity.run.finished and self._status.step != "fitting":
            self._go("fitting")
        return self._with_status(replies)

    def close(self, now_s: float) -> Messages:
        return self._abandon(now_s)

    def _act(self, action: SetupAction, now_s: float) -> Messages:
        self._hands_free = action.name == "recalibrate"
        match action.name:
            case "user":
                self._switch_user(action.value)
            case "board" | "use":
                self._go(action.name)
            case "cancel":
                self._go("electrodes")
                return self._abandon(now_s)
            case _:
                self._checking = action.name == "check"
                self._waiting = list(models_needed(self._settings))
                step: Step = "check" if self._checking else "calibrating"
                self._go(step if self._waiting else "use")
        return ()

    def _switch_user(self, user: str) -> None:
        try:
            self._profile, self._reports = Profile.of(user).wearing(self._board), []
        except BciRobotError as error:
            self._go(self._status.step, str(error))
        else:
            self._go(self._status.step, self._load_models())

    def _on_stream(self, info: StreamInfo, now_s: float) -> Messages:
        before, self._info = self._info, info
        if self._status.step != "board" and before in (None, info):
            return ()
        if self._chosen_board:
            self._board = self._chosen_board.board or self._board
            self._profile = self._profile.wearing(self._board)
            self._profile.remember_board(self._chosen_board)
        self._go("electrodes", self._load_models())
        return self._abandon(now_s)

    def _load_models(self) -> str:
        """Take the profile's models where they fit the stream; returns why one does not."""
        self._models.clear()
        for paradigm in models_needed(self._settings):
            path = self._profile.model_path(paradigm)
            if self._info and (paradigm in self._given or path.exists()):
                try:
                    model = self._given.get(paradigm) or model_for_menus(path, (paradigm,))
                    model.selector(self._info)
                except BciRobotError as error:
                    return str(error)
                self._models[paradigm] = model
        return ""

    def _begin(self, paradigm: str) -> None:
        settings = self._settings
        template = paradigm_named(paradigm).cued_trial(settings, self._menu)
        seed = settings.simulation.seed if settings.eeg.board == "simulated" else None
        if self._checking:
            options = paradigm_named(paradigm).check_options(template, self._models[paradigm])
            template = replace(template, options=options)
            self._activity = Check(template, self._round_ids, seed)
        elif self._info:
            self._activity = Calibration(
                template, self._info, settings.method, self._round_ids, self._jobs, seed
            )
        if self._activity:
            self._activity.handle(self._input, 0.0)
            self._go("check" if self._checking else "calibrating")

    def _conclude(self, verdict: Verdict, model: Model | None, now_s: float) -> None:
        self._activity, note = None, ""
        if not verdict.quality.usable:
            self._waiting.clear()
        elif model:
            self._models[model.paradigm] = model
            try:
                model.save(self._profile.model_path(model.paradigm))
            except BciRobotError as error:
                note = f"The calibration works, but is not saved. {error}"
        if not self._waiting:
            self._go("verdict", note)
            if self._hands_free and self._is_calibrated():
                self._use_at_s = now_s + VERDICT_S

    def _finished_reports(self) -> Messages:
        done = [report for report in self._reports if report.done()]
        self._reports = [report for report in self._reports if report not in done]
        return [report.result() for report in done if not report.exception()]

    def _abandon(self, now_s: float) -> Messages:
        activity, self._activity = self._activity, None
        self._waiting.clear()
        return activity.run.close(now_s) if activity else ()

    def _is_calibrated(self) -> bool:
        return all(paradigm in self._models for paradigm in models_needed(self._settings))

    def _go(self, step: Step, note: str = "") -> None:
        stored = ("check", "use") if self._is_calibrated() else ()
        actions = {
            "board": ("user",),
            "electrodes": (*stored, "calibrate", "board", "user"),
            "verdict": (*stored[1:], "calibrate", "cancel"),
            "use": ("recalibrate", "cancel"),
        }.get(step, ("cancel",))
        self._use_at_s = math.inf
        self._status = SetupStatus(step, self._profile.name, actions, 0.0, note, known_users())

    def _with_status(self, replies: Messages) -> Messages:
        if self._status == self._sent:
            return replies
        self._sent = self._status
        return (self._status, *replies)
