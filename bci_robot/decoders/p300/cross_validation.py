"""What the default decoder learns from calibration trials that a model has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from bci_robot.decoders.p300.blocks import Block
from bci_robot.decoders.p300.epochs import CuedTrial
from bci_robot.decoders.p300.likelihood import FlashLikelihood, at_calibration, log_ratios
from bci_robot.decoders.p300.noise import NoiseTracker
from bci_robot.decoders.p300.quality import HeldOut
from bci_robot.decoders.p300.response import ResponseModel, damping
from bci_robot.decoders.p300.score_noise import ScoreNoise, expected_variance

N_FOLDS = 4
CONFIDENCES = np.geomspace(0.3, 1.1, 14)
USUAL_CONFIDENCE = 0.85
CONFIDENCE_SPREAD = 0.15
"""Standard deviation of the logarithm, before the calibration is seen."""
WINDOW_BLOCKS = (8, 16, 32)
CONTRADICTION = 12.0
"""By this much log-likelihood something else must beat the cued item."""


@dataclass(frozen=True, eq=False)
class TrialBlocks:
    trial: CuedTrial
    lead: Sequence[Block]
    blocks: Sequence[Block]


@dataclass(frozen=True, eq=False)
class TrialTotals:
    totals: np.ndarray
    """Summed log-likelihoods, from zero on; shape (n_blocks + 1, *Sums.totals.shape)."""
    seconds: np.ndarray
    target: int


def folds(trials: Sequence[TrialBlocks]) -> list[list[TrialBlocks]]:
    """Whole trials, dealt out so that each fold has its share of attended and of idle ones."""
    ordered = sorted(trials, key=lambda each: each.trial.target < 0)
    n_attended = sum(each.trial.target >= 0 for each in trials)
    n_folds = n_attended if n_attended <= N_FOLDS + 1 else N_FOLDS
    return [ordered[first::n_folds] for first in range(n_folds)]


def course(model: ResponseModel, cut: TrialBlocks) -> TrialTotals:
    trial = cut.trial
    noise, likelihood = (
        NoiseTracker(model),
        FlashLikelihood(trial.lit.shape[1], USUAL_CONFIDENCE * damping(model)),
    )
    for flash, lit in zip(trial.flashes, trial.lit, strict=True):
        likelihood.add(flash.onset_s, np.flatnonzero(lit).tolist())
    for block in cut.lead:
        noise(block)
    totals = [likelihood.sums.totals]
    for block in cut.blocks:
        if white := noise(block):
            likelihood.weigh(white)
        totals.append(likelihood.sums.totals)
    seconds = np.r_[0.0, [block.times_s[-1] - trial.trial.onset_s for block in cut.blocks]]
    return TrialTotals(np.array(totals) * damping(model), seconds, trial.target)


def contradicts_cue(course: TrialTotals) -> bool:
    """Whether the person plainly attended to another item, or to none."""
    ratios = log_ratios(course.totals[-1], 1.0)
    return bool(ratios[course.target] < max(ratios.max(), 0.0) - CONTRADICTION)


def confidence(courses: Sequence[TrialTotals]) -> float:
    """The factor on log-likelihoods that best predicts the target from short windows."""
    belief = -0.5 * (np.log(CONFIDENCES / USUAL_CONFIDENCE) / CONFIDENCE_SPREAD) ** 2
    for each in courses:
        totals = at_calibration(each.totals)
        for length in WINDOW_BLOCKS:
            windows = CONFIDENCES[:, None, None] * np.diff(totals[::length], axis=0)
            hits = special.softmax(windows, axis=2)[:, :, each.target]
            # The floor keeps a lapse of attention from counting as overconfidence.
            belief += np.log(hits + 0.01 / totals.shape[1]).sum(axis=1) / len(WINDOW_BLOCKS)
    return float(special.softmax(belief) @ CONFIDENCES)


def held_out(course: TrialTotals, confidence: float) -> HeldOut:
    factor = 1 / ScoreNoise(expected_variance(confidence)).variance()
    ratios = np.array([log_ratios(totals, factor) for totals in course.totals])
    return HeldOut(ratios, course.seconds, course.target)
