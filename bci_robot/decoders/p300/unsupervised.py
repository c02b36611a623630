"""P300 with no calibration, on at most 12 channels that are chosen by their names.

1. Read blindly: the likelihood of the last 16 rounds' whitened EEG, with an unknown response
   integrated out, says which item's flashes differ most (after Sosulski and Tangermann 2023).
2. Search from several starts. Flashes beside the attended item evoke an early response too, so a
   reading in which every item is off by the same step can lead for the first rounds.
3. Fit the default decoder to its own choices, once it has shown that it reads the person and
   believes in five rounds (three in `calibrate`). For ten more it still revises earlier choices.
4. Keep learning from each selection of 95 % or more.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bci_robot.decoders.learning import NOT_SHOWN, LearningDecoder
from bci_robot.decoders.p300.blind import LEAST_SAMPLES
from bci_robot.decoders.p300.blind_history import MOST_ROUNDS, BlindHistory
from bci_robot.decoders.p300.blocks import BLOCK_SAMPLES, BlockStream, decimation
from bci_robot.decoders.p300.default import P300Decoder
from bci_robot.decoders.p300.learning_selector import SelfTaughtSelector
from bci_robot.decoders.p300.likelihood import TAIL_S
from bci_robot.decoders.p300.refitting import FEWEST_BELIEVED, latest
from bci_robot.decoders.p300.seen_round import SeenRound, seen_round
from bci_robot.decoders.p300.stopping import IDLE_PRIOR
from bci_robot.eeg.electrodes import likely_rows
from bci_robot.messages.decoding import Quality
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.steps import finished

MOST_CHANNELS = 12
_BEST_FIRST = ("pz", "cz", "oz", "po7", "po8", "fz", "p3", "p4", "c3", "c4", "p7", "p8")
_BEST_ROWS = ("po", "p", "o", "cp", "c", "fc")
_ADVICE = (
    "check the electrodes at Cz, Pz and Oz, ask the person to count the flashes of different "
    "items, and record for longer"
)


class UnsupervisedP300Decoder(LearningDecoder):
    """Starts from nothing, and fits the default decoder to the rounds that it is sure of.

    `calibrate` only gives it a head start: it never reads a trial's target.

    Learned: `rows_`, the channels it reads; `rounds_`, the slow EEG and the flashes of the last
    rounds; and `fitted_`, the default decoder, once it has shown that it reads the person.
    """

    paradigm = "p300"

    def start_blank(self, info: StreamInfo, like: Sequence[Recording] = ()) -> None:
        self.info_ = info
        self.rows_ = likely_rows(info.channels, (*_BEST_FIRST, *_BEST_ROWS), MOST_CHANNELS)
        self.rounds_: list[SeenRound] = []
        self.fitted_: P300Decoder | None = None

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        self.start_blank(info := recordings[0].info)
        period_s = decimation(info.rate_hz) / info.rate_hz
        used = StreamInfo(tuple(info.channels[row] for row in self.rows_), info.rate_hz)
        recordings = [
            replace(r, info=used, data_uv=r.data_uv[list(self.rows_)]) for r in recordings
        ]
        found = [(each, *rest) for each in recordings for rest in _rounds_of(each)]
        n_trials = sum(len(each.trials) for each in recordings)
        trial_s = float(np.median([t.duration_s for each in recordings for t in each.trials]))
        if not found:
            cause = f"no trial holds flashes and 1.5 s of EEG: {_ADVICE}"
            return Quality(False, 0.0, trial_s, n_trials, cause)
        history = BlindHistory(len(self.rows_), period_s)
        history.read([seen for *_, seen in found])
        rounds: list[SeenRound] = finished(history.believed())
        believed = [each for each in rounds if each.target >= 0]
        if history.proof.progress < 1 or len(believed) < FEWEST_BELIEVED:
            self.rounds_ = rounds[-MOST_ROUNDS:]
            return Quality(False, 0.0, trial_s, n_trials, f"{NOT_SHOWN}: {_ADVICE}")

        own = [
            (recording, replace(trial, target=str(items[seen.target])))
            for (recording, trial, items, _), seen in zip(found, rounds, strict=True)
            if seen.target >= 0
        ]
        self.rounds_, self.fitted_ = latest(believed, period_s), P300Decoder()
        # With no labels, the share that is right is judged against the decoder's own beliefs.
        quality = self.fitted_.calibrate(
            [replace(r, trials=tuple(t for each, t in own if each is r)) for r in recordings]
        )
        cause = quality.cause if quality.usable else ""
        return replace(quality, usable=True, n_trials=n_trials, cause=cause)

    def selector(self) -> SelfTaughtSelector:
        return SelfTaughtSelector(self.info_, self.rows_, self.rounds_, self.fitted_)

    def used_rows(self, n_channels: int) -> tuple[int, ...]:
        if self.fitted_ is None:
            return self.rows_
        return tuple(self.rows_[index] for index in self.fitted_.used_rows(len(self.rows_)))


def _rounds_of(recording: Recording) -> Iterator[tuple[Trial, list[int], SeenRound]]:
    """Each trial that has flashes and EEG, with the items that its columns stand for."""
    stream = BlockStream(len(recording.info.channels), recording.info.rate_hz)
    blocks = [block for chunk in recording.chunks(1 << 16) for block in stream.push(chunk)]
    ends_s = np.array([block.times_s[-1] for block in blocks])
    for trial in recording.trials:
        flashes = sorted(recording.flashes_in(trial), key=lambda flash: flash.onset_s)
        if not (items := sorted({item for flash in flashes for item in flash.items})):
            continue
        lit = [(flash.onset_s, tuple(map(items.index, flash.items))) for flash in flashes]
        first, end = ends_s.searchsorted([flashes[0].onset_s, flashes[-1].onset_s + TAIL_S])
        prior = np.full(len(items), (1 - IDLE_PRIOR) / len(items))
        seen = seen_round(blocks[first:end], trial.onset_s, lit, prior)
        if seen and BLOCK_SAMPLES * len(seen.ends_s) >= LEAST_SAMPLES:
            yield trial, items, seen
