"""Resting people under other people's models. Nobody attends, so every selection is false."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE, Recording, Trial

SET = "idle-rest"
N_ROUNDS = 6
"""From each of a person's two recordings."""
PAUSE_S = 0.8
NEAREST = {"PO7": "T5", "PO8": "T6", "Oz": "O1", "POz": "Pz", "PO3": "P3", "PO4": "P4"}
"""Sites that the resting people's cap lacks, and those that stand in for them."""


def recordings_in(recordings: Path) -> Iterator[Recording]:
    for person in sorted((recordings / "eeg" / SET).glob("*")):
        for name in ("train", "test"):
            yield read_recording(person / f"{name}_raw.fif")


def worn(rest: Recording, info: StreamInfo, round_s: float) -> Recording:
    """Under a model's channel names: by site if each has its own, else the last channels."""
    have = rest.info.channels
    sites = [name if name in have else NEAREST.get(name, "") for name in info.channels]
    if "O1" in info.channels and "Oz" in info.channels:
        sites[info.channels.index("Oz")] = "Cz"  # no third occipital one, and a copy is no channel
    rows = [have.index(each) for each in sites] if all(sites) else range(len(have))[-len(sites) :]
    starts_s = np.arange(1.0, rest.duration_s - round_s, round_s + PAUSE_S)[:N_ROUNDS]
    return Recording(
        StreamInfo(info.channels[: len(rows)], rest.info.rate_hz),
        rest.data_uv[list(rows)],
        tuple(Trial(float(start_s), round_s, IDLE) for start_s in starts_s),
    )


def flashed(rest: Recording, like: Sequence[Flash], rng: np.random.Generator) -> Recording:
    """With the groups and the pace of `like` in every trial."""
    period_s = float(np.median(np.diff([flash.onset_s for flash in like])))
    flashes = []
    for trial in rest.trials:
        onsets_s = trial.onset_s + np.arange(0, trial.duration_s - period_s, period_s)
        flashes += shuffled(like, onsets_s.tolist(), rng)
    return replace(rest, flashes=tuple(flashes))


def shuffled(
    like: Sequence[Flash], onsets_s: Sequence[float], rng: np.random.Generator
) -> list[Flash]:
    """The groups of `like` at these onsets, each once in every repetition."""
    groups = sorted({flash.items for flash in like})
    order = np.concatenate([rng.permutation(len(groups)) for _ in onsets_s[:: len(groups)]])
    return [Flash(onset_s, groups[group]) for onset_s, group in zip(onsets_s, order, strict=False)]
