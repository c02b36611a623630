"""Finding a channel that tells each trial's answer outright, as a marker taken for EEG does."""

from collections.abc import Sequence

import numpy as np

from bci_robot.recordings.recording import UNKNOWN, Recording

_JUMP = 8.0
"""A jump is this many times a channel's usual step. No brain response is so abrupt."""
_WINDOW_S = 0.06
_EXPLAINED = 0.7
_F_RATIO = 100.0
"""Chance must not reach it in any of thousands of tries, even with a dozen trials."""


def channels_copying_labels(recordings: Sequence[Recording]) -> list[str]:
    """The channels whose jumps, at some fixed time from each flash or trial, give its label."""
    found: list[str] = []
    for recording in recordings:
        if cues := _cues(recording):
            found += [
                name
                for name, row_uv in zip(recording.info.channels, recording.data_uv, strict=True)
                if name not in found and _copies(row_uv, recording.info.rate_hz, *cues)
            ]
    return found


def _cues(recording: Recording) -> tuple[np.ndarray, np.ndarray, tuple[float, float]] | None:
    """Onsets in seconds, the class of each, and from when to when a marker of it may come."""
    trials = [trial for trial in recording.trials if trial.target != UNKNOWN]
    flashes = [
        (flash.onset_s, str(trial.target in map(str, flash.items)))
        for trial in trials
        if trial.target.isdigit()
        for flash in recording.flashes_in(trial)
    ]
    cues = flashes or [(trial.onset_s, trial.target) for trial in trials]
    classes = np.unique([label for _, label in cues], return_inverse=True)[1]
    if len(cues) < 8 or not 0 < classes.max() < len(cues) / 2:
        return None
    return np.array([at_s for at_s, _ in cues]), classes, (-0.3, 0.8) if flashes else (-4.0, 2.0)


def _copies(
    channel_uv: np.ndarray,
    rate_hz: float,
    onsets_s: np.ndarray,
    classes: np.ndarray,
    reach_s: tuple[float, float],
) -> bool:
    steps_uv = np.diff(channel_uv, prepend=channel_uv[:1])
    known = np.isfinite(steps_uv)
    if not known.any():
        return False
    usual_uv = 1.5 * np.median(abs(steps_uv[known]))
    jumps_uv = np.where(known & (abs(steps_uv) > _JUMP * usual_uv), steps_uv, 0.0)
    if np.count_nonzero(jumps_uv) < 3:
        return False
    rises_uv, falls_uv = np.cumsum(jumps_uv.clip(0)), np.cumsum(jumps_uv.clip(None, 0))
    width = max(round(_WINDOW_S * rate_hz), 2)
    lags = np.arange(reach_s[0] * rate_hz, reach_s[1] * rate_hz, width // 2)
    first = (onsets_s[:, None] * rate_hz + lags).clip(0, len(steps_uv) - 1).astype(int)
    last = np.minimum(first + width, len(steps_uv) - 1)
    features = [total_uv[last] - total_uv[first] for total_uv in (rises_uv, falls_uv)]
    if not usual_uv:  # it holds still between jumps, so its level may be the label
        features.append(np.nan_to_num(channel_uv[last]))
    return _tell_classes(np.hstack(features), classes)


def _tell_classes(features: np.ndarray, classes: np.ndarray) -> bool:
    """Whether any column's variance lies almost wholly between the classes."""
    # Two blinks can fall in the only two trials of a class; five that stand out cannot.
    features = features[:, (features != np.median(features, axis=0)).sum(axis=0) >= 5]
    features = features - features.mean(axis=0)
    counts = np.bincount(classes)
    sums = np.eye(len(counts))[classes].T @ features
    between, total = (sums**2 / counts[:, None]).sum(axis=0), (features**2).sum(axis=0)
    odds = _F_RATIO * (len(counts) - 1) / (len(classes) - len(counts))
    return bool((between > max(_EXPLAINED, odds / (1 + odds)) * total + 1e-9).any())
