"""The default c-VEP decoder.

1. Resample the trial to 120 Hz from its onset.
2. Whiten it with an autoregression of 133 ms, fitted to recent trials and to this one. That removes
   hum, alpha and an electrode that has just come loose. Bursts get little weight, and gaps none.
3. Predict each code's response from those to its edges, which last 350 ms and have up to 4 sources.
4. Score each code ten times a second, at delays up to 133 ms either side of the calibration's. The
   delay found in one trial is the prior for the next.
5. Measure chance on the trial itself, from the scores' spread over all codes and delays. A person
   who watches some other flicker widens that spread, and so selects nothing.
6. Stop at the question's certainty. The non-control state has half the prior.
7. Learn from each sure selection. Older trials fade over ten minutes of flicker.
"""

from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import reduce

import numpy as np

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.cvep.noise import remember, whiten
from bci_robot.decoders.cvep.quality import judge
from bci_robot.decoders.cvep.reader import TemplateReader
from bci_robot.decoders.cvep.response import Moments, Sums, moments, packed, unpacked
from bci_robot.decoders.cvep.selector import CodeSelector
from bci_robot.decoders.cvep.trials import channels_and_delay, cued_codes
from bci_robot.messages.decoding import Quality
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

_SETTLING_TRIALS = 4


def codes_seen(recordings: Sequence[Recording]) -> tuple[tuple, ...]:
    """Each item's last code, as a model stores it."""
    last = {c.target: c for each in recordings for trial in each.trials for c in trial.codes}
    return tuple(map(astuple, last.values()))


class CvepDecoder(Decoder):
    """Learns the response to a code's edges, and from it expects the response to any code.

    It stops as soon as one code is probable enough, and abstains if none is. In use it follows the
    noise and the delay, and goes on learning from its own sure selections.

    Learned: `rows_`, the channels it reads; `delay_s_`, how late display and link are; `sums_`,
    the response's normal equations; `noise_`, the background's lagged covariance; and `codes_`.
    """

    paradigm = "cvep"

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        if not (cued := cued_codes(recordings)):
            raise BciRobotError(
                "No trial of half a second or more has a target that showed a code. "
                "Give each item an annotation such as code/3 60 011010 before the trials."
            )
        self.rate_hz_, self.codes_ = recordings[0].info.rate_hz, codes_seen(recordings)
        self.rows_, self.delay_s_ = channels_and_delay(cued)
        cued = [replace(each, grid_uv=each.grid_uv[:, self.rows_]) for each in cued]
        noise: np.ndarray | None = None
        trials, parts = [], []
        for index, trial in enumerate(cued[:_SETTLING_TRIALS] + cued):
            if white := whiten(trial.grid_uv, noise):
                noise = remember(noise, white)
                if index >= min(_SETTLING_TRIALS, len(cued)):
                    trials.append(trial)
                    parts.append(moments(white, trial.edges(self.delay_s_)))
        if noise is None or not parts:
            raise BciRobotError("The EEG is flat or missing in every trial. Check the electrodes.")
        self.noise_ = noise
        self.sums_ = packed(reduce(Sums.plus, map(Moments.sums, parts)))
        return judge(trials, parts, noise, self.delay_s_)

    def selector(self) -> CodeSelector:
        reader = TemplateReader(unpacked(self.sums_), self.delay_s_)
        return CodeSelector(reader, self.rows_, self.rate_hz_, self.noise_)
