"""The decoder role: set-up, decoding, choosing and the recorder."""

import itertools

import numpy as np

from bci_robot.decoders.model import Model, load_model
from bci_robot.errors import BciRobotError
from bci_robot.parts import Part, first_id
from bci_robot.session.chooser import Chooser
from bci_robot.session.decoding import Decoding
from bci_robot.session.guide import Guide
from bci_robot.session.jobs import Jobs
from bci_robot.session.policy import Policy, device_of, paradigms_of
from bci_robot.session.profile_recorder import ProfileRecorder
from bci_robot.session.readiness import Readiness
from bci_robot.settings import Settings
from bci_robot.stimulus.messages import Paradigm

STATUS_STALE_S = 0.55
"""Devices report twice a second; the link's own allowance comes on top."""


def build(settings: Settings) -> list[Part]:
    simulation = settings.simulation
    models = given_models(settings)
    round_ids = itertools.count(first_id())
    random = np.random.default_rng(simulation.seed if settings.eeg.board == "simulated" else None)
    needed = {paradigm: device_of(paradigm, settings) for paradigm in paradigms_of(settings)}
    stale_s = STATUS_STALE_S + settings.link_timeout_s * simulation.speed
    parts: list[Part] = [
        Decoding(models, 0.1 * simulation.speed),
        Chooser(Policy(settings, models, random), round_ids),
        # The screen is needed with LEDs too: it says what each means, and holds the stop button.
        Readiness(needed, models, stale_s, also=("screen",)),
        Guide(settings, models, round_ids, Jobs(at_once=simulation.unpaced)),
    ]
    if settings.record:
        parts.append(ProfileRecorder())
    if settings.eeg.lsl_markers:
        from bci_robot.eeg.lsl import LslMarkers

        parts.append(LslMarkers())
    return parts


def given_models(settings: Settings) -> dict[Paradigm, Model]:
    models = {}
    for path in settings.models:
        model = load_model(path)
        if model.paradigm not in paradigms_of(settings):
            raise BciRobotError(
                f"{path} decodes {model.paradigm}, not {settings.paradigm}. "
                f"Add --paradigm {model.paradigm}, or give another model."
            )
        if not model.quality.usable:
            raise BciRobotError(f"{path} is not usable: {model.quality.cause}")
        if model.paradigm != "p300" and len(model.targets) < (
            3 if model.paradigm == "ssvep" else 2
        ):
            raise BciRobotError(
                f"{path} knows only {', '.join(model.targets)}, too few for a menu. "
                "Calibrate with three lights, or two imagined movements."
            )
        models[model.paradigm] = model
    return models
