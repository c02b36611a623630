"""Finding a paradigm by its name, or by the settings."""

from importlib import import_module

from bci_robot.config.paradigms import PARADIGMS, composition_of
from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.base import Paradigm
from bci_robot.runtime.errors import BciRobotError


def paradigm_named(name: str) -> Paradigm:
    if name not in PARADIGMS:
        raise BciRobotError(
            f"There is no paradigm {name[:40]!r} here, only {', '.join(PARADIGMS)}. "
            "Correct the name, or update bci-robot."
        )
    return import_module(f"{PARADIGMS[name]}.paradigm").PARADIGM


def all_paradigms() -> tuple[Paradigm, ...]:
    return tuple(map(paradigm_named, PARADIGMS))


def paradigms_of(settings: Settings) -> tuple[Paradigm, ...]:
    """Those that answer menus under these settings."""
    chosen = composition_of(settings.paradigm)
    return tuple(map(paradigm_named, dict.fromkeys([chosen.usual, *chosen.by_purpose.values()])))


def models_needed(settings: Settings) -> tuple[str, ...]:
    """The names of those among them that need calibrating."""
    return tuple(each.name for each in paradigms_of(settings) if each.calibration)


def paradigm_ways(settings: Settings) -> dict[str, dict[str, str]]:
    """Each paradigm's title, and its way of answering."""
    return {each.name: {"title": each.title, "way": each.way(settings)} for each in all_paradigms()}


def by_presses(settings: "Settings") -> bool:
    """Whether the person answers every menu with a switch."""
    return all(paradigm.uses_presses for paradigm in paradigms_of(settings))


def needs_eeg(settings: "Settings") -> bool:
    decoded = any(not (each.uses_presses or each.is_supplied) for each in paradigms_of(settings))
    return decoded or bool(settings.switch.gesture)


def accepts_supplied(settings: Settings) -> bool:
    """Whether another program may make selections."""
    supplied = any(paradigm.is_supplied for paradigm in paradigms_of(settings))
    return supplied or settings.ros.accept_selections
