"""Faults to lay over real recordings."""

from dataclasses import replace

import numpy as np
from scipy import signal


def first_trials(recording, start, stop):
    """Those trials, and no more signal than they need."""
    trials = recording.trials[start:stop]
    first = max(0, round((trials[0].onset_s - 1) * recording.info.rate_hz))
    end = round((trials[-1].onset_s + trials[-1].duration_s + 0.5) * recording.info.rate_hz)
    shift_s = first / recording.info.rate_hz
    trials = tuple(replace(each, onset_s=each.onset_s - shift_s) for each in trials)
    return replace(recording, data_uv=recording.data_uv[:, first:end], trials=trials)


def spoiled(recording, fault, channel=0):
    data_uv, rate_hz = recording.data_uv.copy(), recording.info.rate_hz
    random = np.random.default_rng(0)
    times_s = np.arange(data_uv.shape[1]) / rate_hz
    spread = random.uniform(0.3, 1.5, (len(data_uv), 1))

    def in_trials(start_s, end_s):
        after_s = times_s - np.array([[each.onset_s] for each in recording.trials])
        return ((after_s >= start_s) & (after_s < end_s)).any(axis=0)

    if fault == "offset":
        data_uv += 60_000 * spread
    elif fault in ("50 Hz", "60 Hz"):
        data_uv += 200 * spread * np.sin(2 * np.pi * (float(fault[:2]) + 0.03) * times_s)
    elif fault == "blinks":
        data_uv += 150 * spread * np.exp(-(((times_s % 1.7 - 0.8) / 0.1) ** 2))
    elif fault == "transient":
        for each in recording.trials:
            after_s = times_s - each.onset_s - 1.3
            data_uv += 20_000 * spread * (after_s > 0) * np.exp(-np.abs(after_s) / 0.3)
    elif fault == "clench":
        sections = signal.butter(2, 20, "highpass", fs=rate_hz, output="sos")
        muscle = signal.sosfilt(sections, random.normal(0, 100, data_uv.shape))
        muscle[channel] *= 2
        data_uv += spread * muscle * in_trials(1.0, 2.0)
    elif fault == "gap":
        data_uv[:, in_trials(1.2, 2.2) | in_trials(3.0, 3.0 + 3 / rate_hz)] = np.nan
    elif fault == "loose":
        data_uv[channel] += random.normal(0, 2000, len(times_s))
    elif fault == "half zero":
        data_uv[::2] = 0
    elif fault == "rails midway":
        data_uv[channel, in_trials(1.5, 9) & in_trials(0, 4.5)] = 187_500
    else:
        data_uv[channel] = {"flat": 0.0, "railed": 187_500.0, "nan": np.nan}[fault]
    return replace(recording, data_uv=data_uv)


def between_trials_replaced(recording):
    data_uv = np.random.default_rng(0).normal(0, 50, recording.data_uv.shape)
    for each in recording.trials:
        first = round(each.onset_s * recording.info.rate_hz)
        span = slice(first, first + round(each.duration_s * recording.info.rate_hz))
        data_uv[:, span] = recording.data_uv[:, span]
    return replace(recording, data_uv=data_uv)


def cut_after(recording, row):
    """The recording as if it had ended with the last sample that this decision used."""
    end = round((row.onset + row.seconds) * recording.info.rate_hz) + 1
    trials = tuple(each for each in recording.trials if each.onset_s <= row.onset + 1e-3)
    return replace(recording, data_uv=recording.data_uv[:, :end], trials=trials)


def shuffled(recording, seed=0):
    targets = np.random.default_rng(seed).permutation([each.target for each in recording.trials])
    pairs = zip(recording.trials, targets.tolist(), strict=True)
    return replace(recording, trials=tuple(replace(each, target=new) for each, new in pairs))


def noise_like(recording):
    return replace(
        recording, data_uv=np.random.default_rng(0).normal(0, 9, recording.data_uv.shape)
    )
