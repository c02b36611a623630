"""Calibrates the simulated person in simulated time, which takes a second or two."""

import itertools
from typing import Any

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.recordings.builder import RECORDED, RecordingBuilder
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.loop import Loop
from bci_robot.selection.cues import CuedRun
from bci_robot.setup.calibration import calibration_trials, plan_of
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.sim.person.simulated import SimulatedPerson
from bci_robot.sim.person.virtual_screen import VirtualScreen


class _Collector(Component):
    subscribes = RECORDED

    def __init__(self) -> None:
        self.builder = RecordingBuilder()

    def handle(self, message: Any, now_s: float) -> Messages:
        self.builder.add(message)
        return ()


def simulated_calibration(paradigm: str, settings: Settings) -> Recording:
    """The simulated person's cued trials, on another day than the one they are used on."""
    simulation = settings.simulation
    seed = simulation.seed + 1
    eeg = SimulatedEeg(simulation.strength, seed, simulation.rate_hz, simulation.channels)
    template = paradigm_named(paradigm).cued_trial(settings)
    length = plan_of(template)
    trials = calibration_trials(template, (length.fewest + length.most) // 2, seed)
    collector = _Collector()
    components = [
        Acquisition(lambda _: eeg, EegSettings(board="simulated"), period_s=0.2),
        SimulatedPerson(eeg, lapse_share=simulation.lapse_share, seed=seed),
        *paradigm_named(paradigm).presenters(settings, seed),
        VirtualScreen((template.device,), period_s=0.2),
        CuedRun(trials, itertools.count(1)),
        collector,
    ]
    with Loop(components) as loop:
        loop.run()
    return collector.builder.recording()
