"""The verdict on a calibration, from trials that the model being judged had not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from bci_robot.decoders.p300.stopping import IDLE_PRIOR, StopWhenSure, default_rule, posterior
from bci_robot.messages.decoding import Quality

MIN_LEADS = 0.5
MAX_LUCK = 0.005
GOOD_ACCURACY = 0.7
WEAK_RESPONSE = "the response is weak, so selections will often fail: calibrating longer may help"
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
    """What the default stopping rule would have done on these trials.

    Usable means that the target ends in the lead in half of them, and that luck cannot explain it.
    """
    right, plausible, seconds, leads, chance = [], [], [], [], []
    for trial in trials:
        rule = default_rule(float(trial.seconds[-1]))
        n_items = trial.log_ratios.shape[1]
        probabilities = posterior(trial.log_ratios + np.log((1 - IDLE_PRIOR) / n_items))[:, :-1]
        best = probabilities.max(axis=1)
        look = next((i for i, p in enumerate(best) if rule(p, ended=False)), -1)
        leading, idle = probabilities[look].argmax() == trial.target, 1 - probabilities[look].sum()
        right.append(leading and rule(best[look], True, idle))
        plausible.append(leading and StopWhenSure()(best[look], True))
        seconds.append(trial.seconds[look])
        last = trial.log_ratios[-1]
        leads.append(last[trial.target] > np.delete(last, trial.target).max(initial=-np.inf))
        chance.append(1 / n_items)
    accuracy = float(np.mean(right))
    luck = stats.binom.sf(sum(leads) - 1, len(trials), np.mean(chance))
    usable = bool(np.mean(leads) >= MIN_LEADS and luck <= MAX_LUCK and any(plausible))
    cause = NO_RESPONSE if not usable else WEAK_RESPONSE if accuracy < GOOD_ACCURACY else ""
    if not usable and all(right):
        cause = "too few trials to tell a response from luck: calibrate for longer"
    return Quality(usable, accuracy, float(np.mean(seconds)), len(trials), cause)
