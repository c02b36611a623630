"""The stimulus role: flash plans, the page and the voice."""

from bci_robot.parts import Part
from bci_robot.robot.home import load_home
from bci_robot.settings import Settings
from bci_robot.sim.virtual_screen import ReadyDisplays, VirtualScreen
from bci_robot.stimulus.messages import Device
from bci_robot.stimulus.presenter import Presenter


def build(settings: Settings) -> list[Part]:
    timing, simulation = settings.stimulus.timing, settings.simulation
    devices: tuple[Device, ...] = ("screen",) if settings.leds.port else ("screen", "leds")
    parts: list[Part] = []
    if timing != "recorded":
        seed = simulation.seed if settings.eeg.board == "simulated" else None
        parts.append(Presenter(settings.stimulus, seed))
    if timing == "virtual":
        parts.append(VirtualScreen(devices, min(0.05 * simulation.speed, 0.2)))
    if timing != "page":
        parts.append(ReadyDisplays(devices))
    if settings.page.serve:
        from bci_robot.stimulus.page.part import PagePart

        home = load_home(settings.home)
        parts.append(PagePart(settings.page, home, devices if timing == "page" else ()))
        if settings.page.speak:
            from bci_robot.stimulus.speech import Speaker

            parts.append(Speaker(home.language))
    return parts
