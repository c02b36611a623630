"""The role that drives the LED board."""

from bci_robot.errors import BciRobotError
from bci_robot.parts import Part
from bci_robot.settings import Settings
from bci_robot.stimulus.leds.driver import LedBoard
from bci_robot.stimulus.leds.part import LedPresenter
from bci_robot.stimulus.leds.settings import SIMULATED


def build(settings: Settings) -> list[Part]:
    if settings.leds.port == SIMULATED:
        from bci_robot.sim.led_board import SimulatedBoard

        board = SimulatedBoard()
        return [LedPresenter(LedBoard(board.port), settings.leds), board]
    if settings.simulation.speed != 1:
        raise BciRobotError("A real LED board runs in real time. Set the speed to 1.")
    return [LedPresenter(LedBoard(settings.leds.port), settings.leds)]
