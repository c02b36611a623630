"""The verdict on a calibration, from trials that the model being judged had not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_robot.decoders.messages import Quality
from bci_robot.decoders.p300.stopping import DEFAULT_CERTAINTY, IDLE_PRIOR, posterior

MIN_ACCURACY = 0.5
NO_RESPONSE = (
    "no reliable response to the attended flashes: check the electrodes at Cz, Pz and Oz, "
    "ask the person to count the cued item's flashes, and calibrate for longer"
)


@dataclass(frozen=True, eq=False)
class HeldOut:
    """The course of an attended trial, under a model fitted without it."""

    log_ratios: np.ndarray
    """Shape (n_looks, n_items): each item against idle, at each look at the evidence."""
    seconds: np.ndarray
    """Shape (n_looks,), from the trial's onset."""
    target: int


def judge(trials: Sequence[HeldOut]) -> Quality:
    """What the default stopping rule would have done on these trials."""
    right, seconds = [], []
    for trial in trials:
        prior = np.log((1 - IDLE_PRIOR) / trial.log_ratios.shape[1])
        probabilities = posterior(trial.log_ratios + prior)[:, :-1]
        sure = np.flatnonzero(probabilities.max(axis=1) >= DEFAULT_CERTAINTY)
        look = sure[0] if len(sure) else -1
        right.append(len(sure) > 0 and probabilities[look].argmax() == trial.target)
        seconds.append(trial.seconds[look])
    accuracy = float(np.mean(right))
    usable = accuracy >= MIN_ACCURACY
    cause = "" if usable else NO_RESPONSE
    return Quality(usable, accuracy, float(np.mean(seconds)), len(trials), cause)
