"""The default P300 decoder.

The EEG is filtered causally to 0.5-9 Hz and sampled at about 21 Hz. Responses are cubic splines
over 0.9 s; the attended one has a smooth prior, and is up to 55 % smaller when the item has just
flashed. The noise is an autoregression over 375 ms. Every 4 samples, each item's likelihood is
renewed at nine display lags and at 0.6, 0.9 and 1.2 times the calibrated response. Idle covers
watching no item, not responding, and responding to random flashes. Because of the last, a certainty
of 0.999 needs repeated responses to one item, however large each is.

In use it follows the whitened power over 2 s, the scores' variance over about 300 flashes, by which
the log-likelihoods are divided, and the last rounds, which give idle 15 % to 90 % of the prior. A
question that names its certainty mostly goes unanswered, so its silence changes no prior.

A gap that is not bridged gives no evidence, nor do the 0.75 s after it, and 2 s without usable EEG
drop the evidence so far. It goes on without dead channels, and abstains with fewer than half. A
flash may be reported up to a second late and is still weighed in full.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.p300.blocks import BlockStream, decimation
from bci_robot.decoders.p300.cross_validation import (
    TrialBlocks,
    TrialTotals,
    confidence,
    contradicts_cue,
    course,
    folds,
    held_out,
)
from bci_robot.decoders.p300.epochs import CuedTrial, cued_trials
from bci_robot.decoders.p300.fitting import Regression, fit, regression
from bci_robot.decoders.p300.likelihood import TAIL_S
from bci_robot.decoders.p300.quality import judge
from bci_robot.decoders.p300.sequence_selector import SequenceSelector
from bci_robot.eeg.baseline import Band, Baseline, autoregressive_covariance, implied_baseline
from bci_robot.messages.decoding import Quality
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

MIN_LIVE_SHARE = 0.8
"""A channel that works for less of the calibration is left out."""
MIN_BLOCKS = 8
"""A trial with less usable EEG, 1.5 s, is left out."""
LEAD_S = 4.0
"""EEG before a trial, from which its noise is first judged."""


class P300Decoder(Decoder):
    """Scores each item by the likelihood of the EEG under its whole sequence of flashes.

    The EEG is modelled as a response to every flash, another to the attended item's, and
    multichannel autoregressive noise. Learned: `model_`, and `confidence_`, the factor on
    log-likelihoods that makes the probabilities honest on trials left out.
    """

    paradigm = "p300"

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        self.info_ = info = recordings[0].info
        period_s = decimation(info.rate_hz) / info.rate_hz
        cut = _cut(recordings, cued_trials(recordings))
        channels = _working_channels(cut, len(info.channels))
        parts = _regressions(cut, channels, period_s)

        courses: dict[TrialBlocks, TrialTotals] = {}
        for left_out in folds(list(parts)):
            model = fit([parts[each] for each in parts if each not in left_out], channels, period_s)
            courses |= {each: course(model, each) for each in left_out if each.trial.target >= 0}
        astray = [each for each in courses if contradicts_cue(courses[each])]
        if 2 * len(astray) > len(courses) or len(courses) - len(astray) < 3:
            astray = []
        self.model_ = fit([parts[each] for each in parts if each not in astray], channels, period_s)
        self.confidence_ = confidence([courses[each] for each in courses if each not in astray])

        quality = judge([held_out(each, self.confidence_) for each in courses.values()])
        dead = [name for index, name in enumerate(info.channels) if index not in channels]
        numbers = sorted(cut.index(each) + 1 for each in astray)
        causes = [quality.cause, *_warnings(dead, numbers, len(cut) - len(parts))]
        return replace(quality, cause="; ".join(filter(None, causes)))

    def selector(self) -> SequenceSelector:
        return SequenceSelector(self.info_, self.model_, self.confidence_)

    def used_rows(self, n_channels: int) -> tuple[int, ...]:
        return self.model_.channels

    def _implied_baseline(self, band_hz: Band) -> Baseline:
        model = self.model_
        covariance = autoregressive_covariance(model.covariance, 1 / model.period_s, band_hz)
        return implied_baseline(model.channels, band_hz, covariance)


def _cut(recordings: Sequence[Recording], trials: Sequence[CuedTrial]) -> list[TrialBlocks]:
    cut = []
    for index, recording in enumerate(recordings):
        stream = BlockStream(len(recording.info.channels), recording.info.rate_hz)
        blocks = [block for chunk in recording.chunks(1 << 16) for block in stream.push(chunk)]
        ends_s = np.array([block.times_s[-1] for block in blocks])
        for trial in trials:
            if trial.recording == index:
                onsets_s = [flash.onset_s for flash in trial.flashes]
                edges_s = min(onsets_s) - LEAD_S, min(onsets_s), max(onsets_s) + TAIL_S
                lead, first, end = ends_s.searchsorted(edges_s)
                cut.append(TrialBlocks(trial, blocks[lead:first], blocks[first:end]))
    return cut


def _working_channels(cut: Sequence[TrialBlocks], n_channels: int) -> list[int]:
    live = [block.live for each in cut for block in each.blocks if block.live]
    counts = np.bincount([channel for some in live for channel in some], minlength=n_channels)
    return np.flatnonzero(counts > MIN_LIVE_SHARE * len(live)).tolist()


def _regressions(
    cut: Sequence[TrialBlocks], channels: list[int], period_s: float
) -> dict[TrialBlocks, Regression]:
    parts = {}
    for each in cut:
        whole = [block for block in each.blocks if set(block.live).issuperset(channels)]
        if channels and len(whole) >= MIN_BLOCKS:
            parts[each] = regression(each.trial, whole, period_s)
    if sum(each.trial.target >= 0 for each in parts) < 2:
        raise BciRobotError(
            "Fewer than 2 cued trials hold 1.5 s of EEG: the rest is lost, flat or railed. "
            "Check the electrodes and the headset's link, then calibrate again."
        )
    return parts


def _warnings(dead: list[str], astray: list[int], n_lost: int) -> list[str]:
    warnings = []
    if dead:
        warnings.append(f"flat, railed or missing, and left out: {', '.join(dead)}")
    if astray:
        numbers = ", ".join(map(str, astray))
        warnings.append(f"trials in which the cue seems not to have been followed: {numbers}")
    if n_lost:
        warnings.append(f"trials with too little EEG, left out: {n_lost} in all")
    return warnings
