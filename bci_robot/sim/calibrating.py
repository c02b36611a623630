"""Calibrates the simulated person in simulated time, which takes a second or two."""

import itertools
from typing import Any

from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.builder import RECORDED, RecordingBuilder
from bci_robot.eeg.recording import Recording
from bci_robot.eeg.settings import EegSettings
from bci_robot.loop import Loop
from bci_robot.parts import Messages, Part
from bci_robot.session.calibration import LENGTHS, calibration_trials
from bci_robot.session.protocol import CuedRun, trial_template
from bci_robot.settings import Settings
from bci_robot.sim.eeg import SimulatedEeg
from bci_robot.sim.person import SimulatedPerson
from bci_robot.sim.virtual_screen import VirtualScreen
from bci_robot.stimulus.messages import Paradigm
from bci_robot.stimulus.presenter import Presenter


class _Collector(Part):
    subscribes = RECORDED

    def __init__(self) -> None:
        self.builder = RecordingBuilder()

    def handle(self, message: Any, now_s: float) -> Messages:
        self.builder.add(message)
        return ()


def simulated_calibration(paradigm: Paradigm, settings: Settings) -> Recording:
    """The simulated person's cued trials, on another day than the one they are used on."""
    simulation = settings.simulation
    seed = simulation.seed + 1
    eeg = SimulatedEeg(simulation.strength, seed, simulation.rate_hz, simulation.channels)
    template = trial_template(paradigm, settings.stimulus, None)
    length = LENGTHS[paradigm]
    trials = calibration_trials(template, (length.fewest + length.most) // 2, seed)
    collector = _Collector()
    parts = [
        Acquisition(lambda _: eeg, EegSettings(board="simulated"), period_s=0.2),
        SimulatedPerson(eeg, lapse_share=simulation.lapse_share, seed=seed),
        Presenter(settings.stimulus, seed),
        VirtualScreen((template.device,), period_s=0.2),
        CuedRun(trials, itertools.count(1)),
        collector,
    ]
    with Loop(parts) as loop:
        loop.run()
    return collector.builder.recording()
