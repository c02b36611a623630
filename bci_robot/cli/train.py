"""`bci-robot train`: motor-imagery practice with feedback, the paddle game and the tree speller."""

from __future__ import annotations

import argparse
import math
import shlex
import unicodedata
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bci_robot.cli.stack_options import BOARD_FLAGS, add_setting_flags, settings_from
from bci_robot.cli.start import with_last_board
from bci_robot.runtime.errors import BciRobotError, require_range
from bci_robot.runtime.terminal import tell

if TYPE_CHECKING:
    from bci_robot.config.settings import Settings
    from bci_robot.decoders.model import Model
    from bci_robot.setup.profiles import Profile
    from bci_robot.training.plan import Plan
    from bci_robot.training.trainer import Trainer

USUAL_TRIALS = 40
HEADLESS_MINUTES = 10.0
_RANGES = {"trials": (6, 400), "seconds": (2.5, 10), "pause": (0.5, 10), "minutes": (0.1, 240)}
_FORK_CERTAINTY = {"quick": 0.5, "balanced": 0.85, "careful": 0.98}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "activity",
        nargs="?",
        choices=("practice", "paddle", "speller"),
        default="practice",
        help="a game begins with practice unless there is a model (default: practice)",
    )
    add("--trials", type=int, metavar="N", help="practise N trials, model or not (default: 40)")
    add("--classifier", default="lda", metavar="NAME", help="judges the practice (default: lda)")
    add("--recompute", action="store_true", help="renew all past features at each refit")
    add("--seconds", type=float, metavar="S", help="imagery per trial (default: 4, or the model's)")
    add("--pause", type=float, default=2.0, metavar="S", help="rest before each (default: 2)")
    add("--minutes", type=float, metavar="M", help="end the game after this long")
    add("--spell", metavar="TEXT", help="what the simulated person types; < is undo")
    add("--headless", action="store_true", help="with --board simulated: no page, faster than life")
    decoding = ("--model", "--method", "--caution", "--home", "--user")
    add_setting_flags(parser, (*decoding, *BOARD_FLAGS, "--seed", "--port", "--no-browser"))


def run(args: argparse.Namespace) -> None:
    _check_numbers(args)
    settings = _settings(args)

    from bci_robot.recordings.recorder import Recorder
    from bci_robot.setup.profiles import Profile
    from bci_robot.stack.training import training_loop

    profile = Profile.of(settings.user).wearing(settings.eeg.board)
    model = _model(args, profile)
    plan = _plan(args, settings, practise=model is None)
    keys = _keys(args, settings, plan)
    recorder = Recorder(profile.recordings)
    extra, logged_in = ([recorder], profile) if settings.record else ([], None)
    loop, trainer = training_loop(
        settings, plan, model, keys, partial(_keep, profile), extra, logged_in
    )
    try:
        with loop:
            if settings.page.serve:
                tell("It starts when the page is open. Finish there, or Ctrl-C, ends it.")
            loop.run()
    finally:
        _report(trainer, recorder.path, profile)
        if trainer.has_played and trainer.model and recorder.path:
            # As the live stack does: the profile's model may be another, or be replaced.
            with suppress(BciRobotError):
                trainer.model.save(recorder.path.with_suffix(".imagery.model"))
    if trainer.failure:
        raise BciRobotError(trainer.failure)
    if plan.activity != "practice" and trainer.quality and not trainer.quality.usable:
        raise BciRobotError("The game needs a usable calibration. Practise again.")


def _check_numbers(args: argparse.Namespace) -> None:
    for name, (least, most) in _RANGES.items():
        if (value := getattr(args, name)) is not None:
            require_range(f"--{name}", value, least, most)
    if args.trials and args.trials % 2:
        raise BciRobotError(f"Both hands need as many trials. Use --trials {args.trials + 1}.")
    if args.minutes and args.activity == "practice":
        raise BciRobotError("--minutes ends a game. Set the length of practice with --trials.")


def _settings(args: argparse.Namespace) -> Settings:
    from bci_robot.config.settings_file import changed
    from bci_robot.stack.checks import check_settings

    fixed = {"paradigm": "imagery", "robot.kind": "mock", "leds.port": ""}
    settings = changed(with_last_board(settings_from(args)), fixed)
    if not settings.eeg.board:
        raise BciRobotError("No headset is named. Add --board NAME, or --board simulated.")
    if settings.simulation.person:
        raise BciRobotError("A recorded person cannot train. Leave simulation.person empty.")
    if settings.eeg.board == "simulated":
        changes: dict[str, Any] = {"stimulus.timing": "virtual"}
        if args.headless:
            changes |= {"simulation.unpaced": True, "page.serve": False}
        settings = changed(settings, changes)
    elif args.headless:
        raise BciRobotError("A real person needs the page. Leave out --headless.")
    check_settings(settings)
    return settings


def _model(args: argparse.Namespace, profile: Profile) -> Model | None:
    """The model to play with; None where practice comes first."""
    given = vars(args)["set:models"]
    if args.activity == "practice" or args.trials:
        if given:
            raise BciRobotError(
                "Practice fits its own model. Use --model with paddle or speller, without --trials."
            )
        return None
    if given:
        return _playable(Path(given[-1]))
    if not (stored := profile.model_path("imagery")).exists():
        return None
    try:
        model = _playable(stored)
    except BciRobotError as error:
        tell(f"Practice comes first. {error}")
        return None
    tell(f"Playing with {stored}. To practise first, add --trials {USUAL_TRIALS}.")
    return model


def _playable(path: Path) -> Model:
    from bci_robot.decoders.model import load_model

    model = load_model(path)
    if model.paradigm != "imagery":
        raise BciRobotError(f"{path} decodes {model.paradigm}. The games need an imagery model.")
    if not model.quality.usable:
        raise BciRobotError(f"{path} is not usable: {model.quality.cause}")
    return model


def _plan(args: argparse.Namespace, settings: Settings, practise: bool) -> Plan:
    from bci_robot.decoders.imagery.classifiers import CLASSIFIERS
    from bci_robot.home.home import load_home
    from bci_robot.training.plan import Plan

    if args.classifier not in CLASSIFIERS:
        raise BciRobotError(
            f"There is no classifier {args.classifier!r}. Use one of {', '.join(CLASSIFIERS)}."
        )
    repeatable = settings.eeg.board == "simulated" or vars(args)["set:simulation.seed"] is not None
    return Plan(
        activity=args.activity,
        n_trials=(args.trials or USUAL_TRIALS) if practise else 0,
        classifier=args.classifier,
        recompute=args.recompute,
        method=settings.method,
        task_s=args.seconds,
        pause_s=args.pause,
        game_s=60 * (args.minutes or (HEADLESS_MINUTES if args.headless else math.inf)),
        fork_certainty=_FORK_CERTAINTY[settings.caution],
        language=load_home(settings.home).language,
        seed=settings.simulation.seed if repeatable else None,
        asks_again=settings.page.serve,
    )


def _keys(args: argparse.Namespace, settings: Settings, plan: Plan) -> str:
    from bci_robot.training.letters import letter_codes
    from bci_robot.training.speller import UNDO

    codes = letter_codes(plan.language)
    if args.spell is None:
        return "hola" if "ñ" in codes else "hello"
    if settings.eeg.board != "simulated" or plan.activity != "speller":
        raise BciRobotError("--spell needs `train speller --board simulated`.")
    keys = unicodedata.normalize("NFC", args.spell).lower()
    if not 0 < len(keys) <= 200 or set(keys) - {*codes, UNDO}:
        raise BciRobotError(
            f"--spell takes 1 to 200 of {''.join(codes).strip()}, spaces, and {UNDO} for undo."
        )
    return keys


def _keep(profile: Profile, model: Model) -> None:
    """A model that the person may rely on for their robot is never replaced by a practice run."""
    path = profile.model_path("imagery")
    if path.exists():
        return
    try:
        model.save(path)
    except BciRobotError as error:
        tell(str(error))
    else:
        tell(f"The profile had no imagery model, and now has this one: {path}")


def _report(trainer: Trainer, recording: Path | None, profile: Profile) -> None:
    from bci_robot.training.practice import Practice

    activities = [each for each in (*trainer.earlier, trainer.practice, trainer.game) if each]
    for practice in (each for each in activities if isinstance(each, Practice)):
        print(practice.summary())
    if (quality := trainer.quality) and quality.usable:
        print(f"Calibration: usable, expect {quality.accuracy:.0%} right. {quality.cause}".strip())
    elif quality:
        print(f"Calibration: not usable: {quality.cause}")
    for game in (each for each in activities if not isinstance(each, Practice)):
        print(game.summary())
    if recording and recording.exists():
        print(f"Recording: {recording}")
        if quality and quality.usable:
            words = ["calibrate", str(recording), "-o", str(profile.model_path("imagery"))]
            tell(f"To renew the profile's model, with a report: bci-robot {shlex.join(words)}")
