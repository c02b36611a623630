"""c-VEP with no calibration."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bci_robot.decoders.cvep.blind import DELAY_S, BlindReader
from bci_robot.decoders.cvep.default import codes_seen
from bci_robot.decoders.cvep.learning_selector import ProvingSelector
from bci_robot.decoders.cvep.paradigm import ROUND_S
from bci_robot.decoders.cvep.reader import Reader, TemplateReader
from bci_robot.decoders.cvep.response import unpacked
from bci_robot.decoders.cvep.selector import CodeSelector
from bci_robot.decoders.cvep.trials import likely_channels
from bci_robot.decoders.learning import NOT_SHOWN, LearningDecoder
from bci_robot.messages.decoding import Decision, Quality, Question
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import Recording, Trial

_JUDGED = 20


class UnsupervisedCvepDecoder(LearningDecoder):
    """Starts from nothing, and learns the response from the selections that it is sure of.

    `calibrate` only gives it a head start: it never reads a trial's target. What it learns is as in
    `CvepDecoder`, with no `sums_` until it has found a response. `proven_` says whether it has
    shown that it reads the person.
    """

    paradigm = "cvep"

    def start_blank(self, info: StreamInfo, like: Sequence[Recording] = ()) -> None:
        self.rate_hz_, self.rows_ = info.rate_hz, likely_channels(info.channels)
        self.delay_s_, self.codes_ = DELAY_S, codes_seen(like)
        self.sums_: dict[str, np.ndarray] | None = None
        self.noise_: np.ndarray | None = None
        self.proven_ = False

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        self.start_blank(recordings[0].info, recordings)
        selector = self.selector()
        trials = [(each, trial) for each in recordings for trial in each.trials if trial.codes]
        decisions = [_decide(selector, *each) for each in trials]
        self.__dict__.update(selector.learned())
        if not self.proven_:
            cause = (
                f"{NOT_SHOWN}: check the electrodes at the back of the head, ask the person to "
                "look at different cells, and record for longer"
            )
            return Quality(False, 0.0, ROUND_S, len(trials), cause)
        # With no labels, the share that is right can only be what the decoder itself expects.
        accuracy = np.mean([each.probability * bool(each.choice) for each in decisions[-_JUDGED:]])
        seconds = np.mean([each.time_s for each in decisions[-_JUDGED:]])
        return Quality(True, float(accuracy), float(seconds), len(trials))

    def selector(self) -> ProvingSelector:
        reader: Reader = BlindReader(len(self.rows_))
        if self.sums_:
            reader = TemplateReader(unpacked(self.sums_), self.delay_s_)
        return ProvingSelector(reader, self.rows_, self.rate_hz_, self.noise_, self.proven_)


def _decide(selector: CodeSelector, recording: Recording, trial: Trial) -> Decision:
    """The trial as use would have met it, timed from its onset."""
    rate_hz, targets = recording.info.rate_hz, tuple(code.target for code in trial.codes)
    first = max(0, round(trial.onset_s * rate_hz))
    part = replace(
        recording, data_uv=recording.data_uv[:, first:][:, : round(trial.duration_s * rate_hz)]
    )
    onset_s = trial.onset_s - first / rate_hz
    selector.forget_stream()
    selector.begin(Question(onset_s, targets, trial.duration_s, codes=trial.codes))
    selector.frames(trial.frames)
    decision = next(filter(None, map(selector.push, part.chunks(1024))), None) or selector.finish()
    selector.settle()
    assert decision
    return decision
