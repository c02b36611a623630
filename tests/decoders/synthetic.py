"""Small made-up recordings with plain responses. They test plumbing, and judge no decoder.

The stored models' decisions rest on these numbers: change nothing that is here.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Code, Flash
from bci_robot.recordings.recording import IDLE, Recording, Trial

INFO = StreamInfo(("C3", "Pz", "C4"), 128.0)
TARGETS = {
    "p300": ("0", "1", "2", "3", "4", "5"),
    "ssvep": ("13Hz", "17Hz", "21Hz"),
    "imagery": ("left", "right"),
    "cvep": ("0", "1", "2", "3", "4", "5"),
}
_CALIBRATION = {
    "p300": TARGETS["p300"] * 2,
    "ssvep": (*TARGETS["ssvep"], IDLE) * 5,
    "imagery": TARGETS["imagery"] * 16,
    "cvep": TARGETS["cvep"] * 2,
}
_TEST = {
    "p300": ("4", "1", IDLE, "2"),
    "ssvep": ("21Hz", IDLE, "13Hz", "17Hz"),
    "imagery": ("right", "left", "left", "right"),
    "cvep": ("4", "1", IDLE, "2"),
}
_PERIOD_S, _REPETITIONS = 0.1875, 5
CODES = tuple(
    Code(str(item), 60.0, "".join(("01", "10")[bit] for bit in bits))
    for item, bits in enumerate(np.random.RandomState(0).randint(0, 2, (6, 63)))
)


@cache
def calibration(paradigm):
    return recording(paradigm, _CALIBRATION[paradigm], seed=1)


@cache
def later(paradigm):
    return recording(paradigm, _TEST[paradigm], seed=2)


def recording(paradigm, targets, seed, gap_s=1.0):
    random = np.random.RandomState(seed)  # unlike a Generator's, its stream never changes
    trial_s = 6 * _REPETITIONS * _PERIOD_S if paradigm == "p300" else 3.0
    trials = [Trial(2 + n * (trial_s + gap_s), trial_s, each) for n, each in enumerate(targets)]
    times_s = np.arange(round((trials[-1].onset_s + trial_s + 1.5) * INFO.rate_hz)) / INFO.rate_hz
    data_uv = random.normal(0, 5, (3, len(times_s)))
    flashes = []
    for trial in trials:
        during = (times_s >= trial.onset_s) & (times_s < trial.onset_s + trial_s)
        if paradigm == "p300":
            items = np.concatenate([random.permutation(6) for _ in range(_REPETITIONS)])
            for slot, item in enumerate(items.tolist()):
                flashes.append(Flash(trial.onset_s + slot * _PERIOD_S, (item,)))
                if str(item) == trial.target:
                    wave = np.exp(-(((times_s - flashes[-1].onset_s - 0.35) / 0.07) ** 2))
                    data_uv += np.outer([4, 7, 3], wave)
        elif paradigm == "ssvep" and trial.target != IDLE:
            wave = np.sin(2 * np.pi * float(trial.target[:-2]) * times_s + random.uniform(0, 6))
            data_uv += np.outer([1.5, 3, 2], wave * during)
        elif paradigm == "imagery":
            for row, spared in ((0, "left"), (2, "right")):
                size = random.uniform(0.8, 1.2) * (7 if trial.target == spared else 3)
                data_uv[row] += size * during * np.sin(2 * np.pi * random.uniform(9, 12) * times_s)
        elif paradigm == "cvep" and trial.target != IDLE:
            bits = np.resize(list(map(int, CODES[int(trial.target)].bits)), round(60 * trial_s))
            rises_s = trial.onset_s + np.flatnonzero(np.diff(bits, prepend=0) > 0) / 60
            data_uv += np.outer([3, 6, 4], edge_response(times_s, rises_s))
    if paradigm == "cvep":
        trials = [replace(trial, codes=CODES) for trial in trials]
    return Recording(INFO, data_uv, tuple(trials), tuple(flashes))


def edge_response(times_s, rises_s):
    lags = (times_s[:, None] - rises_s - 0.1) / 0.012
    return ((1 - lags**2) * np.exp(-np.minimum(lags**2, 100) / 2)).sum(axis=1)


def relabelled(original, targets):
    pairs = zip(original.trials, targets, strict=True)
    return replace(original, trials=tuple(replace(trial, target=new) for trial, new in pairs))
