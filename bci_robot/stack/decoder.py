"""The decoder node: set-up, decoding, choosing and the recorder."""

import itertools
from datetime import datetime

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import by_presses, models_needed, needs_eeg, paradigms_of
from bci_robot.messages.stimulus import Device
from bci_robot.runtime.component import Component, first_id
from bci_robot.runtime.jobs import Jobs, OrderedJobs
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.decoding import Decoding
from bci_robot.selection.learning import LearningMonitor
from bci_robot.selection.model_news import ModelNews
from bci_robot.selection.models import model_for_menus
from bci_robot.selection.policy import Policy
from bci_robot.selection.presses import Presses
from bci_robot.selection.readability import ReadabilityMonitor
from bci_robot.selection.readiness import Readiness
from bci_robot.selection.rest import Rest
from bci_robot.selection.stop_evidence import StopEvidenceMonitor
from bci_robot.setup.learned_models import LearnedModelKeeper
from bci_robot.setup.profile_recorder import ProfileRecorder
from bci_robot.setup.storage import StorageWatch
from bci_robot.setup.wizard import SetupWizard

STATUS_STALE_S = 0.55
"""Devices report twice a second; the link's own allowance comes on top."""
GRACE_S = 4.0
"""How long after a round's end its decision may come."""


def build(settings: Settings) -> list[Component]:
    simulation = settings.simulation
    paradigms, needed = paradigms_of(settings), models_needed(settings)
    given = [model_for_menus(path, needed) for path in settings.models]
    models = {model.paradigm: model for model in given}
    jobs = Jobs(at_once=simulation.unpaced)
    link_s = settings.link_timeout_s * simulation.speed
    round_ids = itertools.count(first_id())
    random = np.random.default_rng(simulation.seed if settings.eeg.board == "simulated" else None)
    # The screen is needed with LEDs too: it says what each means, and holds the stop button.
    devices: set[Device] = {"screen", *(paradigm.device(settings) for paradigm in paradigms)}
    rest = Rest(settings.stimulus, lambda: settings.stimulus.is_night(datetime.now().time()))
    decoding = Decoding(models, 0.1 * simulation.speed)
    components: list[Component] = [
        decoding,
        LearningMonitor(models, decoding.selectors),
        Chooser(Policy(settings, models, random), round_ids, GRACE_S + link_s, rest),
        Readiness(
            devices,
            STATUS_STALE_S + link_s,
            lambda: models.keys() >= set(needed),
            needs_eeg(settings),
        ),
        ReadabilityMonitor(),
        StopEvidenceMonitor(),
        SetupWizard(settings, models, round_ids, jobs),
        *(answerer for paradigm in paradigms for answerer in paradigm.answerers(settings)),
    ]
    if by_presses(settings) or settings.switch.stops:
        stops = not by_presses(settings)
        components.append(Presses(settings.switch, stops, 0.02 * simulation.speed))
    if settings.record or not given:
        components.append(LearnedModelKeeper(models.keys(), OrderedJobs(jobs.at_once)))
    if settings.record:
        components += [ProfileRecorder(jobs), ModelNews(), StorageWatch(settings.storage, jobs)]
    if settings.eeg.lsl_markers:
        from bci_robot.recordings.lsl_markers import LslMarkers

        components.append(LslMarkers())
    return components
