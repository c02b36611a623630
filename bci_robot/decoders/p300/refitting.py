"""Fitting the default decoder to the rounds that a learner believes in."""

from collections.abc import Generator, Sequence
from copy import copy

import numpy as np

from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES, decimation
from bci_robot.decoders.p300.cross_validation import USUAL_CONFIDENCE
from bci_robot.decoders.p300.default import MIN_LIVE_SHARE, P300Decoder
from bci_robot.decoders.p300.epochs import CuedTrial
from bci_robot.decoders.p300.fitting import fit_in_steps, regression
from bci_robot.decoders.p300.seen_round import SeenRound
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.recording import Trial

REMEMBERED_S = 360.0
"""Of attended flashing. Older rounds are forgotten, so that the model follows the person."""
FEWEST_BELIEVED = 3
_BLOCKS_PER_STEP = 100


def latest(rounds: Sequence[SeenRound], period_s: float) -> list[SeenRound]:
    lengths_s = [len(each.ends_s) * BLOCK_SAMPLES * period_s for each in reversed(rounds)]
    n_kept = int(np.cumsum(lengths_s).searchsorted(REMEMBERED_S))
    return list(rounds[-max(n_kept, FEWEST_BELIEVED) :])


def refit(
    before: P300Decoder | None, info: StreamInfo, rounds: Sequence[SeenRound]
) -> Generator[None, None, P300Decoder | None]:
    """In short steps. It gives None if the rounds have too few channels in common."""
    period_s = decimation(info.rate_hz) / info.rate_hz
    counts = np.bincount([channel for each in rounds for channel in each.live])
    channels = np.flatnonzero(counts > MIN_LIVE_SHARE * len(rounds)).tolist()
    whole = [each for each in rounds if set(each.live).issuperset(channels)]
    if not channels or len(whole) < FEWEST_BELIEVED:
        return None
    parts, n_blocks = [], 0
    for each in whole:
        parts.append(regression(_as_cued(each), each.blocks(period_s), period_s))
        if (n_blocks := n_blocks + len(each.ends_s)) >= _BLOCKS_PER_STEP:
            n_blocks = 0
            yield
    fitted = copy(before) if before else _unfitted(info)
    fitted.model_ = yield from fit_in_steps(parts, channels, period_s)
    return fitted


def _unfitted(info: StreamInfo) -> P300Decoder:
    decoder = P300Decoder()
    decoder.info_, decoder.confidence_ = info, USUAL_CONFIDENCE
    return decoder


def _as_cued(seen: SeenRound) -> CuedTrial:
    flashes = tuple(Flash(onset_s, ()) for onset_s in seen.onsets_s.tolist())
    trial = Trial(0.0, float(seen.ends_s[-1]), str(seen.target))
    return CuedTrial(0, trial, flashes, seen.lit, seen.target)
