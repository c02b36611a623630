"""The decoder role: set-up, decoding, choosing and the recorder."""

import itertools

import numpy as np

from bci_robot.parts import Part, first_id
from bci_robot.session.chooser import Chooser
from bci_robot.session.decoding import Decoding
from bci_robot.session.guide import Guide
from bci_robot.session.jobs import Jobs
from bci_robot.session.models import model_for_menus
from bci_robot.session.policy import Policy, device_of, paradigms_of
from bci_robot.session.profile_recorder import ProfileRecorder
from bci_robot.session.readiness import Readiness
from bci_robot.settings import Settings

STATUS_STALE_S = 0.55
"""Devices report twice a second; the link's own allowance comes on top."""
GRACE_S = 4.0
"""How long after a round's end its decision may come."""


def build(settings: Settings) -> list[Part]:
    simulation = settings.simulation
    given = [model_for_menus(path, paradigms_of(settings)) for path in settings.models]
    models = {model.paradigm: model for model in given}
    jobs = Jobs(at_once=simulation.unpaced)
    link_s = settings.link_timeout_s * simulation.speed
    round_ids = itertools.count(first_id())
    random = np.random.default_rng(simulation.seed if settings.eeg.board == "simulated" else None)
    needed = {paradigm: device_of(paradigm, settings) for paradigm in paradigms_of(settings)}
    parts: list[Part] = [
        Decoding(models, 0.1 * simulation.speed),
        Chooser(Policy(settings, models, random), round_ids, GRACE_S + link_s),
        # The screen is needed with LEDs too: it says what each means, and holds the stop button.
        Readiness(needed, models, STATUS_STALE_S + link_s, also=("screen",)),
        Guide(settings, models, round_ids, jobs),
    ]
    if settings.record:
        parts.append(ProfileRecorder(jobs))
    if settings.eeg.lsl_markers:
        from bci_robot.eeg.lsl import LslMarkers

        parts.append(LslMarkers())
    return parts
