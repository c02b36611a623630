"""Judging each electrode's signal."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from bci_robot.messages.eeg import ChannelQuality, StreamInfo

DEAD_STATES = ("flat", "railed", "missing")
WINDOW_S = 2.0
FLAT_UV = 0.2
NOISY_UV = 75.0
MAINS_UV = 30.0
RAIL_UV = 500.0
"""A channel stuck further than this from zero is against its amplifier's limit."""


def judge_channels(data_uv: np.ndarray, info: StreamInfo) -> tuple[ChannelQuality, ...]:
    """The state of each channel over a second or two. The RMS is that of 1 to 40 Hz."""
    n_samples = data_uv.shape[1]
    finite = np.abs(data_uv) < 1e30
    data_uv = np.where(finite, data_uv, 0.0)
    level_uv = data_uv.sum(axis=1) / np.maximum(finite.sum(axis=1), 1)
    centred = np.where(finite, data_uv - level_uv[:, None], 0.0)
    ramp = np.linspace(-1, 1, n_samples)
    centred -= np.outer(centred @ ramp / (ramp @ ramp), ramp)
    window = np.hanning(n_samples + 2)[1:-1]
    power = np.abs(np.fft.rfft(centred * window)) ** 2 * (2 / (n_samples * (window @ window)))
    hz = np.fft.rfftfreq(n_samples, 1 / info.rate_hz)
    rms_uv = np.sqrt(power[:, (hz >= 1) & (hz <= 40)].sum(axis=1))
    mains_uv = np.sqrt(power[:, (abs(hz - 50) <= 2) | (abs(hz - 60) <= 2)].sum(axis=1))
    size_uv = np.abs(data_uv)
    peak_uv = size_uv.max(axis=1)
    stuck = (size_uv == peak_uv[:, None]).sum(axis=1) > max(n_samples / 5, 2)
    faults = {
        "missing": finite.mean(axis=1) < 0.5,
        "railed": stuck & (peak_uv > RAIL_UV),
        "flat": rms_uv < FLAT_UV,
        "mains": (mains_uv > MAINS_UV) & (mains_uv > rms_uv),
        "noisy": rms_uv > NOISY_UV,
    }
    states = np.select(list(faults.values()), list(faults), "good").tolist()
    return tuple(map(ChannelQuality, info.channels, states, rms_uv.tolist()))


def judge_recording(data_uv: np.ndarray, info: StreamInfo) -> tuple[ChannelQuality, ...]:
    """Each channel's commonest state and median RMS, over windows spread through a recording."""
    length = min(round(WINDOW_S * info.rate_hz), data_uv.shape[1])
    starts = np.linspace(0, data_uv.shape[1] - length, min(60, data_uv.shape[1] // length))
    windows = [data_uv[:, start : start + length] for start in starts.astype(int)]
    windows = [window for window in windows if not np.isnan(window).all()] or windows
    return tuple(
        ChannelQuality(
            over_time[0].name,
            Counter(each.state for each in over_time).most_common(1)[0][0],
            float(np.median([each.rms_uv for each in over_time])),
        )
        for over_time in zip(*(judge_channels(window, info) for window in windows), strict=True)
    )


def typical_rms(channels: Sequence[ChannelQuality]) -> float:
    """The median RMS of the channels that carry anything; 0 if none does."""
    moving = [
        each.rms_uv
        for each in channels
        if each.state not in ("missing", "railed") and each.rms_uv > 1e-9
    ]
    return float(np.median(moving)) if moving else 0.0
