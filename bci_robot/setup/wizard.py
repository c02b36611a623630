"""The guided set-up: profile, board, electrodes, calibration or check, verdict, use."""

import math
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.decoders.model import Model
from bci_robot.decoders.paradigm.lookup import models_needed, paradigm_named
from bci_robot.messages.decoding import Decision, Question, Verdict
from bci_robot.messages.dialogue import Offer
from bci_robot.messages.eeg import Chunk, Connect, StreamInfo
from bci_robot.messages.notices import NO_NOTICE, Notice
from bci_robot.messages.setup import NO_BOARD, InputStatus, SetupAction, SetupStatus, Step
from bci_robot.messages.stimulus import Flash, Frames, Onset, Round
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError, WordedError
from bci_robot.runtime.jobs import Jobs
from bci_robot.setup import profile_choice
from bci_robot.setup.calibration import Calibration, Check
from bci_robot.setup.profile_models import ProfileModels
from bci_robot.setup.profiles import Profile
from bci_robot.setup.sitting import Kind, Sitting

VERDICT_S = 8.0
"""How long a verdict shows when the person recalibrated alone, and so cannot click it away."""
_NOTHING = (NO_NOTICE, "")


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
        self._models = ProfileModels(
            models_needed(settings), models, settings.models, settings.method
        )
        self._round_ids = round_ids
        self._jobs = jobs
        self._who = profile_choice.ProfileChoice(settings.user, settings.eeg.board)
        self._reports: list[Future[Verdict]] = []
        self._stale_reports: list[Future[Verdict]] = []
        self._status = SetupStatus("board")
        self._sent: SetupStatus | None = None
        self._said = _NOTHING
        self._info: StreamInfo | None = None
        self._chosen_board: Connect | None = None
        self._form = self._first_form()
        self._input = InputStatus(False, "eeg")
        self._menu: Offer | None = None
        self._sitting: Sitting | None = None
        self._unpassed: list[str] = []
        self._use_at_s = math.inf

    @property
    def _profile(self) -> Profile:
        return self._who.profile

    def start(self, now_s: float) -> Messages:
        self._load_models()
        self._go("use" if self._models.may_drive else "board", now_s)
        return self._with_status(())

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Offer) and message.purpose == "choose" and message.cells:
            self._menu = message
        replies = list(self._sitting.handle(message, now_s)) if self._sitting else []
        match message:
            case SetupAction(name) if name in self._status.actions:
                if not self._sitting:  # what is said of one part waits for the verdict
                    self._said = _NOTHING
                replies += self._act(message, now_s)
                self._status = replace(self._status, n_answered=self._status.n_answered + 1)
            case Connect():
                self._chosen_board = self._form = message
            case StreamInfo():
                replies += self._on_stream(message, now_s)
            case InputStatus():
                self._input = message
            case _:
                return replies
        return self._with_status(replies)

    def tick(self, now_s: float) -> Messages:
        self._who.sweep(now_s)
        if now_s >= self._use_at_s:
            self._go("use", now_s)
        if (sitting := self._sitting) is None:
            return self._with_status(self._finished_reports())
        replies = list(sitting.tick(now_s))
        if (activity := sitting.activity) and activity.verdict:
            replies.append(activity.verdict)
            self._conclude(sitting, activity, activity.verdict, now_s)
        if self._sitting:
            self._status = sitting.described(self._status, now_s)
        return self._with_status(replies)

    def close(self, now_s: float) -> Messages:
        self._who.sweep(math.inf)
        return self._abandon(now_s)

    def _act(self, action: SetupAction, now_s: float) -> Messages:
        step, sitting = self._status.step, self._sitting
        replies: Messages = ()
        match action.name:
            case "board" | "use":
                step = action.name
            case "cancel":
                step, replies = "electrodes", self._abandon(now_s)
            case "restore":
                with self._telling():
                    self._require_no_report()
                    self._models.restore(self._profile, action.value)
                    self._said = (Notice("restored"), "")
                self._load_models()
            case "practise" if sitting:
                sitting.practise(now_s)
            case "begin" if sitting:
                sitting.begin(now_s)
            case "brief" if sitting:
                replies = sitting.go_dark(now_s)
            case "brief" | "calibrate" | "recalibrate" if self._models.start_afresh(self._info):
                self._go("fitting", now_s)  # for one tick, so that the selectors begin anew
                self._use_at_s = now_s
                return ()
            case "brief" | "calibrate" | "recalibrate" | "check":
                self._sit(action.name, now_s)
                step = "use"  # where nothing needs calibrating
            case _:
                step = self._change_profiles(action, now_s)
        self._go(step, now_s)
        return replies

    def _change_profiles(self, action: SetupAction, now_s: float) -> Step:
        before, form = self._profile, self._form
        with self._telling():
            if action.name in ("rename", "delete"):
                self._require_no_report()
            self._said = (self._who.act(action, self._info is not None, now_s), "")
        if self._profile != before:
            self._drop_reports()
            self._load_models()
        if self._who.refused or action.name not in ("user", "choose", "add"):
            return self._status.step
        real, rehearsal = (each.saved_board() for each in self._profile.both)
        if self._status.step == "board":
            self._form = real or rehearsal or form
        elif real and real != form and not self._profile.is_rehearsal and action.name == "choose":
            self._form = real  # what is connected has somebody else's electrodes
            return "board"
        elif self._chosen_board and not self._profile.saved_board():
            self._profile.remember_board(self._chosen_board)
        return self._status.step

    def _first_form(self) -> Connect:
        """What the settings say of the board, over what the profile has saved of the same one."""
        given = {each.name: getattr(self._settings.eeg, each.name) for each in fields(Connect)}
        saved = (each.saved_board() for each in self._profile.both if not self._who.anonymous)
        same = (each for each in saved if each and given["board"] in ("", each.board))
        under = asdict(next(same, NO_BOARD))
        return Connect(**{name: value or under[name] for name, value in given.items()})

    def _on_stream(self, info: StreamInfo, now_s: float) -> Messages:
        before, self._info = self._info, info
        if self._status.step != "board" and before in (None, info):
            return ()
        if self._chosen_board:
            self._who.wear(self._chosen_board.board or self._settings.eeg.board)
            if not self._who.refused:
                self._profile.remember_board(self._chosen_board)
        replies, self._said = self._abandon(now_s), _NOTHING
        self._load_models()
        self._go("electrodes", now_s)
        return replies

    def _load_models(self) -> None:
        with self._telling():
            self._models.load(self._profile, self._info)

    def _sit(self, kind: Kind, now_s: float) -> None:
        """From a verdict, the parts that have just been passed are not asked for again."""
        again = self._unpassed if self._status.step == "verdict" else []
        if paradigms := again or self._models.needed:
            self._drop_reports()
            self._sitting = Sitting(
                kind, paradigms, self._template, self._begin, self._round_ids, now_s
            )
            self._sitting.handle(self._input, now_s)

    def _template(self, paradigm: str) -> Round:
        return paradigm_named(paradigm).cued_trial(self._settings, self._menu)

    def _begin(self, template: Round) -> Calibration | Check:
        settings, paradigm = self._settings, template.paradigm
        seed = settings.simulation.seed if settings.eeg.board == "simulated" else None
        if self._sitting and self._sitting.kind == "check":
            options = paradigm_named(paradigm).check_options(
                template, self._models.models[paradigm]
            )
            return Check(replace(template, options=options), self._round_ids, seed)
        assert self._info is not None
        return Calibration(template, self._info, settings.method, self._round_ids, self._jobs, seed)

    def _conclude(
        self, sitting: Sitting, activity: Calibration | Check, verdict: Verdict, now_s: float
    ) -> None:
        passed = verdict.quality.usable
        with self._telling():
            if isinstance(activity, Check):
                self._models.note_check(self._profile, verdict.paradigm, passed)
            elif passed and activity.model and self._models.adopt(self._profile, activity.model):
                self._said = self._said if self._said[1] else (Notice("replaced"), "")
        if isinstance(activity, Calibration) and activity.model and activity.recording:
            path = self._profile.report_path(verdict.paradigm, passed)
            self._reports.append(
                self._jobs.start(_report, activity.model, activity.recording, path)
            )
        if passed and sitting.next_part(now_s):
            return
        self._sitting, self._unpassed = None, [] if passed else sitting.left
        self._go("verdict", now_s)
        if sitting.kind == "recalibrate" and self._models.may_drive:
            self._use_at_s = now_s + VERDICT_S

    def _finished_reports(self) -> Messages:
        done = [report for report in self._reports if report.done()]
        self._reports = [report for report in self._reports if report not in done]
        return [report.result() for report in done if not report.exception()]

    def _drop_reports(self) -> None:
        unfinished = (each for each in self._stale_reports + self._reports if not each.done())
        self._stale_reports, self._reports = list(unfinished), []

    def _require_no_report(self) -> None:
        if not all(each.done() for each in self._stale_reports + self._reports):
            raise WordedError("A report is still being written. Try again in a moment.", "busy")

    def _abandon(self, now_s: float) -> Messages:
        sitting, self._sitting = self._sitting, None
        return sitting.go_dark(now_s) if sitting else ()

    @contextmanager
    def _telling(self) -> Iterator[None]:
        """An error within is shown to the carer."""
        try:
            yield
        except WordedError as error:
            self._said = (Notice(*error.wording), str(error))
        except BciRobotError as error:
            self._said = (Notice("disk"), str(error))

    def _actions(self, step: Step) -> tuple[str, ...]:
        """The usual way on comes first."""
        models = self._models
        check, use = ("check",) * models.checkable, ("use",) * models.may_drive
        calibrate = ("calibrate", "brief") * bool(self._info or not models.needed)
        if step == "board":
            return profile_choice.ACTIONS
        if step == "electrodes" and self._who.refused:
            return ("board", *profile_choice.ACTIONS)
        if step == "electrodes" and use and not check:  # the model starts from nothing
            return (*use, "board", "restore", *profile_choice.ACTIONS)
        if step == "electrodes":
            first = (*calibrate, *check) if models.failed else (*check, *use, *calibrate)
            return (*first, "board", "restore", *profile_choice.ACTIONS)
        if step == "verdict" and (self._unpassed or models.failed):
            return (*calibrate, "cancel", *(check if models.failed else use))
        if step == "verdict":
            return (*use, *calibrate, "cancel")
        return (*("recalibrate", "brief") * bool(calibrate), "cancel")

    def _go(self, step: Step, now_s: float) -> None:
        """While there is a sitting, that says what the step is."""
        self._use_at_s = math.inf
        if self._sitting or step == "use":
            self._who.anonymous = False
        if step == "use" and not self._sitting:
            self._said = _NOTHING
        status = SetupStatus(
            step,
            actions=() if self._sitting else self._actions(step),
            note=self._said[1],
            notice=self._said[0],
            board=self._form,
            failed=tuple(sorted(self._models.failed)),
            earlier=self._models.earlier(self._profile) if step == "electrodes" else (),
            n_answered=self._status.n_answered,
        )
        status = self._who.described(status)
        self._status = self._sitting.described(status, now_s) if self._sitting else status

    def _with_status(self, replies: Messages) -> Messages:
        if self._status == self._sent:
            return replies
        self._sent = self._status
        return (self._status, *replies)
