"""The components of imagery training, which runs in one process and without a robot."""

import time
from collections.abc import Callable, Sequence

from bci_robot.config.settings import Settings
from bci_robot.decoders.model import Model
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.home.home import load_home
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.jobs import Jobs
from bci_robot.runtime.loop import Loop
from bci_robot.selection.decoding import Decoding
from bci_robot.selection.model_news import ModelNews
from bci_robot.selection.readiness import Readiness
from bci_robot.setup.profiles import Profile
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.sim.person.simulated import SimulatedPerson
from bci_robot.sim.person.trainee import Trainee
from bci_robot.sim.person.virtual_screen import ReadyDisplays, VirtualScreen
from bci_robot.stack.nodes import build, stack_clock
from bci_robot.stack.session_log import session_logger
from bci_robot.study.trials import PATIENCE_S
from bci_robot.training.diary import TrainingDiary
from bci_robot.training.plan import Plan
from bci_robot.training.trainer import Trainer

_STATUS_STALE_S = 1.0


class _Pace(Component):
    """Holds simulated time back. A busy machine slows the run, where a clock would skip ahead."""

    period_s: float = 0.2

    def __init__(self, speed: float) -> None:
        self._real_period_s = self.period_s / speed
        self._due_s = 0.0

    def tick(self, now_s: float) -> Messages:
        time.sleep(max(0.0, self._due_s - time.perf_counter()))
        self._due_s = time.perf_counter() + self._real_period_s
        return ()


def training_loop(
    settings: Settings,
    plan: Plan,
    model: Model | None = None,
    keys: str = "",
    on_fitted: Callable[[Model], None] = lambda _: None,
    extra: Sequence[Component] = (),
    profile: Profile | None = None,
) -> tuple[Loop, Trainer]:
    """`keys` is what the simulated person types. `extra` components close last.

    With a `profile`, the session is logged there.
    """
    simulation = settings.simulation
    live = simulation.speed == 1 and not simulation.unpaced
    period_s = 0.02 if live else 0.1
    models: dict[str, Model] = {"imagery": model} if model else {}
    trainer = Trainer(
        plan, models, Jobs(at_once=not live), on_fitted, PATIENCE_S * simulation.speed
    )
    components = [
        *(_log(settings, profile) if profile else ()),
        *extra,
        *_headset(settings, keys, period_s),
        _display(settings, profile),
        # Imagery is read from half a second after the cue, so the stack's own timing will do.
        VirtualScreen(("screen",), period_s),
        Readiness(["screen"], _STATUS_STALE_S),
        Decoding(models, period_s=0.5),
        trainer,
    ]
    if settings.eeg.lsl_markers:
        from bci_robot.recordings.lsl_markers import LslMarkers

        components.append(LslMarkers())
    if not (live or simulation.unpaced):
        components.append(_Pace(simulation.speed))
    return Loop(components, stack_clock(settings) if live else None), trainer


def _headset(settings: Settings, keys: str, period_s: float) -> list[Component]:
    if settings.eeg.board != "simulated":
        return build("acquisition", settings)
    simulation, trainee = settings.simulation, Trainee(keys)
    eeg = SimulatedEeg(
        simulation.strength, simulation.seed, simulation.rate_hz, simulation.channels
    )
    person = SimulatedPerson(eeg, trainee.intent, simulation.lapse_share, simulation.seed)
    return [Acquisition(lambda _: eeg, settings.eeg, period_s), person, trainee]


def _log(settings: Settings, profile: Profile) -> list[Component]:
    logger = session_logger(settings, "train", profile)
    return [logger, TrainingDiary(logger.log), ModelNews()]


def _display(settings: Settings, profile: Profile | None) -> Component:
    if not settings.page.serve:
        return ReadyDisplays(("screen",))
    from bci_robot.study.log_routes import LogRoutes
    from bci_robot.training.page import TrainingPage

    name = Profile.of(settings.user).wearing(settings.eeg.board).name
    page = TrainingPage(settings.page, load_home(settings.home), name)
    if profile:
        page.add_routes(LogRoutes(profile).routes())
    return page
