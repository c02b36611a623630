"""Which paradigm answers each menu, and how much evidence it takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from bci_robot.config.paradigms import composition_of
from bci_robot.config.settings import Settings
from bci_robot.decoders.caution import CERTAINTY
from bci_robot.decoders.paradigm.base import Asking, Calibrated, Paradigm
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.paradigm.strategy import SelectionStrategy
from bci_robot.messages.dialogue import Offer, Purpose
from bci_robot.messages.stimulus import Round

_DOUBT_SCALE = {"quick": 2.0, "balanced": 1.0, "careful": 0.25}


@dataclass(frozen=True)
class Policy:
    settings: Settings
    models: Mapping[str, Calibrated]
    random: np.random.Generator
    memory: dict[str, Any] = field(default_factory=dict)

    def prepare(self, offer: Offer) -> tuple[SelectionStrategy, Round]:
        """The offer's strategy, and its rounds less their id, options and lead."""
        chosen = composition_of(self.settings.paradigm)
        paradigm = paradigm_named(chosen.by_purpose.get(offer.purpose, chosen.usual))
        certainty = certainty_for(self.settings.caution, paradigm, offer.purpose)
        asking = Asking(offer, certainty, self.settings, self.random, self.models, self.memory)
        strategy, round_ = paradigm.ask(asking)
        return strategy, replace(round_, offer_id=offer.id)


def certainty_for(caution: str, paradigm: Paradigm, purpose: Purpose) -> float:
    """Starting motion takes two selections, the second a sure one; stopping it takes one."""
    doubt = paradigm.doubts.get(purpose)
    if doubt is None:
        return CERTAINTY[caution]
    # Caution must never make the robot harder to stop.
    return 1 - doubt * (1.0 if purpose == "stop" else _DOUBT_SCALE[caution])
