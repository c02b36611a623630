"""The registry of paradigms. It imports none of them, so that settings and `--help` stay quick."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Composition:
    """Paradigms that share the menus between them."""

    usual: str
    by_purpose: Mapping[str, str]
    """The paradigm for the menus of each `Offer.purpose` that the usual one does not answer."""


PARADIGMS: dict[str, str] = {
    "p300": "bci_robot.decoders.p300",
    "ssvep": "bci_robot.decoders.ssvep",
    "imagery": "bci_robot.decoders.imagery",
    "cvep": "bci_robot.decoders.cvep",
    "switch": "bci_robot.decoders.switch",
    "external": "bci_robot.decoders.external",
}
"""Each paradigm's folder, which holds `paradigm.py` and, if it has models, `methods.py`."""

COMPOSITIONS = {"hybrid": Composition("p300", {"wake": "ssvep", "stop": "ssvep"})}
DEFAULT_PARADIGM = "p300"


def paradigm_choices() -> tuple[str, ...]:
    """What the setting `paradigm` may be."""
    return (*PARADIGMS, *COMPOSITIONS)


def composition_of(choice: str) -> Composition:
    return COMPOSITIONS.get(choice) or Composition(choice, {})
