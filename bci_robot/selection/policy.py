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
UNEASED_DOUBT = 0.05
"""A selection with less doubt than this eases its confirmation in proportion."""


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
        caution = self.settings.caution
        usual = certainty_for(caution, paradigm, offer.purpose)
        ease = UNEASED_DOUBT / max(1 - offer.confirms, 1e-6)
        if (certainty := certainty_for(caution, paradigm, offer.purpose, ease)) < usual:
            offer = _holding_help(offer, (1 - certainty) / (1 - usual))
        asking = Asking(offer, certainty, self.settings, self.random, self.models, self.memory)
        strategy, round_ = paradigm.ask(asking)
        return strategy, replace(round_, offer_id=offer.id)


def certainty_for(caution: str, paradigm: Paradigm, purpose: Purpose, ease: float = 1.0) -> float:
    """Starting motion takes two selections; stopping it takes one.

    A wrong errand needs both to be wrong, so a confirmation may leave `ease` times its usual doubt
    after a selection that left as many times less. It never leaves more than Stop does, since it
    is the measure of the person's stop time.
    """
    doubt = paradigm.doubts.get(purpose)
    if doubt is None:
        return CERTAINTY[caution]
    # Caution must never make the robot harder to stop.
    scale = 1.0 if purpose == "stop" else _DOUBT_SCALE[caution]
    if purpose == "confirm" and paradigm.eases_confirmation:
        most = paradigm.doubts["stop"] / (doubt * max(scale, 1.0))
        scale *= max(1.0, min(ease, most))
    return 1 - doubt * scale


def _holding_help(offer: Offer, ease: float) -> Offer:
    """Help raises the alarm at once, so it must not gain by the easing. Yes and No stay even."""
    weights = zip(offer.cells, offer.prior or [1.0] * len(offer.cells), strict=True)
    return replace(offer, prior=tuple(w / ease if c.id == "help" else w for c, w in weights))
