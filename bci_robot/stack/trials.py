"""The components of a cued experiment, which runs in one process and without a robot."""

from pathlib import Path

from bci_robot.config.sections.leds import SIMULATED
from bci_robot.config.settings import Settings
from bci_robot.display.leds.driver import LedBoard
from bci_robot.display.leds.presenter import LedPresenter
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.recordings.recorder import Recorder
from bci_robot.runtime.component import Component
from bci_robot.selection.readiness import Readiness
from bci_robot.sim.leds.board import SimulatedBoard
from bci_robot.sim.leds.watcher import Gaze, LedWatcher
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.stack.nodes import build
from bci_robot.study.trials import Experimenter

_STATUS_STALE_S = 1.0


def experiment_components(
    settings: Settings, experimenter: Experimenter, folder: Path
) -> list[Component]:
    if settings.leds.port == SIMULATED:
        rig = simulated_rig(settings, SimulatedBoard())
    else:
        node_names = ["acquisition", "stimulus", *(["leds"] if settings.leds.port else [])]
        rig = [component for node_name in node_names for component in build(node_name, settings)]
    if settings.eeg.lsl_markers:
        from bci_robot.recordings.lsl_markers import LslMarkers

        rig.append(LslMarkers())
    first = experimenter.run.trials[0]
    readiness = Readiness((first.device,), _STATUS_STALE_S)
    # They close in reverse order: the lights go out first, and the recorder sees the very end.
    return [Recorder(folder), *rig, readiness, experimenter, experimenter.run]


def simulated_rig(settings: Settings, board: SimulatedBoard) -> list[Component]:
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
