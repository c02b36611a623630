"""The stimulus node: flash plans, the page and the voice."""

from bci_robot.config.paradigms import composition_of
from bci_robot.config.paths import data_folder
from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import by_presses, needs_eeg, paradigm_ways, paradigms_of
from bci_robot.display.kept_pictures import PictureKeeper
from bci_robot.display.page.answering import Answering
from bci_robot.home.home import load_home
from bci_robot.messages.stimulus import Device
from bci_robot.runtime.component import Component
from bci_robot.runtime.jobs import OrderedJobs
from bci_robot.sim.person.virtual_screen import ReadyDisplays, VirtualScreen


def answering_of(settings: Settings) -> Answering:
    chosen, switch = composition_of(settings.paradigm), settings.switch
    return Answering(
        paradigm_ways(settings),
        stop_paradigm=chosen.by_purpose.get("stop", chosen.usual),
        switch_key=switch.key if by_presses(settings) or switch.stops else "",
        gesture=switch.gesture,
        switch_stops=switch.stops and not by_presses(settings),
        needs_eeg=needs_eeg(settings),
        led_board=bool(settings.leds.port),
    )


def build(settings: Settings) -> list[Component]:
    timing, simulation = settings.stimulus.timing, settings.simulation
    devices: tuple[Device, ...] = ("screen",) if settings.leds.port else ("screen", "leds")
    components: list[Component] = []
    if timing != "recorded":
        seed = simulation.seed if settings.eeg.board == "simulated" else None
        for paradigm in paradigms_of(settings):
            components += paradigm.presenters(settings, seed)
    if timing == "virtual":
        components.append(VirtualScreen(devices, min(0.05 * simulation.speed, 0.2)))
    if timing != "page":
        components.append(ReadyDisplays(devices))
    if settings.page.serve:
        from bci_robot.display.page.component import PageComponent

        home = load_home(settings.home)
        shown = devices if timing == "page" else ()
        page = PageComponent(settings.page, home, shown, answering=answering_of(settings))
        components += page, page.pictures(settings.camera.show)
        if settings.record:
            from bci_robot.study.log_routes import LogRoutes

            components.append(log := LogRoutes())
            page.add_routes(log.routes())
        if settings.page.speak:
            from bci_robot.display.speech import RobotVoice, Speaker

            components.append(Speaker(home.language))
            if settings.robot.kind != "nav2":  # a real robot speaks for itself
                components.append(RobotVoice(home.language))
    if settings.camera.keep_pictures:
        jobs = OrderedJobs(at_once=simulation.unpaced)
        components.append(PictureKeeper(data_folder() / "pictures", jobs))
    return components
