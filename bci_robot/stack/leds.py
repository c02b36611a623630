"""The node that drives the LED board."""

from bci_robot.config.sections.leds import SIMULATED
from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import paradigms_of
from bci_robot.display.leds.driver import LedBoard
from bci_robot.display.leds.presenter import LedPresenter
from bci_robot.runtime.component import Component
from bci_robot.runtime.errors import BciRobotError


def build(settings: Settings) -> list[Component]:
    shown = [each.stimulus for each in paradigms_of(settings) if each.device(settings) == "leds"]
    codes = "codes" in shown
    if settings.leds.port == SIMULATED:
        from bci_robot.sim.leds.board import SimulatedBoard

        board = SimulatedBoard()
        return [LedPresenter(LedBoard(board.port, codes), settings.leds), board]
    if settings.simulation.speed != 1:
        raise BciRobotError("A real LED board runs in real time. Set the speed to 1.")
    return [LedPresenter(LedBoard(settings.leds.port, codes), settings.leds)]
