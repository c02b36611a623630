"""The parts of a cued experiment, which runs in one process and without a robot."""

from pathlib import Path

from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.recorder import Recorder
from bci_robot.parts import Part
from bci_robot.session.readiness import Readiness
from bci_robot.session.trials import Experimenter
from bci_robot.settings import Settings
from bci_robot.sim.eeg import SimulatedEeg
from bci_robot.sim.led_board import SimulatedBoard
from bci_robot.sim.led_watcher import Gaze, LedWatcher
from bci_robot.stack.roles import build
from bci_robot.stimulus.leds.driver import LedBoard
from bci_robot.stimulus.leds.part import LedPresenter
from bci_robot.stimulus.leds.settings import SIMULATED

_STATUS_STALE_S = 1.0


def experiment_parts(settings: Settings, experimenter: Experimenter, folder: Path) -> list[Part]:
    if settings.leds.port == SIMULATED:
        rig = simulated_rig(settings, SimulatedBoard())
    else:
        roles = ["acquisition", "stimulus", *(["leds"] if settings.leds.port else [])]
        rig = [part for role in roles for part in build(role, settings)]
    if settings.eeg.lsl_markers:
        from bci_robot.eeg.lsl import LslMarkers

        rig.append(LslMarkers())
    first = experimenter.run.trials[0]
    readiness = Readiness({first.paradigm: first.device}, (first.paradigm,), _STATUS_STALE_S)
    # Parts close in reverse order: the lights go out first, and the recorder sees the very end.
    return [Recorder(folder), *rig, readiness, experimenter, experimenter.run]


def simulated_rig(settings: Settings, board: SimulatedBoard) -> list[Part]:
    """The real driver and firmware, and a person who sees only what the pins do."""
    simulation = settings.simulation
    background = SimulatedEeg(0.0, simulation.seed, simulation.rate_hz, simulation.channels)
    watcher = LedWatcher(background, board, simulation.strength)
    return [
        LedPresenter(LedBoard(board.port), settings.leds),
        board,
        Gaze(watcher),
        Acquisition(lambda _: watcher, settings.eeg, period_s=0.1),
    ]
