"""Mistakes in the settings, found before anything starts."""

from difflib import get_close_matches

from bci_robot.config.settings import Settings
from bci_robot.decoders.methods import find_method
from bci_robot.decoders.paradigm.lookup import models_needed
from bci_robot.dialogue.menus import Menus, without_errands
from bci_robot.home.home import load_home
from bci_robot.home.words import Words
from bci_robot.messages.asking import ANSWER_PREFIX, DECLINE
from bci_robot.runtime.errors import BciRobotError


def check_settings(settings: Settings) -> None:
    home = load_home(settings.home)
    if settings.robot.kind == "none":
        home = without_errands(home)
    words = Words(home.language, home.words)
    _check_requests(settings.simulation.ask, Menus(home, words), words)
    for paradigm in models_needed(settings):
        find_method(paradigm, settings.method)
    if (dock := settings.robot.dock_place) and dock not in home.places:
        raise BciRobotError(
            f"robot.dock_place is {dock!r}, which is not a place of {home.path}. "
            f"Stand the robot in front of its dock and run `bci-robot place {dock}`."
        )
    simulation = settings.simulation
    if simulation.ask and settings.robot.kind == "nav2":
        raise BciRobotError(
            "A simulated person must not drive a real robot. Leave out simulation.ask."
        )
    if simulation.person and "recalibrate" in simulation.ask:
        raise BciRobotError("A recorded person cannot follow new cues. Leave out recalibrate.")
    timed_by_page = settings.stimulus.timing == "page"
    if not timed_by_page and settings.eeg.board != "simulated":
        raise BciRobotError("A real headset needs real flashes. Use `bci-robot start`.")
    if simulation.speed != 1 or simulation.unpaced:
        if settings.leds.port:
            raise BciRobotError(
                "LEDs, simulated ones too, wait for the page's seizure warning and run in real "
                "time. Leave out --headless and simulation.speed, or leds.port."
            )
        if timed_by_page or settings.robot.kind == "nav2":
            raise BciRobotError(
                "Headsets, displays and robots run in real time. Leave simulation.speed at 1."
            )
    if timed_by_page and not settings.page.serve:
        raise BciRobotError("The page shows the menus, so it must be served. Leave out --headless.")


def _check_requests(requests: tuple[str, ...], menus: Menus, words: Words) -> None:
    icons = [*menus.errands, *menus.answers, "sleep", "say", "recalibrate", "quit"]
    for request in requests:
        icon, _, detail = request.partition(":")
        if not detail and (icon == DECLINE or icon.startswith(ANSWER_PREFIX)):
            continue  # another node's question will offer it
        if icon not in icons:
            guess = "".join(f" Did you mean {near}?" for near in get_close_matches(icon, icons, 1))
            raise BciRobotError(f"There is no icon {icon!r}.{guess} The icons: {', '.join(icons)}.")
        if icon == "say":
            if not detail.strip() or set(detail.upper()) - {*words.letters, " "}:
                raise BciRobotError(f"Write what to say after 'say:', in {words.letters}")
        elif detail not in ("", "no", "stop", "help"):
            raise BciRobotError(f"{request!r} is not a request. Write {icon}:no, :stop or :help.")
